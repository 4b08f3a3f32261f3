// What passes between the thread that answers webhooks and the threads that do the work.
import type { Refusal } from '../../refusal.js'
import type { Handled } from '../events/handle.js'
import type { Task } from '../events/task.js'
import type { Budget } from './budget.js'

export interface Assignment {
  installation: number
  owner: string
  repo: string
  task: Task
  /** Do not try the task, but say that it failed, quoting this. */
  reportFailure?: string
  /** Do not try the task, but refuse it with these words. */
  refuse?: Pick<Refusal, 'message' | 'fix'>
}

export type Result =
  Handled | { rateLimitedUntil: number } | { error: string; isOutage?: boolean } | { exceeded: keyof Budget }

export type ToThread = { assignment: Assignment } | { mayWrite: true }

export type Report =
  { request: { kind: 'read' | 'write'; status: number } } | { waitingUntil: number } | { ownLogin: string }

export type FromThread = Report | { wantsToWrite: true } | { result: Result }
