import type { LandingPullRequest } from '../forge.js'
import type { CiStatus, ReviewStatus } from '../view/statuses.js'

/** Why `/split land` does not merge a part now. */
export type Obstacle =
  | 'queued'
  /** The host has been asked to merge it, and does not show that yet. */
  | 'merging'
  | 'held'
  /** For other parts or, as a removal, for stragglers. */
  | 'waiting'
  | 'unopened'
  /** It, or the original, targets a branch other than the split's base. */
  | 'off-base'
  | 'not-ours'
  /** Its head is not the one that this run has seen on its branch. */
  | 'changing'
  | 'draft'
  /** A label or a title says not to merge, on it or on the original. */
  | 'on-hold'
  /** The original has changed its files since it was split. */
  | 'original-changed'
  | 'unresolved'
  | 'ejected'
  | 'checks-failed'
  | 'checks-running'
  | 'checks-unknown'
  | 'no-checks'
  | 'changes-requested'
  | 'approval-outdated'
  | 'unapproved'
  /** Its approver has been asked to look again, or a code owner has yet to approve. */
  | 'review-pending'
  | 'refused'
  | 'conflicting'
  | 'blocked'
  | 'behind'
  /** The host has yet to work out whether its rules allow the merge. */
  | 'undecided'
  | 'queue-unusable'
  /** Another part is on its way to the base. */
  | 'other-part'
  /** The base has yet to show that the last landing did no harm. */
  | 'base-checks'
  /** The base has lost something that it relies on. */
  | 'base-lacks'

/** What a person has said or done against landing it. */
export interface Objection {
  obstacle: 'on-hold' | 'original-changed' | 'changes-requested' | 'unresolved'
  /** Who or what, and where. A phrase. */
  detail: string
}

/** What became of the last request to merge the present head. `unanswered` is safe to repeat. */
export type Progress = 'none' | 'unanswered' | 'merging' | 'queued' | 'ejected' | 'refused'

export interface PullFacts extends Pick<LandingPullRequest, 'draft' | 'mergeability' | 'queue'> {
  isOurs: boolean
  targetsBase: boolean
  /** Its head is the tip that splitbot knows, and that starts from a commit of the base. */
  isAsPlaced: boolean
  /** It is in a native stack that lacks the base's tip, and no other rule is known to stand in the way. */
  mayNeedRebase: boolean
  objection: Objection | undefined
  ci: CiStatus
  review: ReviewStatus
  progress: Progress
}

export interface LandingFacts {
  /** By a conflict, a refusal or a missing prerequisite, or because its branch lacks its latest change. */
  isHeld: boolean
  isWaiting: boolean
  /** Missing unless it has an open pull request. */
  pull: PullFacts | undefined
  turn: 'free' | 'other-part' | 'base-checks'
}

const BY_CI = {
  failed: 'checks-failed',
  running: 'checks-running',
  partial: 'checks-unknown',
  none: 'no-checks',
} as const
const BY_REVIEW = {
  'changes-requested': 'changes-requested',
  outdated: 'approval-outdated',
  incomplete: 'review-pending',
  none: 'unapproved',
} as const

/**
 * Whether a part may land, but for `base-lacks`, which is costly and asked only of a part for which this gives nothing.
 * What people can act on comes first.
 */
export function obstacleTo({ isHeld, isWaiting, pull, turn }: LandingFacts): Obstacle | undefined {
  if (pull?.progress === 'queued' || pull?.progress === 'merging') return pull.progress
  if (isHeld) return 'held'
  if (isWaiting) return 'waiting'
  if (!pull) return 'unopened'
  if (!pull.targetsBase) return 'off-base'
  if (!pull.isOurs) return 'not-ours'
  if (!pull.isAsPlaced) return 'changing'
  if (pull.draft) return 'draft'
  if (pull.progress === 'ejected') return 'ejected'
  if (pull.objection) return pull.objection.obstacle
  if (pull.ci !== 'passed') return BY_CI[pull.ci]
  if (pull.review !== 'approved') return BY_REVIEW[pull.review]
  if (pull.progress === 'refused') return pull.mayNeedRebase ? 'behind' : 'refused'
  return obstacleOfHost(pull) ?? (turn === 'free' ? undefined : turn)
}

function obstacleOfHost({ mergeability, queue, mayNeedRebase }: PullFacts): Obstacle | undefined {
  if (queue === 'unusable') return 'queue-unusable'
  if (mergeability === 'unknown') return 'undecided'
  if (mergeability === 'conflicting') return 'conflicting'
  if (mergeability === 'blocked' && mayNeedRebase) return 'behind'
  // A queue can itself be what blocks a plain merge. It takes nothing that breaks a rule, and tests against the tip.
  return mergeability === 'allowed' || queue === 'usable' ? undefined : mergeability
}
