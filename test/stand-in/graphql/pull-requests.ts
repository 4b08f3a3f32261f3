import { ApiError, notAccessible } from '../errors.js'
import { hasQueue, readMergeState } from '../merge-rules.js'
import { latestStatuses } from '../routes/checks.js'
import { webUrl } from '../views.js'
import type { CheckRun, Pull, World } from '../world.js'

interface Paging {
  first?: number
  last?: number
  after?: string
}

function connection<T>(items: T[], { first, last, after }: Paging) {
  const count = first ?? last ?? 0
  if (count < 1 || count > 100) throw new ApiError(422, 'You must provide a `first` or `last` value from 1 to 100.')
  const start = last ? Math.max(items.length - last, 0) : Number(after ?? 0)
  const pageInfo = { hasNextPage: start + count < items.length, endCursor: String(start + count) }
  return { nodes: items.slice(start, start + count), totalCount: items.length, pageInfo }
}

const listOf = (items: unknown[]) => (paging: Paging) => connection(items, paging)

/** Unlike REST, GraphQL leaves the suffix off a bot's name. */
const actor = (login: string) => ({
  __typename: login.endsWith('[bot]') ? 'Bot' : 'User',
  login: login.replace(/\[bot\]$/, ''),
})

/** An error among a list's items makes that item null. */
const ifAllowed = (world: World, login: string, permission: string, node: object) =>
  world.allows(login, permission, 'read') ? node : notAccessible(`${permission}=read`)

/** Each run of a workflow has a suite of its own. Any other App has one for the commit. */
function checkSuite(world: World, login: string, { user, head_sha, workflow }: CheckRun) {
  if (!workflow) return { id: `CS_${user}_${head_sha}`, status: 'COMPLETED', workflowRun: null }
  const run = {
    event: 'pull_request',
    workflow: { id: `W_${workflow.file}` },
    file: { path: `.github/workflows/${workflow.file}` },
  }
  const lastJob = world.checkRuns.findLast((job) => job.workflow?.run === workflow.run)
  const status = lastJob?.hasMoreJobs ? 'IN_PROGRESS' : 'COMPLETED'
  return { id: `CS_${workflow.run}`, status, workflowRun: ifAllowed(world, login, 'actions', run) }
}

export function statusCheckRollup(world: World, login: string, sha: string) {
  // Ids rise with time, and unlike the clock they never tie.
  const timeOf = (id: number) => new Date(id * 1000).toISOString()
  // Runs that later ones have replaced stay in the rollup.
  const runs = world.checkRuns
    .filter((run) => run.head_sha === sha)
    .map((run) =>
      ifAllowed(world, login, 'checks', {
        __typename: 'CheckRun',
        name: run.name,
        title: run.output?.title,
        status: run.status.toUpperCase(),
        conclusion: run.conclusion?.toUpperCase(),
        startedAt: timeOf(run.id),
        checkSuite: checkSuite(world, login, run),
      }),
    )
  const statuses = latestStatuses(world, sha).map(({ id, context, state }) =>
    ifAllowed(world, login, 'statuses', {
      __typename: 'StatusContext',
      context,
      state: state.toUpperCase(),
      createdAt: timeOf(id),
    }),
  )
  return runs.length + statuses.length > 0 ? { contexts: listOf([...runs, ...statuses]) } : null
}

const headRefName = (pull: Pull) => pull.head.replace(/^.*:/, '')

function pullNode(world: World, login: string, pull: Pull) {
  const teams = pull.teamReviewers.map((slug) => {
    const team = { __typename: 'Team', combinedSlug: `${world.settings.owner}/${slug}` }
    return login.endsWith('[bot]') ? ifAllowed(world, login, 'members', team) : team
  })
  const stack = world.stackOf(pull)
  return {
    __typename: 'PullRequest',
    id: `PR_${pull.number}`,
    number: pull.number,
    url: webUrl(world, `pull/${pull.number}`),
    title: pull.title,
    body: pull.body,
    author: actor(pull.user),
    state: pull.merged ? 'MERGED' : pull.state.toUpperCase(),
    isDraft: pull.draft,
    isInMergeQueue: pull.queued,
    isMergeQueueEnabled: hasQueue(world, pull),
    mergeStateStatus: () => readMergeState(world, pull),
    timelineItems: listOf(
      Array.from({ length: pull.dequeues }, (_, at) => ({
        __typename: 'RemovedFromMergeQueueEvent',
        id: `RQ_${pull.number}_${at}`,
      })),
    ),
    baseRefName: pull.base,
    headRefName: headRefName(pull),
    headRefOid: pull.headSha,
    isCrossRepository: pull.head.includes(':'),
    closedAt: pull.closedAt,
    mergeCommit: pull.mergeCommit && { oid: pull.mergeCommit },
    stack: stack && { number: stack.number },
    labels: listOf(pull.labels.map((name) => ({ name }))),
    reviewRequests: listOf(
      [...pull.reviewers.map(actor), ...teams].map((requestedReviewer) => ({ requestedReviewer })),
    ),
    reviews: listOf(
      pull.reviews.map(({ state, user, commit }) => ({
        state,
        author: actor(user),
        commit: { oid: commit },
        authorCanPushToRepository: world.allows(user, 'contents', 'write'),
      })),
    ),
    commits(paging: Paging) {
      const ids = world.history.between(world.rangeOf(pull).base, pull.headSha)
      const nodes = ids.map((oid) => ({
        commit: { oid, statusCheckRollup: () => statusCheckRollup(world, login, oid) },
      }))
      return connection(nodes, paging)
    },
  }
}

/** Fields of a repository. Each pull request that they give, and each search that finds none, adds to `cost`. */
export function pullRequestFields(world: World, login: string, cost: { pulls: number }) {
  const nodeOf = (pull: Pull) => {
    if (!world.allows(login, 'pull_requests', 'read')) throw notAccessible('pull_requests=read')
    return pullNode(world, login, pull)
  }
  return {
    pullRequest: ({ number }: { number: number }) => nodeOf(world.pull(number)),
    pullRequests(args: Paging & { headRefName?: string }) {
      const pulls = world.pulls.filter((pull) => !args.headRefName || headRefName(pull) === args.headRefName)
      const page = connection(pulls.map(nodeOf), args)
      cost.pulls += Math.max(page.nodes.length, 1)
      return page
    },
  }
}
