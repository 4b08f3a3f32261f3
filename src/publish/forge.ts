import type { MergeMethod } from '../config/config.js'
import type { Oid } from '../git/objects.js'
import { Refusal } from '../refusal.js'

/** Branch names are short, without `refs/heads/`. Times are ISO 8601. */
export interface PullRequest {
  number: number
  url: string
  title: string
  body: string
  /** A login. */
  author: string
  state: 'open' | 'closed' | 'merged'
  draft: boolean
  baseBranch: string
  headBranch: string
  /** Once it is closed or merged, the head that it had then. */
  head: Oid
  /** The head is in another repository, or in one that has been deleted. */
  fromFork: boolean
  /** Only once merged: the merge commit, the squash commit, or the last rebased commit. */
  mergeCommit?: Oid | undefined
  /** When it was merged or closed. */
  closedAt?: string | undefined
  /** The number of the native stack that it is in. */
  stack?: number | undefined
}

/** A check run, a commit status, or a run of a workflow whose jobs do not show its state. */
export interface Check {
  name: string
  /** A skipped or neutral check is left out: it shows nothing either way. */
  state: 'passed' | 'failed' | 'running'
  /** The file of the workflow that ran it. Missing for other CI, and where the token may not read Actions. */
  workflow?: string | undefined
  /** It stands for a whole run, and has the workflow's name. */
  isRun?: true
}

/** What CI has said of a commit. */
export interface CommitChecks {
  /** The latest of each name from each workflow. Only the one from `setCheck` is named `CHECK_NAME`. */
  checks: Check[]
  /** Those that are left out of `checks`, as skipped or neutral. */
  skippedChecks?: Omit<Check, 'state'>[] | undefined
  /** It has checks that the token may not see, so `checks` is not all of them. */
  hasHiddenChecks?: boolean | undefined
}

export interface Review {
  author: string
  state: 'approved' | 'changes-requested' | 'commented' | 'dismissed'
  /** The author may push to the repository. */
  byWriter: boolean
  /** The head that was reviewed. Missing where the host no longer has it. */
  commit?: Oid | undefined
}

/** A pull request with what people and CI have done to it. */
export interface PartPullRequest extends PullRequest, CommitChecks {
  labels: string[]
  /** Pending requests: logins, and teams as `org/slug` where the token may see them. */
  requestedReviewers: string[]
  /** Those of them that the host made of code owners, with a gap for each team that the token may not see. */
  requestedOwners?: (string | undefined)[] | undefined
  /** Oldest first. */
  reviews: Review[]
  /** While it is in the merge queue, the host refuses any change to its branch. */
  inMergeQueue?: boolean | undefined
}

/** A review thread that has not been resolved. */
export interface OpenThread {
  path: string
  /** Those who have commented in it, and may push to the repository. */
  writers: string[]
}

export interface DiscussedPullRequest extends PartPullRequest {
  openThreads: OpenThread[]
}

/** A commit of a pull request. */
export interface AuthoredCommit {
  commit: Oid
  /** The logins of its author and then its co-authors, as far as their addresses have accounts. */
  authors: string[]
}

export interface Push {
  before: Oid
  after: Oid
  pusher: string
}

/** A pull request with what the host says about merging it, which is slow to work out. */
export interface LandingPullRequest extends DiscussedPullRequest {
  /** Opened by the identity that this forge acts as. */
  mine: boolean
  /** `behind`: a rule wants the base's tip in the branch. `blocked` is any other rule. */
  mergeability: 'allowed' | 'blocked' | 'behind' | 'conflicting' | 'unknown'
  /** The host's own rules want an approval that they do not see. */
  lacksRequiredReview: boolean
  /** It was read with a person's token. If that is a fine-grained one, no permission lets it see other Apps' checks. */
  isReadByPerson: boolean
  /** Whether its base has a merge queue. It is `unusable` where this identity would start no CI there. */
  queue: 'none' | 'usable' | 'unusable'
  /** Names the last time that it left the merge queue. */
  lastDequeue?: string | undefined
}

/** What the repository asks of a merge into a branch. */
export interface MergeRules {
  requiredChecks: string[]
  methods: MergeMethod[]
  /** Only those who bypass a ruleset may change the branch. */
  restrictsUpdates: boolean
  /** A ruleset counts only the approvals that came after the last push. */
  expiresApprovals: boolean
  requiredApprovals: number
}

export interface MergeRequest {
  method: MergeMethod
  /** The footers and trailers, a line each, that a squash must not lose. */
  footers: readonly string[]
}

/** `pending`: the host has taken the request, and not yet decided. */
export type MergeOutcome = 'merged' | 'queued' | 'pending'

/** What rulesets and branch protection ask of a branch. */
export interface BranchRules {
  refusesForcePush: boolean
  requiresSignatures: boolean
}

export type HostRefusalKind =
  | 'queued'
  | 'force-push'
  | 'unsigned'
  | 'push-limit'
  /** Any other rule of the repository. */
  | 'rule'
  | 'workflow-permission'
  | 'locked'
  | 'missing-label'
  | 'forbidden'
  | 'credentials'
  | 'not-found'
  | 'other'

