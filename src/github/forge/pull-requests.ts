import { clip } from '../../clip.js'
import type { NewPullRequest, PullRequest, PullRequestChange } from '../../publish/forge.js'
import { ifRejected, isRejected, isRejectedAs, Rejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import type { DataOf } from '../request/transport.js'
import { MAX_BODY, MAX_TITLE } from './limits.js'

const NO_DRAFTS = /draft pull requests are not supported/i
/** What GitHub says of a branch whose push it has not caught up with, or of a pull request that it does not list yet. */
const LAGGING =
  /\b(head|base)(_sha)? invalid|sha can't be blank|No (new )?commits between|base branch .* was not found|already exists/i

type FullPullRequest = DataOf<'GET /repos/{owner}/{repo}/pulls/{pull_number}'>
type RestPullRequest = FullPullRequest | DataOf<'GET /repos/{owner}/{repo}/pulls'>[number]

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
    const newest = { state: 'open', sort: 'updated', direction: 'desc', per_page: 100 } as const
    return (await this.api.call('GET /repos/{owner}/{repo}/pulls', newest)).map(fromRest)
  }

  async create(request: NewPullRequest): Promise<PullRequest> {
    const { headBranch: head, baseBranch: base } = request
    const draft = request.draft && this.hasDrafts
    const body = { title: clip(request.title, MAX_TITLE), body: clip(request.body, MAX_BODY), head, base, draft }
    const recover = async (): Promise<FullPullRequest | undefined> => {
      const filter = { state: 'open', head: `${this.api.details.owner.login}:${head}`, base } as const
      const listed = await this.api.call('GET /repos/{owner}/{repo}/pulls', filter)
      // The listing lacks only fields that are not read.
      return listed.find((pull) => pull.head.ref === head && !isFromFork(pull)) as FullPullRequest | undefined
    }
    try {
      return fromRest(await this.api.call('POST /repos/{owner}/{repo}/pulls', body, { recover, passing: LAGGING }))
    } catch (error) {
      if (!draft || !isRejected(error, NO_DRAFTS)) throw error
      this.hasDrafts = false
      return this.create(request)
    }
  }

  async update(number: number, { title, body, baseBranch, state }: PullRequestChange): Promise<void> {
    const change = {
      pull_number: number,
      title: title && clip(title, MAX_TITLE),
      body: body && clip(body, MAX_BODY),
      base: baseBranch,
      state,
    }
    await this.api.call('PATCH /repos/{owner}/{repo}/pulls/{pull_number}', change, {
      passing: baseBranch ? LAGGING : undefined,
    })
  }

  async setDraft(number: number, draft: boolean): Promise<boolean> {
    if (draft && !this.hasDrafts) return false
    const pull = await this.readRest(number)
    const action = draft ? 'convertPullRequestToDraft' : 'markPullRequestReadyForReview'
    const mutation = `mutation($id: ID!) { ${action}(input: { pullRequestId: $id }) { clientMutationId } }`
    const recover = async (): Promise<true | undefined> => (await this.read(number)).draft === draft || undefined
    // The read may be stale, so it cannot save the write. It only excuses a refusal.
    try {
      await this.api.client.graphql(mutation, { id: pull.node_id }, { recover })
    } catch (error) {
      if (error instanceof Rejected && (pull.draft ?? false) === draft) return true
      if (!isRejected(error, NO_DRAFTS)) throw error
      this.hasDrafts = false
      return false
    }
    return true
  }

  /** One label that the repository lacks fails the whole request, so then each is tried by itself. */
  async addLabels(number: number, labels: readonly string[]): Promise<void> {
    const refusalOf = (names: string[]): Promise<Rejected | undefined> =>
      this.api
        .call('POST /repos/{owner}/{repo}/issues/{issue_number}/labels', { issue_number: number, labels: names })
        .then(
          () => undefined,
          (error: unknown) => (isRejectedAs(error, 'missing-label') ? error : Promise.reject(error)),
        )
    const refusal = labels.length > 0 && (await refusalOf([...labels]))
    if (!refusal) return
    const missing: string[] = []
    for (const label of labels) if (labels.length === 1 || (await refusalOf([label]))) missing.push(label)
    if (missing.length === 0) return
    throw new Rejected(refusal.answer, [
      `The repository has no label ${missing.map((label) => JSON.stringify(label)).join(' or ')}, and splitbot may not create labels.`,
      'Create the label, or take it out of the configuration.',
    ])
  }

  /** One bad name fails the whole request, so a failed request is halved until the bad names stand alone. */
  async requestReviewers(number: number, reviewers: readonly string[]): Promise<string[]> {
    if (reviewers.length === 0) return []
    const teamPrefix = `${this.api.details.owner.login.toLowerCase()}/`
    const people = reviewers.filter((name) => !name.includes('/'))
    const teams = reviewers.filter((name) => name.toLowerCase().startsWith(teamPrefix))
    const body = {
      pull_number: number,
      reviewers: people,
      team_reviewers: teams.map((name) => name.slice(teamPrefix.length)),
    }
    const asked =
      people.length + teams.length === reviewers.length &&
      (await this.api
        .call('POST /repos/{owner}/{repo}/pulls/{pull_number}/requested_reviewers', body)
        .catch(ifRejected(false, 422)))
    if (asked) return []
    if (reviewers.length === 1) return [...reviewers]
    const middle = Math.ceil(reviewers.length / 2)
    const refused = await this.requestReviewers(number, reviewers.slice(0, middle))
    return refused.concat(await this.requestReviewers(number, reviewers.slice(middle)))
  }

  private readRest(number: number): Promise<FullPullRequest> {
    return this.api.call('GET /repos/{owner}/{repo}/pulls/{pull_number}', { pull_number: number })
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
    state: pull.merged_at ? 'merged' : pull.state === 'open' ? 'open' : 'closed',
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
