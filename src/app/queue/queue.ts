import { Refusal } from '../../refusal.js'

/** Goes up, with a migration, when the release before could no longer read the stored jobs. */
export const FORMAT_VERSION = 1

/** Longer than GitHub keeps a delivery. */
export const REMEMBER_MS = 8 * 24 * 3600 * 1000

export interface Job {
  /** The jobs of a lane run one at a time, in the order in which they came. */
  lane: string
  /** Installations take turns. */
  installation: number
  /** A job is not added where one with the same body waits in its lane, since that one will do the same. */
  body: string
  /** The webhook that caused it. */
  delivery: string
}

/** The right to run the first job of a lane. Once it has run out, its methods change nothing. */
export interface Lease {
  job: Job
  /** How often the job was put back as failed. */
  failures: number
  /** How often in a row a lease on it ran out, as it does when a server dies. */
  abandoned: number
  /** False where the lease is lost. */
  renew(): Promise<boolean>
  finish(): Promise<void>
  /** The job stays first in its lane. */
  putBack(when: { until: number; failed: boolean }): Promise<void>
}

export interface Queue {
  /** Resolves once the job is safe. Of jobs with the same `once` key, only the first is ever added. */
  add(job: Job, once?: string): Promise<void>
  /** A job that is due, of none of these installations. */
  take(except: readonly number[]): Promise<Lease | undefined>
  /** Books the installation's next turn to write, and says in how many milliseconds it comes. */
  bookWrite(installation: number, intervalMs: number): Promise<number>
  /** Jobs that wait or run. It fails where the queue cannot be reached. */
  size(): Promise<number>
  close(): Promise<void>
}

export function checkFormat(found: number, where: string): void {
  if (found === FORMAT_VERSION) return
  throw new Refusal(
    `The queue in ${where} has format ${found}, and this release uses format ${FORMAT_VERSION}.`,
    'A newer release wrote it. Run that release again, or a later one.',
  )
}
