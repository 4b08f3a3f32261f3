import { inBatches } from '../../git/batches.js'
import type { Oid } from '../../git/objects.js'
import type { PartPullRequest, Review } from '../../publish/forge.js'
import { isRejected, UNKNOWN_FIELD } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { CHECK_FIELDS, latestChecks, type CheckContext } from './checks.js'

/** With the page sizes below, this keeps a query far under GitHub's 500,000 nodes. */
const BRANCHES_PER_QUERY = 50
const PULLS_PER_BRANCH = 5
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
  stack?: { number: number } | null
  labels: Nodes<{ name: string }>
  reviewRequests: Nodes<{ requestedReviewer: { login?: string; combinedSlug?: string } | null }>
  reviews: Nodes<{ author: Actor; state: string }>
  commits: HeadCommits
}

/** Reads the pull requests of many branches, with their reviews and checks, in one GraphQL query. */
export class PartQuery {
  private readonly api: RepositoryApi
  /** Enterprise Server's schema has no stacks. */
  private knowsStacks = true

  constructor(api: RepositoryApi) {
    this.api = api
  }

  async from(branches: readonly string[]): Promise<PartPullRequest[]> {
    const pulls: GraphPullRequest[] = []
    let wanted: { branch: string; cursor?: string }[] = Array.from(new Set(branches), (branch) => ({ branch }))
    while (wanted.length > 0) {
      const batches = inBatches(wanted, { count: BRANCHES_PER_QUERY })
      wanted = []
      for (const batch of batches) {
        const pages = await this.readPages(batch)
        batch.forEach(({ branch }, index) => {
          const page = pages[`p${index}`]
          pulls.push(...nodesOf(page).filter(({ isCrossRepository }) => !isCrossRepository))
          if (page?.pageInfo.hasNextPage) wanted.push({ branch, cursor: page.pageInfo.endCursor })
        })
      }
    }
    pulls.sort((a, b) => a.number - b.number)
    return Promise.all(pulls.map(async (pull) => fromGraph(pull, await this.allChecksOf(pull))))
  }

  private async readPages(
    batch: { branch: string; cursor?: string }[],
  ): Promise<Record<string, Page<GraphPullRequest>>> {
    const strings: Record<string, string> = {}
    const fields = batch.map(({ branch, cursor }, index) => {
      Object.assign(strings, { [`b${index}`]: branch }, cursor && { [`c${index}`]: cursor })
      const page = `headRefName: $b${index}, first: ${PULLS_PER_BRANCH}${cursor ? `, after: $c${index}` : ''}`
      return `p${index}: pullRequests(${page}) { ${PAGE_INFO} nodes { ...part } }`
    })
    const fragment = `fragment part on PullRequest {
      number url title body state isDraft baseRefName headRefName headRefOid isCrossRepository closedAt
      author { __typename login }
      mergeCommit { oid }
      labels(first: 100) { nodes { name } }
      reviewRequests(first: 100) { nodes { requestedReviewer { ... on User { login } ... on Team { combinedSlug } } } }
      reviews(last: 100) { nodes { state author { __typename login } } }
      ${checksSelection('first: 100')}
      ${this.knowsStacks ? 'stack { number }' : ''}
    }`
    try {
      return await this.api.query(fields.join('\n'), { strings, fragment })
    } catch (error) {
      if (!fragment.includes('stack {') || !isRejected(error, UNKNOWN_FIELD)) throw error
      this.knowsStacks = false
      return this.readPages(batch)
    }
  }

  private async allChecksOf({ number, commits }: GraphPullRequest): Promise<CheckContext[]> {
    const checks: CheckContext[] = []
    for (let head = commits; ;) {
      const page = nodesOf(head)[0]?.commit.statusCheckRollup?.contexts
      checks.push(...nodesOf(page))
      if (!page?.pageInfo.hasNextPage) return checks
      const fields = `pullRequest(number: ${number}) { ${checksSelection('first: 100, after: $cursor')} }`
      const strings = { cursor: page.pageInfo.endCursor }
      head = (await this.api.query<{ pullRequest: { commits: HeadCommits } }>(fields, { strings })).pullRequest.commits
    }
  }
}

function checksSelection(page: string): string {
  return `commits(last: 1) { nodes { commit { statusCheckRollup { contexts(${page}) { ${PAGE_INFO} nodes { ${CHECK_FIELDS} } } } } } }`
}

function nodesOf<T>(connection: Nodes<T> | undefined): T[] {
  return connection?.nodes?.filter((node) => node !== null) ?? []
}

/** As REST spells it: GraphQL leaves the suffix off a bot's name. */
function loginOf(actor: Actor): string {
  if (!actor) return 'ghost'
  return actor.__typename === 'Bot' && !actor.login.endsWith('[bot]') ? `${actor.login}[bot]` : actor.login
}

function fromGraph(pull: GraphPullRequest, checks: CheckContext[]): PartPullRequest {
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
    checks: latestChecks(checks),
  }
}
