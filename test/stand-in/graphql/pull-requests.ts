import { stateOfRun, timeOf } from '../actions.js'
import { ApiError, notAccessible } from '../errors.js'
import { hasQueue, readMergeState, reviewDecisionOf } from '../merge-rules.js'
import { latestStatuses } from '../routes/checks.js'
import { loginOf, webUrl } from '../views.js'
import type { CheckRun, Pull, WorkflowRun, World } from '../world.js'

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

/** Each run of a workflow has a suite of its own. */
function suiteOfRun(world: World, login: string, run: WorkflowRun) {
  const { id, file, event } = run
  const { status, conclusion, updated } = stateOfRun(world, run)
  const workflowRun = {
    event,
    runNumber: id,
    workflow: { id: `W_${file}`, name: file },
    file: { path: `.github/workflows/${file}` },
  }
  return {
    id: `CS_${id}`,
    status: status.toUpperCase(),
    conclusion: conclusion?.toUpperCase(),
    updatedAt: timeOf(updated),
    workflowRun: ifAllowed(world, login, 'actions', workflowRun),
  }
}

/** Any other App has one suite for the commit. */
const suiteOfApp = (id: string, status: string) => ({
  id: `CS_${id}`,
  status,
  conclusion: null,
  updatedAt: timeOf(0),
  workflowRun: null,
})

function checkSuite(world: World, login: string, { user, head_sha, workflow }: CheckRun) {
  const run = world.runs.find(({ id }) => id === workflow?.run)
  return run ? suiteOfRun(world, login, run) : suiteOfApp(`${user}_${head_sha}`, 'COMPLETED')
}

/** Fields of a commit. An App that may write checks gets a suite, which stays queued if it writes none. */
export function checkFields(world: World, login: string, sha: string) {
  const suites = () => [
    suiteOfApp(`unused_${sha}`, 'QUEUED'),
    ...world.runs.filter(({ head_sha }) => head_sha === sha).map((run) => suiteOfRun(world, login, run)),
  ]
  return {
    statusCheckRollup: () => statusCheckRollup(world, login, sha),
    checkSuites: (paging: Paging) =>
      connection(
        suites().map((suite) => ifAllowed(world, login, 'checks', suite)),
        paging,
      ),
  }
}

function statusCheckRollup(world: World, login: string, sha: string) {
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

/** The author, and then the co-authors that the message names. */
function authorsOf(world: World, commit: string) {
  const { author, message } = world.history.read(commit)
  const others = Array.from(message.matchAll(/^co-authored-by:.*<(.+)>$/gim), ([, email]) => email)
  return [author.email, ...others].map(loginOf).map((login) => ({ user: login ? { login } : null }))
}

const headRefName = (pull: Pull) => pull.head.replace(/^.*:/, '')

function pullNode(world: World, login: string, pull: Pull) {
  const teams = pull.teamReviewers.map((slug) => {
    const team = { __typename: 'Team', combinedSlug: `${world.settings.owner}/${slug}` }
    return login.endsWith('[bot]') ? ifAllowed(world, login, 'members', team) : team
  })
  const asked = [...pull.reviewers, ...pull.teamReviewers.map((slug) => `${world.settings.owner}/${slug}`)]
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
    reviewDecision: () => reviewDecisionOf(world, pull),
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
      [...pull.reviewers.map(actor), ...teams].map((requestedReviewer, at) => ({
        requestedReviewer,
        asCodeOwner: pull.ownersAsked.includes(asked[at]),
      })),
    ),
    reviewThreads: listOf(
      pull.threads.map(({ path, users, resolved }) => ({
        path,
        isResolved: resolved,
        comments: listOf(
          users.map((user) => ({
            author: actor(user),
            pullRequestReview: { authorCanPushToRepository: world.allows(user, 'contents', 'write') },
          })),
        ),
      })),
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
        commit: {
          oid,
          authors: (page: Paging) => connection(authorsOf(world, oid), page),
          ...checkFields(world, login, oid),
        },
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
