// What passes between the thread that answers webhooks and the threads that do the work.
import type { Handled } from '../events/handle.js'
import type { Task } from '../events/task.js'

export interface Assignment {
  installation: number
  owner: string
  repo: string
  task: Task
  /** Do not try the task, but say that it failed, quoting this. */
  reportFailure?: string
}

export type Result = Handled | { rateLimitedUntil: number } | { error: string; isOutage?: boolean }

export type ToThread = { assignment: Assignment } | { mayWrite: true }

export type Report =
  { request: { kind: 'read' | 'write'; status: number } } | { waitingUntil: number } | { ownLogin: string }

export type FromThread = Report | { wantsToWrite: true } | { result: Result }
