import type { RepositoryEvent } from '../../publish/index.js'
import type { Command } from './command.js'

export interface Comment {
  id: number
  body: string
  author: string
}

/** Works out quickly what there is to do, and touches no split. */
export type Triage =
  { kind: 'comment'; number: number; comment: Comment } | { kind: 'event'; event: RepositoryEvent; sender: string }

/** Work on one pull request. No two of these may run at once for the same number. */
export type Work =
  | { kind: 'command'; number: number; command: Command; comment: Comment }
  /** `afterCi` marks news that comes in bursts, and can wait for more. */
  | { kind: 'reconcile'; number: number; afterCi?: true }
  | { kind: 'check-config'; number: number }

/** Plain data, kept in the queue between releases: see `FORMAT_VERSION`. Every task is safe to repeat. */
export type Task = Triage | Work
