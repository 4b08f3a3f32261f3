import type { Config } from '../../config/config.js'
import type { Oid } from '../../git/objects.js'
import type { Plan, Recipe, Guide, Move, OrderBasis, PartKind, Straggler } from '../../plan/plan.js'
import type { Obstacle } from '../landing/obstacle.js'
import type { Pause, Proof } from '../state/schema.js'
import type { CiStatus, ReviewStatus } from './statuses.js'

/**
 * When a split needs another run though no event may come. `soon` is for what settles within a minute or two, which
 * even a command with no server waits for. `at` is in milliseconds since the epoch.
 */
export interface LookAgain {
  when: 'now' | 'soon' | 'later'
  at: number
}

// Every text here is plain and may quote user input: escape it for display.

export type PartState =
  /** Not written: the view is of a plan, or the part was left for a later run. */
  | 'planned'
  /** It cannot be brought up to date: see `conflicts` and `refusal`, or else the parts before it. */
  | 'held'
  /** Its branch is right, but it must not land yet: see `waitsFor`, and for `remove-stubs` the stragglers. */
  | 'waiting'
  /** Its branch is right, and `maxOpen` leaves no room for its pull request yet. */
  | 'unopened'
  /** It can land now. */
  | 'ready'
  /** In the merge queue, where it is left alone. */
  | 'queued'
  /** Merged into the branch of `mergedInto`, and lands when that does. */
  | 'merged-into-part'
  | 'landed'
  /** It landed, and the base has lost its change. */
  | 'reverted'
  /** The host says that it was merged, but the base does not have that commit. */
  | 'not-on-base'
  /** Closed by a person or by an abort: its files are missing from the base. */
  | 'closed'
  /** Nothing is left for it to change, or its change was opened again as another part. */
  | 'dropped'

export interface PullLink {
  number: number
  url: string
}

/** Where a part stands with CI's proof. */
export type ProofView =
  /** Nobody is asked for a review yet, or a mend is on its way. */
  | { is: 'proving' }
  | { is: 'proved' }
  /** It has gone to review without a pass. */
  | { is: 'unproven'; because: Exclude<NonNullable<Proof['outcome']>, 'passed'> }
  /** Nothing more is done about it unasked. */
  | { is: 'red'; because: Exclude<NonNullable<Proof['stop']>, 'not-the-cut'> | 'prerequisite' }

export interface PartView {
  name: string
  kind: PartKind
  title: string
  /** Why the part exists and what it changes. */
  body?: string | undefined
  state: PartState
  branch: string
  /** The branch's tip, and the commit that its own change starts from. Missing until it is written. */
  commit?: Oid | undefined
  parent?: Oid | undefined
  /** Direct prerequisites, landed or not. */
  after: readonly string[]
  /** Those that have yet to land. */
  waitsFor: string[]
  mergedInto?: string | undefined
  files: readonly string[]
  /** Lines to review. */
  lines: number
  reviewers: readonly string[]
  /** Paths that conflict, with the base or with commits that people added. */
  conflicts: readonly string[]
  /** What the host refused to do for it, and how to mend that. */
  refusal?: { message: string; fix: string } | undefined
  notes: readonly string[]
  /** Those of the notes that say why it is over the limit. */
  cautions?: readonly string[] | undefined
  choices?: Guide['choices']
  /** Only in a plan. */
  recipe?: Recipe | undefined
  /** Its pieces of the files that it shares with other parts. */
  pieces?: readonly string[] | undefined
  untested: readonly string[]
  order?: OrderBasis | undefined
  pull?: (PullLink & { draft: boolean }) | undefined
  /** Only for an open pull request. */
  ci?: CiStatus | undefined
  review?: ReviewStatus | undefined
  /** Its CI fails, and that of the original and of what it stands on does not. */
  isSuspect?: boolean | undefined
  /** Missing where its reviewers are asked at once. */
  proof?: ProofView | undefined
  /** While landing is on, why it is not merged now. */
  obstacle?: Obstacle | undefined
  /** Which check, person, label or rule the obstacle is. A phrase. */
  obstacleDetail?: string | undefined
  /** For the obstacle `refused`, what the host said. */
  mergeRefusal?: { message: string; fix: string } | undefined
}

