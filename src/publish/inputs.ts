import type { Config } from '../config/config.js'
import type { Oid } from '../git/objects.js'
import type { ObjectStore } from '../git/store.js'
import type { Plan } from '../plan/plan.js'
import type { Forge } from './forge.js'
import type { Wording } from './wording.js'

export type InTurn = <T>(edit: () => Promise<T>) => Promise<T>

/** The split of a pull request. */
export interface HostedSplit {
  store: ObjectStore
  forge: Forge
  wording: Wording
  /** The original's number. */
  number: number
  /** Runs an edit of the dashboard once no other is under way. For where a `WaitNotice` edits it too. */
  inTurn?: InTurn | undefined
  /** The clock, for tests. */
  now?: (() => Date) | undefined
}

/** The split of a local branch. */
export interface LocalSplit {
  store: ObjectStore
  /** The head's branch name, else its short id. */
  id: string
  /** The base as the user names it, and its tip now. */
  baseBranch: string
  base: Oid
  /** The original's tip now; missing where its branch is gone. */
  head?: Oid | undefined
  /** Branches that a work tree has checked out. They are never moved or deleted. */
  checkedOut?: readonly string[] | undefined
  now?: (() => Date) | undefined
}

export interface HostedRequest {
  /** The command's whole comment, which may hold a configuration block. */
  comment?: string | undefined
  /** The head that the writer named, as in `/split <sha>`. */
  sha?: string | undefined
  /** The local plan that `submit` is to open. */
  submitted?: Plan | undefined
}

export interface LocalRequest {
  head: Oid
  config: Config
  /** One from `planLocal`, perhaps mended. A commit's `subject` may go on, after a blank line, with a body. */
  plan?: Plan | undefined
  /** For `planLocal`: a move to make first, as its pieces and then the part. */
  move?: readonly string[] | undefined
  /** Write only these parts, and those written before. The rest stay `planned` until a later `splitLocal`. */
  only?: readonly string[] | undefined
}

/** What happened in a repository. */
export type RepositoryEvent =
  /** A branch was pushed, made or deleted, or, with `isCi`, CI reported on it. */
  | { branch: string; isCi?: true }
  /** A pull request was opened, pushed to, retargeted, closed or reopened; or, with `isOpinion`, reviewed or labelled. */
  | { pull: { number: number; headBranch: string; baseBranch: string }; isOpinion?: true }

export interface KnownSplit {
  id: string
  baseBranch: string
  head: Oid
  aborted: boolean
  /** No part is left to land. */
  finished: boolean
}
