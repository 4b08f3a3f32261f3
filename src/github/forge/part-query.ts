import type { Oid } from '../../git/objects.js'
import type {
  CommitChecks,
  DiscussedPullRequest,
  LandingPullRequest,
  PartPullRequest,
  Review,
} from '../../publish/forge.js'
import { ACTIONS_LOGIN } from '../identity.js'
import { GitHubUnavailable, isRejected, UNKNOWN_FIELD } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { checkFields, latestChecks, suiteFields, type CheckContext, type CheckSuite } from './check-results.js'
import { allNodes, loginOf, nodesOf, PAGE_INFO, type Actor, type Nodes, type Page } from './graph.js'
import { readOpenThreads } from './participants.js'
import { withWorkflowJobs } from './workflow-jobs.js'

/** How much one query asks for. GitHub gives up on about 50 pull requests with their checks, and on fewer when busy. */
interface Size {
  branches: number
  pulls: number
  checks: number
}

const FIRST_SIZE: Size = { branches: 10, pulls: 5, checks: 100 }
const LEAST_SIZE: Size = { branches: 1, pulls: 1, checks: 20 }

/** Selections that fail the whole query on some hosts or with some tokens, each with the words that blame it. */
const OPTIONAL = {
  stack: { selection: 'stack { number }', blame: /['"]stack['"]/ },
  mergeQueue: { selection: 'isInMergeQueue', blame: /isInMergeQueue/ },
  hasMergeQueue: { selection: 'isMergeQueueEnabled', blame: /isMergeQueueEnabled/ },
  dequeues: {
    selection: `timelineItems(last: 1, itemTypes: [REMOVED_FROM_MERGE_QUEUE_EVENT]) {
      nodes { ... on RemovedFromMergeQueueEvent { id } }
    }`,
    blame: /itemTypes|REMOVED_FROM_MERGE_QUEUE_EVENT|RemovedFromMergeQueueEvent/,
  },
  workflowFile: { selection: 'file { path }', blame: /['"]file['"]/ },
  teams: { selection: '... on Team { combinedSlug }', blame: /combinedSlug|read:org/ },
}
const LACKS_SCOPE = /required scopes/i

/** Who has spoken in a thread is costly to ask, so that is read only where one may be open. */
const THREADS = `reviewThreads(first: 100) { ${PAGE_INFO} nodes { isResolved } }`
const REVIEWS = `${PAGE_INFO} nodes { state authorCanPushToRepository commit { oid } author { __typename login } }`
const MERGEABILITY = new Map<string | undefined, LandingPullRequest['mergeability']>([
  ['CLEAN', 'allowed'],
  ['HAS_HOOKS', 'allowed'],
  // Only a check that is not required stands in the way, and checks are judged one by one.
  ['UNSTABLE', 'allowed'],
  ['BLOCKED', 'blocked'],
  ['BEHIND', 'behind'],
  ['DIRTY', 'conflicting'],
])
const REVIEW_STATES = new Map<string, Review['state']>([
  ['APPROVED', 'approved'],
  ['CHANGES_REQUESTED', 'changes-requested'],
  ['COMMENTED', 'commented'],
  ['DISMISSED', 'dismissed'],
])

interface Checked {
  statusCheckRollup: { contexts: Page<CheckContext> | null } | null
  checkSuites: Page<CheckSuite> | null
}

interface GraphPullRequest {
  number: number
  url: string
  title: string
  body: string
  author: Actor
  state: 'OPEN' | 'CLOSED' | 'MERGED'
  isDraft: boolean
  baseRefName: string
  headRefName: string
  headRefOid: Oid
  isCrossRepository: boolean
  mergeCommit: { oid: Oid } | null
  closedAt: string | null
  isInMergeQueue?: boolean
  stack?: { number: number } | null
  labels: Nodes<{ name: string }>
  reviewRequests: Nodes<{ asCodeOwner: boolean; requestedReviewer: { login?: string; combinedSlug?: string } | null }>
  reviews: Page<{ author: Actor; state: string; authorCanPushToRepository: boolean; commit: { oid: Oid } | null }>
  commits: Nodes<{ commit: Checked & { oid: Oid } }>
  reviewThreads?: Page<{ isResolved: boolean }>
  reviewDecision?: string | null
  mergeStateStatus?: string
  isMergeQueueEnabled?: boolean
  timelineItems?: Nodes<{ id: string }>
}

interface Wanted {
  branch: string
  cursor?: string
}

/** Reads the pull requests of many branches, with their reviews and checks, in few GraphQL queries. */
export class PartQuery {
  private readonly api: RepositoryApi
  private readonly refused = new Set<string>()
  private size = FIRST_SIZE

  constructor(api: RepositoryApi) {
    this.api = api
  }

  async from(branches: readonly string[]): Promise<PartPullRequest[]> {
    return Promise.all((await this.read(branches, false)).map((pull) => this.complete(pull)))
  }

  async toLand(branches: readonly string[], ownLogin: string): Promise<LandingPullRequest[]> {
    const pulls = (await this.read(branches, true)).map(async (graph): Promise<LandingPullRequest> => {
      const pull = await this.withThreads(graph)
      // What GITHUB_TOKEN queues starts no workflow, and would hold up the whole queue until it timed out.
      const startsNoCi = ownLogin === ACTIONS_LOGIN && pull.checks.some(({ workflow }) => workflow)
      return {
        ...pull,
        mine: pull.author === ownLogin,
        mergeability: MERGEABILITY.get(graph.mergeStateStatus) ?? 'unknown',
        lacksRequiredReview: graph.reviewDecision === 'REVIEW_REQUIRED',
        isReadByPerson: !ownLogin.endsWith('[bot]'),
        queue: graph.isMergeQueueEnabled ? (startsNoCi ? 'unusable' : 'usable') : 'none',
        lastDequeue: nodesOf(graph.timelineItems)[0]?.id,
      }
    })
    return Promise.all(pulls)
  }

  async one(number: number): Promise<DiscussedPullRequest> {
    const fields = `pullRequest(number: ${number}) { ...part }`
    for (;;) {
      const found = await this.tryQuery<{ pullRequest: GraphPullRequest }>(fields, {}, THREADS, 1)
      if (found) return this.withThreads(found.pullRequest)
    }
  }

  private async read(branches: readonly string[], toLand: boolean): Promise<GraphPullRequest[]> {
    const pulls: GraphPullRequest[] = []
    const wanted: Wanted[] = Array.from(new Set(branches), (branch) => ({ branch }))
    while (wanted.length > 0) {
      const batch = wanted.slice(0, this.size.branches)
      const pages = await this.tryPages(batch, toLand)
      if (!pages) continue
      wanted.splice(0, batch.length)
      batch.forEach(({ branch }, index) => {
        const page = pages[`p${index}`]
        pulls.push(...nodesOf(page).filter(({ isCrossRepository }) => !isCrossRepository))
        if (page?.pageInfo.hasNextPage) wanted.push({ branch, cursor: page.pageInfo.endCursor })
      })
    }
    return pulls.sort((a, b) => a.number - b.number)
  }

  private tryPages(batch: Wanted[], toLand: boolean): Promise<Record<string, Page<GraphPullRequest>> | undefined> {
    const { size } = this
    const strings: Record<string, string> = {}
    const fields = batch.map(({ branch, cursor }, index) => {
      strings[`b${index}`] = branch
      if (cursor) strings[`c${index}`] = cursor
      const page = `headRefName: $b${index}, first: ${size.pulls}${cursor ? `, after: $c${index}` : ''}`
      return `p${index}: pullRequests(${page}) { ${PAGE_INFO} nodes { ...part } }`
    })
    const landing = `mergeStateStatus reviewDecision ${THREADS} ${this.optional('hasMergeQueue')} ${this.optional('dequeues')}`
    return this.tryQuery(fields.join('\n'), strings, toLand ? landing : '', batch.length)
  }

  /** Gives nothing where the query failed, and the next will ask for less. `more` is added to the fragment `part`. */
  private async tryQuery<T>(
    fields: string,
    strings: Record<string, string>,
    more: string,
    branches: number,
  ): Promise<T | undefined> {
    const { size } = this
    const fragment = `fragment part on PullRequest {
      number url title body state isDraft baseRefName headRefName headRefOid isCrossRepository closedAt
      author { __typename login }
      mergeCommit { oid }
      labels(first: 100) { nodes { name } }
      reviewRequests(first: 100) { nodes { asCodeOwner requestedReviewer { ... on User { login } ${this.optional('teams')} } } }
      reviews(first: 100) { ${REVIEWS} }
      commits(last: 1) { nodes { commit { oid ${this.contextsSelection()} ${this.suitesSelection()} } } }
      ${this.optional('stack')} ${this.optional('mergeQueue')}
      ${more}
    }`
    try {
      return await this.api.query<T>(fields, {
        strings,
        fragment,
        attempts: size === LEAST_SIZE ? undefined : 1,
      })
    } catch (error) {
      if (error instanceof GitHubUnavailable && size !== LEAST_SIZE) {
        this.size = branches > 1 ? { ...size, branches: Math.floor(branches / 2) } : LEAST_SIZE
        return undefined
      }
      if (!isRejected(error, UNKNOWN_FIELD, LACKS_SCOPE)) throw error
      const blamed = Object.values(OPTIONAL).filter(
        ({ selection, blame }) => fragment.includes(selection) && blame.test(error.answer.detail),
      )
      if (blamed.length === 0) throw error
      for (const { selection } of blamed) this.refused.add(selection)
      return undefined
    }
  }

  /** `first` is the commit's first page of checks, where that has been read. */
  async checksOf(commit: Oid, first?: Checked): Promise<CommitChecks> {
    const read = async (selection: string, cursor?: string): Promise<Checked | null> => {
      const fields = `object(expression: $commit) { ... on Commit { ${selection} } }`
      const strings = { commit, ...(cursor && { cursor }) }
      return (await this.api.query<{ object: Checked | null }>(fields, { strings })).object
    }
    const checked = first ?? (await read(`${this.contextsSelection()} ${this.suitesSelection()}`))
    const after = ', after: $cursor'
    const contexts = await allNodes(
      checked?.statusCheckRollup?.contexts,
      async (cursor) => (await read(this.contextsSelection(after), cursor))?.statusCheckRollup?.contexts,
    )
    const suites = await allNodes(
      checked?.checkSuites,
      async (cursor) => (await read(this.suitesSelection(after), cursor))?.checkSuites,
    )
    const seesNoRuns = checked?.checkSuites === null || suites.includes(null)
    return latestChecks(
      seesNoRuns ? await withWorkflowJobs(this.api, commit, { contexts, suites }) : { contexts, suites },
    )
  }

  /** All of them, so that no number of later reviews can hide a request for changes. */
  private async reviewsOf({ number, reviews: first }: GraphPullRequest): Promise<Review[]> {
    const fields = `pullRequest(number: ${number}) { reviews(first: 100, after: $cursor) { ${REVIEWS} } }`
    const nodes = await allNodes(first, async (cursor) => {
      return (await this.api.query<{ pullRequest: GraphPullRequest }>(fields, { strings: { cursor } })).pullRequest
        .reviews
    })
    const reviews = nodesOf({ nodes })
    return reviews.flatMap(({ author, state, commit, authorCanPushToRepository: byWriter }) => {
      const verdict = REVIEW_STATES.get(state)
      return verdict ? [{ author: loginOf(author), state: verdict, byWriter, commit: commit?.oid }] : []
    })
  }

  private async complete(pull: GraphPullRequest): Promise<PartPullRequest> {
    const head = nodesOf(pull.commits)[0]?.commit
    // The last commit that is listed need not be the head, whose checks alone count.
    const checks = await this.checksOf(pull.headRefOid, head?.oid === pull.headRefOid ? head : undefined)
    return { ...fromGraph(pull), ...checks, reviews: await this.reviewsOf(pull) }
  }

  private async withThreads(pull: GraphPullRequest): Promise<DiscussedPullRequest> {
    const threads = pull.reviewThreads
    const mayBeOpen = threads?.pageInfo.hasNextPage || nodesOf(threads).some(({ isResolved }) => !isResolved)
    return {
      ...(await this.complete(pull)),
      openThreads: mayBeOpen ? await readOpenThreads(this.api, pull.number) : [],
    }
  }

  private contextsSelection(after = ''): string {
    const fields = checkFields(this.optional('workflowFile'))
    return `statusCheckRollup { contexts(first: ${this.size.checks}${after}) { ${PAGE_INFO} nodes { ${fields} } } }`
  }

  private suitesSelection(after = ''): string {
    const fields = suiteFields(this.optional('workflowFile'))
    return `checkSuites(first: ${this.size.checks}${after}) { ${PAGE_INFO} nodes { ${fields} } }`
  }

  private optional(name: keyof typeof OPTIONAL): string {
    const { selection } = OPTIONAL[name]
    return this.refused.has(selection) ? '' : selection
  }
}

function fromGraph(pull: GraphPullRequest): Omit<PartPullRequest, 'checks' | 'reviews'> {
  const state = ({ OPEN: 'open', CLOSED: 'closed', MERGED: 'merged' } as const)[pull.state]
  const requests = nodesOf(pull.reviewRequests).map(({ asCodeOwner, requestedReviewer: asked }) => ({
    asCodeOwner,
    name: asked?.login ?? asked?.combinedSlug,
  }))
  return {
    number: pull.number,
    url: pull.url,
    title: pull.title,
    body: pull.body,
    author: loginOf(pull.author),
    state,
    draft: pull.isDraft,
    baseBranch: pull.baseRefName,
    headBranch: pull.headRefName,
    head: pull.headRefOid,
    fromFork: pull.isCrossRepository,
    mergeCommit: pull.mergeCommit?.oid,
    closedAt: pull.closedAt ?? undefined,
    stack: pull.stack?.number,
    labels: nodesOf(pull.labels).map(({ name }) => name),
    requestedReviewers: requests.flatMap(({ name }) => name ?? []),
    requestedOwners: requests.filter(({ asCodeOwner }) => asCodeOwner).map(({ name }) => name),
    inMergeQueue: pull.isInMergeQueue ?? false,
  }
}