/** Another open pull request, and the uses of an old place that it adds. Lines are those of `head`. */
export interface OtherPull extends PullLink {
  head: Oid
  stragglers: Straggler[]
}

export type NextStep =
  /** Write the plan, or the parts that were left for later. */
  | { do: 'split' }
  /** A fork: a writer must name this head. */
  | { do: 'confirm-fork'; head: Oid }
  /** The original itself has been merged, so its parts are not needed. */
  | { do: 'abort' }
  /** The original has changed: split again. */
  | { do: 'update' }
  /** These have no branch: merge the base into the original, resolve the conflicts there, and split again. */
  | { do: 'resolve-in-original'; parts: string[] }
  /** Resolve the conflicts on the branches of these parts. */
  | { do: 'resolve-in-part'; parts: string[] }
  | { do: 'reopen'; parts: string[] }
  /** These were reverted: split again to open them anew. */
  | { do: 'open-again'; parts: string[] }
  /** The base has yet to show these merges. If it never does, split again. */
  | { do: 'await-base'; parts: string[] }
  /** Mend what the host refused, then ask for the status. */
  | { do: 'retry'; parts: string[] }
  | { do: 'await-queue'; parts: string[] }
  /** These are red, and the split is the likely cause. */
  | { do: 'mend'; parts: string[] }
  /** CI is proving these, and nothing else is ready for review. */
  | { do: 'await-proof'; parts: string[] }
  | { do: 'land'; parts: string[] }
  /** Landing is on, and these wait for no other part. */
  | { do: 'await-landing'; parts: string[] }
  /** Only stragglers hold up the removal. */
  | { do: 'port' }
  /** The stubs are gone and something uses the old place: restore them, or port it. */
  | { do: 'restore' }
  /** Every part has landed, but `leftOver` has not. */
  | { do: 'review-leftovers' }
  | { do: 'nothing' }

/** Plain data: all that the dashboard, the terminal and `--json` show. */
export interface SplitView {
  /** The pull request's number, or a local branch's name. */
  id: string
  /** `finished` once no part is left to land. */
  phase: 'plan' | 'active' | 'finished' | 'aborted'
  /** Only for a plan: what it was made under. */
  config?: Config
  stubbing?: Plan['stubbing']
  /** Only for a plan that starts from parts which have landed: how many. It does not list them. */
  landedParts?: number
  /** Lines to review in the original. */
  lines?: number | undefined
  baseBranch: string
  /** The base's tip. Lines of stragglers are those of this commit. */
  base: Oid
  /** The head that was split. */
  head: Oid
  /** The original's head, where that is no longer `head`. */
  newHead?: Oid | undefined
  layout: 'parallel' | 'stack'
  /** Missing for a local split. A file's address is `<repositoryUrl>/blob/<commit>/<path>#L<line>`. */
  hosted?: { repositoryUrl: string; original: PullLink } | undefined
  /** In an order that can land. */
  parts: PartView[]
  moves: Move[]
  stragglers: Straggler[]
  /** Prose that names an old place. It holds nothing back. */
  mentions?: Straggler[] | undefined
  otherPulls: OtherPull[]
  /** Stubs that a published package's entry points lead to: their outside users cannot be seen. */
  published: readonly string[]
  /** Sentences. */
  warnings: readonly string[]
  /** Once finished, the paths whose change in the original is not on the base. */
  leftOver: readonly string[]
  /** After removal, when the watch for uses of the old place ends. ISO 8601. */
  watchUntil?: string | undefined
  /** Missing until `/split land`, and once no part is open. */
  landing?: { paused: Pause | undefined } | undefined
  /** What mends have done. Sentences. */
  mends?: readonly string[] | undefined
  lookAgain?: LookAgain | undefined
  next: NextStep
}