/** The host will not do this, and asking again would not help. */
export class HostRefusal extends Refusal {
  readonly kind: HostRefusalKind

  constructor(kind: HostRefusalKind, cause: string, fix: string) {
    super(cause, fix)
    this.kind = kind
  }
}

export interface FailureOutput {
  text: string
  /** For each job whose log could not be read, why not. */
  unreadLogs: UnreadLog[]
}

export type UnreadLog = 'forbidden' | 'expired' | 'too-large' | 'unavailable'

export interface NewPullRequest {
  title: string
  body: string
  headBranch: string
  baseBranch: string
  draft: boolean
}

export interface PullRequestChange {
  title?: string
  body?: string
  baseBranch?: string
  state?: 'open' | 'closed'
}

export interface Comment {
  id: number
  body: string
  /** A login. */
  author: string
  /** Written by the identity that this forge acts as. */
  mine: boolean
}

export const CHECK_NAME = 'splitbot'

export interface CheckReport {
  passed: boolean
  /** Plain text, one line. */
  title: string
  /** Markdown. */
  summary: string
}

/**
 * One repository on its host, apart from objects and refs. A failure that a user can mend is a `Refusal`. No write
 * may take effect twice, even where the host answers an error after carrying it out.
 */
export interface Forge {
  /** The repository's web address, with no slash at the end. */
  readonly url: string
  /** It then retargets the pull requests on such a branch itself, and at once. */
  readonly deletesMergedBranches: boolean
  /** The only branch on which closing keywords act. */
  readonly defaultBranch: string
  /** What a squash takes for its message, unless it is given one. */
  readonly squashMessage: 'commits' | 'description' | 'nothing'

  pullRequest(number: number): Promise<PullRequest>
  /** Those in any state whose head is one of these branches of this repository, never of a fork. */
  pullRequestsFrom(branches: readonly string[]): Promise<PartPullRequest[]>
  /** The 100 most recently updated, whatever their base, forks included. One request. */
  openPullRequests(): Promise<PullRequest[]>
  /** Where the repository has no drafts, it is opened as an ordinary one, and the result says so. */
  createPullRequest(request: NewPullRequest): Promise<PullRequest>
  /** Sends only the given fields. A `Refusal` where the host will not reopen or retarget it. */
  updatePullRequest(number: number, change: PullRequestChange): Promise<void>
  /** False where the repository has no drafts. */
  setDraft(number: number, draft: boolean): Promise<boolean>
  /** Logins, and teams as `org/slug`. Asks all that can be asked, and returns the others. */
  requestReviewers(number: number, reviewers: readonly string[]): Promise<string[]>
  /** Adds all that can be added before it refuses the others. */
  addLabels(number: number, labels: readonly string[]): Promise<void>
  /** Sets the check named `CHECK_NAME`: a check run, or a commit status where the token cannot make one. */
  setCheck(commit: Oid, report: CheckReport): Promise<void>
  /** The branch need not exist yet. */
  branchRules(branch: string): Promise<BranchRules>

  /** As `pullRequestsFrom`. */
  pullRequestsToLand(branches: readonly string[]): Promise<LandingPullRequest[]>
  /** Any pull request, with its labels, reviews and threads. */
  discussionOf(number: number): Promise<DiscussedPullRequest>
  commitsOf(number: number): Promise<AuthoredCommit[]>
  /** Who has moved the branch. Empty where the host does not say. */
  pushesTo(branch: string): Promise<Push[]>
  /** The logins in a team, named as `org/slug`. Missing where the token may not see it. */
  membersOf(team: string): Promise<string[] | undefined>
  /** Of `#12` or `owner/repo#12`. True where the token may not look, and false where there is no such issue. */
  mayBeOpen(issue: string): Promise<boolean>
  mergeRules(branch: string): Promise<MergeRules>
  /**
   * Merges the pull request, or queues it, if its head is still that of `pull`. It asks to bypass no rule, and is safe
   * to repeat. A `HostRefusal` where the host will not.
   */
  merge(pull: LandingPullRequest, request: MergeRequest): Promise<MergeOutcome>
  /** Takes it out of the merge queue, if it is still there. */
  dequeue(number: number): Promise<void>
  checksOf(commit: Oid): Promise<CommitChecks>
  /** Whether what this identity pushes and opens starts workflows with nobody's approval. */
  startsWorkflows(): Promise<boolean>
  /** What the commit's failed checks of these names printed, as far as the token may read it. Bounded, and untrusted. */
  failureOutput(commit: Oid, names: readonly string[]): Promise<FailureOutput>

  /** All of them, oldest first. */
  comments(number: number): Promise<Comment[]>
  /** Returns the new comment's id. */
  createComment(number: number, body: string): Promise<number>
  /** False where the comment is gone, or this identity may not edit it. */
  updateComment(id: number, body: string): Promise<boolean>

  /** Bottom first. False where the repository has no native stacks. */
  createStack(numbers: readonly number[]): Promise<boolean>
  /** Takes every unmerged pull request out of the stack. */
  unstack(stack: number): Promise<void>
}
