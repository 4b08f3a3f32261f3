import type { Oid } from '../../git/objects.js'
import type {
  AuthoredCommit,
  BranchRules,
  CheckReport,
  Comment,
  CommitChecks,
  DiscussedPullRequest,
  FailureOutput,
  Forge,
  LandingPullRequest,
  MergeOutcome,
  MergeRequest,
  MergeRules,
  NewPullRequest,
  PartPullRequest,
  PullRequest,
  PullRequestChange,
  Push,
} from '../../publish/forge.js'
import { ACTIONS_LOGIN } from '../identity.js'
import { ifRejected, isRejected, NOT_PERMITTED } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { CheckWriter } from './checks.js'
import { Comments } from './comments.js'
import { readFailures } from './failures.js'
import { dequeue, merge, mergeRulesOf, rulesOf, squashMessageOf } from './merging.js'
import { PartQuery } from './part-query.js'
import { readCommits, readMembers, readPushes } from './participants.js'
import { PullRequests } from './pull-requests.js'

/** Classic branch protection, as far as it binds this token. */
interface Protection {
  ref: { refUpdateRule: { allowsForcePushes: boolean; requiresSignatures: boolean } | null } | null
}

export class GitHubForge implements Forge {
  readonly url: string
  readonly deletesMergedBranches: boolean
  readonly defaultBranch: string
  readonly squashMessage: Forge['squashMessage']
  private readonly api: RepositoryApi
  private readonly ownLogin: () => Promise<string>
  private readonly pulls: PullRequests
  private readonly parts: PartQuery
  private readonly checks: CheckWriter
  private readonly thread: Comments

  constructor(api: RepositoryApi, ownLogin: () => Promise<string>) {
    this.url = api.details.html_url
    this.deletesMergedBranches = api.details.delete_branch_on_merge ?? false
    this.defaultBranch = api.details.default_branch
    this.squashMessage = squashMessageOf(api)
    this.api = api
    this.ownLogin = ownLogin
    this.pulls = new PullRequests(api)
    this.parts = new PartQuery(api)
    this.checks = new CheckWriter(api)
    this.thread = new Comments(api, ownLogin)
  }

  async startsWorkflows(): Promise<boolean> {
    return (await this.ownLogin()) !== ACTIONS_LOGIN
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
    const fields = 'ref(qualifiedName: $ref) { refUpdateRule { allowsForcePushes requiresSignatures } }'
    const [rules, { ref }] = await Promise.all([
      rulesOf(this.api, branch),
      this.api
        .query<Protection>(fields, { strings: { ref: `refs/heads/${branch}` } })
        .catch(ifRejected({ ref: null }, 200, 403)),
    ])
    const types = new Set(rules.map(({ type }) => type))
    return {
      refusesForcePush: types.has('non_fast_forward') || ref?.refUpdateRule?.allowsForcePushes === false,
      requiresSignatures: types.has('required_signatures') || ref?.refUpdateRule?.requiresSignatures === true,
    }
  }

  async pullRequestsToLand(branches: readonly string[]): Promise<LandingPullRequest[]> {
    return this.parts.toLand(branches, await this.ownLogin())
  }

  discussionOf(number: number): Promise<DiscussedPullRequest> {
    return this.parts.one(number)
  }

  commitsOf(number: number): Promise<AuthoredCommit[]> {
    return readCommits(this.api, number)
  }

  pushesTo(branch: string): Promise<Push[]> {
    return readPushes(this.api, branch)
  }

  membersOf(team: string): Promise<string[] | undefined> {
    return readMembers(this.api, team)
  }

  async mayBeOpen(issue: string): Promise<boolean> {
    const { client, details } = this.api
    const [place, number] = issue.split('#')
    const [owner = details.owner.login, repo = details.name] = place ? place.split('/') : []
    try {
      const asked = { owner, repo, issue_number: Number(number) }
      return (await client.call('GET /repos/{owner}/{repo}/issues/{issue_number}', asked)).state === 'open'
    } catch (error) {
      if (!isRejected(error, 403, 404, 410)) throw error
      // Another repository that the token may not see is not found either.
      return isRejected(error, 403) || (isRejected(error, 404) && !!place)
    }
  }

  mergeRules(branch: string): Promise<MergeRules> {
    return mergeRulesOf(this.api, branch)
  }

  merge(pull: LandingPullRequest, request: MergeRequest): Promise<MergeOutcome> {
    return merge(this.api, pull, request)
  }

  dequeue(number: number): Promise<void> {
    return dequeue(this.api, number)
  }

  checksOf(commit: Oid): Promise<CommitChecks> {
    return this.parts.checksOf(commit).catch(ifRejected({ checks: [], hasHiddenChecks: true }, NOT_PERMITTED))
  }

  failureOutput(commit: Oid, names: readonly string[]): Promise<FailureOutput> {
    return readFailures(this.api, commit, names)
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
      .then(() => true, ifRejected(false, 404))
  }

  async unstack(stack: number): Promise<void> {
    await this.api
      .call('POST /repos/{owner}/{repo}/stacks/{stack_number}/unstack', { stack_number: stack }, { busyStatus: 409 })
      .catch(ifRejected(undefined, 404))
  }
}
