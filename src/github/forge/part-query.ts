import type { Oid } from '../../git/objects.js'
import type { PartPullRequest, Review } from '../../publish/forge.js'
import { GitHubUnavailable, isRejected, UNKNOWN_FIELD } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { checkFields, latestChecks, type CheckContext } from './checks.js'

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
  workflowFile: { selection: 'file { path }', blame: /['"]file['"]/ },
  teams: { selection: '... on Team { combinedSlug }', blame: /combinedSlug|read:org/ },
}
const LACKS_SCOPE = /required scopes/i

const PAGE_INFO = 'pageInfo { hasNextPage endCursor }'
const REVIEW_STATES = new Map<string, Review['state']>([
  ['APPROVED', 'approved'],
  ['CHANGES_REQUESTED', 'changes-requested'],
  ['COMMENTED', 'commented'],
  ['DISMISSED', 'dismissed'],
])

type Nodes<T> = { nodes: (T | null)[] | null } | null
type Page<T> = Nodes<T> & { pageInfo: { hasNextPage: boolean; endCursor: string } }
type Actor = { __typename: string; login: string } | null
type HeadCommits = Nodes<{ commit: { statusCheckRollup: { contexts: Page<CheckContext> | null } | null } }>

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
  reviewRequests: Nodes<{ requestedReviewer: { login?: string; combinedSlug?: string } | null }>
  reviews: Nodes<{ author: Actor; state: string }>
  commits: HeadCommits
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
    const pulls: GraphPullRequest[] = []
    const wanted: Wanted[] = Array.from(new Set(branches), (branch) => ({ branch }))
    while (wanted.length > 0) {
      const batch = wanted.slice(0, this.size.branches)
      const pages = await this.tryPages(batch)
      if (!pages) continue
      wanted.splice(0, batch.length)
      batch.forEach(({ branch }, index) => {
        const page = pages[`p${index}`]
        pulls.push(...nodesOf(page).filter(({ isCrossRepository }) => !isCrossRepository))
        if (page?.pageInfo.hasNextPage) wanted.push({ branch, cursor: page.pageInfo.endCursor })
      })
    }
    pulls.sort((a, b) => a.number - b.number)
    return Promise.all(pulls.map(async (pull) => ({ ...fromGraph(pull), ...(await this.checksOf(pull)) })))
  }

  /** Gives nothing where the query failed, and the next will ask for less. */
  private async tryPages(batch: Wanted[]): Promise<Record<string, Page<GraphPullRequest>> | undefined> {
    const { size } = this
    const strings: Record<string, string> = {}
    const fields = batch.map(({ branch, cursor }, index) => {
      strings[`b${index}`] = branch
      if (cursor) strings[`c${index}`] = cursor
      const page = `headRefName: $b${index}, first: ${size.pulls}${cursor ? `, after: $c${index}` : ''}`
      return `p${index}: pullRequests(${page}) { ${PAGE_INFO} nodes { ...part } }`
    })
    const fragment = `fragment part on PullRequest {
      number url title body state isDraft baseRefName headRefName headRefOid isCrossRepository closedAt
      author { __typename login }
      mergeCommit { oid }
      labels(first: 100) { nodes { name } }
      reviewRequests(first: 100) { nodes { requestedReviewer { ... on User { login } ${this.optional('teams')} } } }
      reviews(last: 100) { nodes { state author { __typename login } } }
      ${this.checksSelection('')} ${this.optional('stack')} ${this.optional('mergeQueue')}
    }`
    try {
      return await this.api.query(fields.join('\n'), {
        strings,
        fragment,
        attempts: size === LEAST_SIZE ? undefined : 1,
      })
    } catch (error) {
      if (error instanceof GitHubUnavailable && size !== LEAST_SIZE) {
        this.size = batch.length > 1 ? { ...size, branches: Math.floor(batch.length / 2) } : LEAST_SIZE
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

  private async checksOf({
    number,
    commits,
  }: GraphPullRequest): Promise<Pick<PartPullRequest, 'checks' | 'hasHiddenChecks'>> {
    const contexts: (CheckContext | null)[] = []
    for (let head = commits; ;) {
      const page = nodesOf(head)[0]?.commit.statusCheckRollup?.contexts
      contexts.push(...(page?.nodes ?? []))
      if (!page?.pageInfo.hasNextPage) break
      const fields = `pullRequest(number: ${number}) { ${this.checksSelection(', after: $cursor')} }`
      const strings = { cursor: page.pageInfo.endCursor }
      head = (await this.api.query<{ pullRequest: { commits: HeadCommits } }>(fields, { strings })).pullRequest.commits
    }
    return { checks: latestChecks(nodesOf({ nodes: contexts })), hasHiddenChecks: contexts.includes(null) }
  }

  private checksSelection(after: string): string {
    const contexts = `contexts(first: ${this.size.checks}${after}) { ${PAGE_INFO} nodes { ${checkFields(this.optional('workflowFile'))} } }`
    return `commits(last: 1) { nodes { commit { statusCheckRollup { ${contexts} } } } }`
  }

  private optional(name: keyof typeof OPTIONAL): string {
    const { selection } = OPTIONAL[name]
    return this.refused.has(selection) ? '' : selection
  }
}

function nodesOf<T>(connection: Nodes<T> | undefined): T[] {
  return connection?.nodes?.filter((node) => node !== null) ?? []
}

/** As REST spells it: GraphQL leaves the suffix off a bot's name. */
function loginOf(actor: Actor): string {
  if (!actor) return 'ghost'
  return actor.__typename === 'Bot' && !actor.login.endsWith('[bot]') ? `${actor.login}[bot]` : actor.login
}

function fromGraph(pull: GraphPullRequest): Omit<PartPullRequest, 'checks'> {
  const state = ({ OPEN: 'open', CLOSED: 'closed', MERGED: 'merged' } as const)[pull.state]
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
    requestedReviewers: nodesOf(pull.reviewRequests).flatMap(
      ({ requestedReviewer }) => requestedReviewer?.login ?? requestedReviewer?.combinedSlug ?? [],
    ),
    reviews: nodesOf(pull.reviews).flatMap((review) => {
      const verdict = REVIEW_STATES.get(review.state)
      return verdict ? [{ author: loginOf(review.author), state: verdict }] : []
    }),
    inMergeQueue: pull.isInMergeQueue ?? false,
  }
}
