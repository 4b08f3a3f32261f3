import type { Oid } from '../../git/objects.js'
import type { NewPullRequest, PullRequest, PullRequestChange } from '../../publish/forge.js'
import { ifRejected, isRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { clip, MAX_BODY, MAX_TITLE } from './clip.js'

const NO_DRAFTS = /draft pull requests are not supported/i

interface RestPullRequest {
  node_id: string
  number: number
  html_url: string
  title: string
  body: string | null
  user: { login: string } | null
  state: 'open' | 'closed'
  draft?: boolean
  merged_at: string | null
  closed_at: string | null
  merge_commit_sha: Oid | null
  base: { ref: string; repo: { id: number } }
  head: { ref: string; sha: Oid; repo: { id: number } | null }
  stack?: { number: number } | null
}

export class PullRequests {
  private readonly api: RepositoryApi
  private hasDrafts = true

  constructor(api: RepositoryApi) {
    this.api = api
  }

  async read(number: number): Promise<PullRequest> {
    return fromRest(await this.readRest(number))
  }

  async listOpen(): Promise<PullRequest[]> {
    const path = this.api.path`pulls?state=open&sort=updated&direction=desc&per_page=100`
    return (await this.api.client.get<RestPullRequest[]>(path)).map(fromRest)
  }

  async create(request: NewPullRequest): Promise<PullRequest> {
    const { headBranch: head, baseBranch: base } = request
    const draft = request.draft && this.hasDrafts
    const body = { title: clip(request.title, MAX_TITLE), body: clip(request.body, MAX_BODY), head, base, draft }
    const recover = async (): Promise<RestPullRequest | undefined> => {
      const path = this.api.path`pulls?state=open&head=${`${this.api.details.owner.login}:${head}`}&base=${base}`
      return (await this.api.client.get<RestPullRequest[]>(path)).find(
        (pull) => pull.head.ref === head && !isFromFork(pull),
      )
    }
    try {
      return fromRest(await this.api.client.write('POST', this.api.path`pulls`, body, { recover }))
    } catch (error) {
      if (draft && isRejected(error, NO_DRAFTS)) {
        this.hasDrafts = false
        return this.create(request)
      }
      const existing = isRejected(error, /already exists/) && (await recover())
      if (!existing) throw error
      return fromRest(existing)
    }
  }

  async update(number: number, { title, body, baseBranch, state }: PullRequestChange): Promise<void> {
    const change = {
      title: title && clip(title, MAX_TITLE),
      body: body && clip(body, MAX_BODY),
      base: baseBranch,
      state,
    }
    await this.api.client.write('PATCH', this.api.path`pulls/${number}`, change)
  }

  async setDraft(number: number, draft: boolean): Promise<boolean> {
    if (draft && !this.hasDrafts) return false
    const pull = await this.readRest(number)
    if ((pull.draft ?? false) === draft) return true
    const action = draft ? 'convertPullRequestToDraft' : 'markPullRequestReadyForReview'
    const mutation = `mutation($id: ID!) { ${action}(input: { pullRequestId: $id }) { clientMutationId } }`
    const recover = async (): Promise<true | undefined> => (await this.read(number)).draft === draft || undefined
    const done = await this.api.client
      .graphql(mutation, { id: pull.node_id }, { recover })
      .catch(ifRejected(false, NO_DRAFTS))
    if (!done) this.hasDrafts = false
    return !!done
  }

  /** One bad name fails the whole request, so a failed request is halved until the bad names stand alone. */
  async requestReviewers(number: number, reviewers: readonly string[]): Promise<string[]> {
    if (reviewers.length === 0) return []
    const teamPrefix = `${this.api.details.owner.login.toLowerCase()}/`
    const people = reviewers.filter((name) => !name.includes('/'))
    const teams = reviewers.filter((name) => name.toLowerCase().startsWith(teamPrefix))
    const body = { reviewers: people, team_reviewers: teams.map((name) => name.slice(teamPrefix.length)) }
    const asked =
      people.length + teams.length === reviewers.length &&
      (await this.api.client
        .write('POST', this.api.path`pulls/${number}/requested_reviewers`, body)
        .catch(ifRejected(false, 422)))
    if (asked) return []
    if (reviewers.length === 1) return [...reviewers]
    const middle = Math.ceil(reviewers.length / 2)
    const refused = await this.requestReviewers(number, reviewers.slice(0, middle))
    return refused.concat(await this.requestReviewers(number, reviewers.slice(middle)))
  }

  private readRest(number: number): Promise<RestPullRequest> {
    return this.api.client.get(this.api.path`pulls/${number}`)
  }
}

function isFromFork({ head, base }: RestPullRequest): boolean {
  return head.repo?.id !== base.repo.id
}

function fromRest(pull: RestPullRequest): PullRequest {
  return {
    number: pull.number,
    url: pull.html_url,
    title: pull.title,
    body: pull.body ?? '',
    author: pull.user?.login ?? 'ghost',
    state: pull.merged_at ? 'merged' : pull.state,
    draft: pull.draft ?? false,
    baseBranch: pull.base.ref,
    headBranch: pull.head.ref,
    head: pull.head.sha,
    fromFork: isFromFork(pull),
    // Before the merge, this field holds a test merge.
    mergeCommit: (pull.merged_at && pull.merge_commit_sha) ?? undefined,
    closedAt: pull.merged_at ?? pull.closed_at ?? undefined,
    stack: pull.stack?.number,
  }
}
