import type { Oid } from '../git/objects.js'
import type { Guide, Move, MovedCode, OrderBasis, PartKind, Straggler } from '../plan/plan.js'
import type { Pause } from './state/schema.js'
import type { SplitView } from './view/types.js'

/** What a part's pull request says. It holds nothing that changes as parts land, so it is seldom rewritten. */
export interface PartBrief {
  name: string
  kind: PartKind
  /** The conventional type or ticket id that goes before the title, to the letter. */
  titlePrefix?: string | undefined
  title: string
  /** Why the part exists and what it changes. Plain text. */
  body?: string | undefined
  /** The original's number. */
  original: number
  /** Markdown, as its author wrote it. */
  originalDescription?: string | undefined
  /** Direct prerequisites, with their pull requests' numbers. */
  after: { name: string; title: string; pull?: number | undefined }[]
  files: readonly string[]
  lines: number
  notes: readonly string[]
  /** What has been done unasked about its failures. Sentences. */
  mends?: readonly string[] | undefined
  guide?: Guide | undefined
  untested: readonly string[]
  order?: OrderBasis | undefined
  movedCode: MovedCode[]
  moves: Move[]
  published: readonly string[]
  /** What the original closes, as `#12` or `owner/repo#12`, safe in Markdown. Empty but for the last part. */
  closes: readonly string[]
  /** What its `BREAKING CHANGE:` footers say. */
  breakingNotes?: readonly string[] | undefined
}

/** Starts the title of a part that must not land yet, where the repository has no drafts. */
export const BLOCKED_MARK = '[Do not merge yet] '

/** Why a part must not land yet. With both lists empty, it may. */
export interface Gate {
  waitsFor: { name: string; pull?: number | undefined }[]
  stragglers: Straggler[]
}

/** A use of an old place, and the new place where that is known. */
export interface OldUse extends Straggler {
  now?: string | undefined
}

export type Notice =
  /** On a part whose branch could not be updated. Nothing was overwritten. */
  | { about: 'conflict'; part: string; branch: string; target: string; paths: readonly string[] }
  /** After removal: on the pull request that adds the uses, or on the original for a push. Lines are of `commit`. */
  | { about: 'old-place'; source: 'pull-request' | 'push'; original: number; commit: Oid; uses: OldUse[] }
  /**
   * On the original, when every part has landed. With nothing left over, it is then closed. Of what the original
   * would close, `unclosed` was named by no part, and `stillOpen` was named in vain.
   */
  | { about: 'finished'; leftOver: readonly string[]; unclosed?: readonly string[]; stillOpen?: readonly string[] }
  /** On the original, when landing has paused itself. */
  | { about: 'paused'; pause: Pause }
  /** On a part. Logins, and teams as `org/slug`. */
  | { about: 'reminder'; reviewers: readonly string[] }
  /** On the original. Sentences. */
  | { about: 'mended'; told: readonly string[] }
  /** Above the dashboard, while the host's rate limit holds up the work. ISO 8601. */
  | { about: 'rate-limit'; until: string }
  /** In place of that, where the work ended with no dashboard to show. */
  | { about: 'rate-limit-over' }

/**
 * The Markdown that publishing posts. The same input must give the same text, or every run would write. A text may
 * take 65,000 characters, a title 256. Hidden markers are added by the caller.
 */
export interface Wording {
  /** Also for a plan, and for a fork's plan that waits for a writer. */
  dashboard(view: SplitView): string
  /** Plain text. `blocked` asks for `BLOCKED_MARK`. */
  partTitle(part: PartBrief, blocked: boolean): string
  partDescription(part: PartBrief): string
  check(gate: Gate): { title: string; summary: string }
  notice(notice: Notice, repositoryUrl: string): string
}
