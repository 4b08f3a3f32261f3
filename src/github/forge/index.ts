import type { Oid } from '../../git/objects.js'
import type {
  BranchRules,
  CheckReport,
  Comment,
  Forge,
  NewPullRequest,
  PartPullRequest,
  PullRequest,
  PullRequestChange,
} from '../../publish/forge.js'
import { ifRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { CheckWriter } from './checks.js'
import { Comments } from './comments.js'
import { PartQuery } from './part-query.js'
import { PullRequests } from './pull-requests.js'

export class GitHubForge implements Forge {
  readonly url: string
  private readonly api: RepositoryApi
  private readonly pulls: PullRequests
  private readonly parts: PartQuery
  private readonly checks: CheckWriter
  private readonly thread: Comments

  constructor(api: RepositoryApi, ownLogin: () => Promise<string>) {
    this.url = api.details.html_url
    this.api = api
    this.pulls = new PullRequests(api)
    this.parts = new PartQuery(api)
    this.checks = new CheckWriter(api)
    this.thread = new Comments(api, ownLogin)
  }

  pullRequest(number: number): Promise<PullRequest> {
    return this.pulls.read(number)
  }

  pullRequestsFrom(branches: readonly string[]): Promise<PartPullRequest[]> {
    return this.parts.from(branches)
  }

  openPullRequests(): Promise<PullRequest[]> {
    return this.pulls.listOpen()
  }

  createPullRequest(request: NewPullRequest): Promise<PullRequest> {
    return this.pulls.create(request)
  }

  updatePullRequest(number: number, change: PullRequestChange): Promise<void> {
    return this.pulls.update(number, change)
  }

  setDraft(number: number, draft: boolean): Promise<boolean> {
    return this.pulls.setDraft(number, draft)
  }

  requestReviewers(number: number, reviewers: readonly string[]): Promise<string[]> {
    return this.pulls.requestReviewers(number, reviewers)
  }

  addLabels(number: number, labels: readonly string[]): Promise<void> {
    return this.pulls.addLabels(number, labels)
  }

  setCheck(commit: Oid, report: CheckReport): Promise<void> {
    return this.checks.set(commit, report)
  }

  async branchRules(branch: string): Promise<BranchRules> {
    // A plan without rulesets answers 403, and an older Enterprise Server 404.
    const rules = await this.api
      .list('GET /repos/{owner}/{repo}/rules/branches/{branch}', { branch, per_page: 100 })
      .catch(ifRejected([], 403, 404))
    const types = new Set(rules.map(({ type }) => type))
    return { refusesForcePush: types.has('non_fast_forward'), requiresSignatures: types.has('required_signatures') }
  }

  comments(number: number): Promise<Comment[]> {
    return this.thread.list(number)
  }

  createComment(number: number, body: string): Promise<number> {
    return this.thread.create(number, body)
  }

  updateComment(id: number, body: string): Promise<boolean> {
    return this.thread.update(id, body)
  }

  async createStack(numbers: readonly number[]): Promise<boolean> {
    const [bottom] = numbers
    if (bottom === undefined || numbers.length < 2) return false
    const recover = async (): Promise<object | undefined> =>
      (await this.api.call('GET /repos/{owner}/{repo}/stacks', { pull_request: bottom }))[0]
    return this.api
      .ensure('POST /repos/{owner}/{repo}/stacks', { pull_requests: [...numbers] }, { recover })
      .then(() => true, ifRejected(false, 403, 404, 422))
  }

  async unstack(stack: number): Promise<void> {
    await this.api
      .call('POST /repos/{owner}/{repo}/stacks/{stack_number}/unstack', { stack_number: stack }, { busyStatus: 409 })
      .catch(ifRejected(undefined, 404))
  }
}
