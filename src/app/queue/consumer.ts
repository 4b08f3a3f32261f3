import { setTimeout as sleep } from 'node:timers/promises'
import type { Lease, Queue } from './queue.js'

const POLL_MS = 200

/** Nothing where the job is over; else when to run it again. */
export type Outcome = Parameters<Lease['putBack']>[0] | undefined

export interface ConsumerOptions {
  queue: Queue
  /** How many jobs run at once. One installation gets at most half of the places. */
  places: number
  leaseMs: number
  /** Once the signal is raised it must stop writing at once, since another worker may take over. */
  run: (lease: Lease, signal: AbortSignal) => Promise<Outcome>
  onError: (error: unknown) => void
}

/** Takes jobs from a queue and runs them, keeping their leases alive. */
export class Consumer {
  private readonly options: ConsumerOptions
  private readonly running = new Set<{ installation: number; abort: AbortController; done: Promise<void> }>()
  private stopping = false
  private loop: Promise<void> | undefined
  private nap = new AbortController()

  constructor(options: ConsumerOptions) {
    this.options = options
  }

  start(): void {
    this.loop = this.keepTaking()
  }

  /** Looks for a job now, not at the next poll. */
  wake(): void {
    this.nap.abort()
  }

  /** Gives running jobs some time to end, and hands the rest back to the queue. */
  async stop(graceMs: number): Promise<void> {
    this.stopping = true
    this.wake()
    await this.loop
    const timer = setTimeout(() => this.running.forEach(({ abort }) => abort.abort()), graceMs)
    await Promise.all(Array.from(this.running, ({ done }) => done))
    clearTimeout(timer)
  }

  private async keepTaking(): Promise<void> {
    const { queue, places, onError } = this.options
    while (!this.stopping) {
      this.nap = new AbortController()
      const lease = this.running.size < places && (await queue.take(this.installationsAtTheirShare()).catch(onError))
      if (lease) this.begin(lease)
      else await sleep(POLL_MS, undefined, { signal: this.nap.signal }).catch(() => {})
    }
  }

  private installationsAtTheirShare(): number[] {
    const all = Array.from(this.running, ({ installation }) => installation)
    return all.filter((one) => all.filter((other) => other === one).length >= Math.floor(this.options.places / 2))
  }

  private begin(lease: Lease): void {
    const abort = new AbortController()
    const done = this.runHolding(lease, abort)
      .catch(this.options.onError)
      .finally(() => {
        this.running.delete(entry)
        this.wake()
      })
    const entry = { installation: lease.job.installation, abort, done }
    this.running.add(entry)
  }

  private async runHolding(lease: Lease, abort: AbortController): Promise<void> {
    const { leaseMs, run, onError } = this.options
    // Where the queue does not answer, the job is stopped shortly before its lease can pass to someone else.
    const stopBeforeExpiry = (renewedAt: number): NodeJS.Timeout =>
      setTimeout(() => abort.abort(), renewedAt + leaseMs * 0.9 - Date.now()).unref()
    let expiry = stopBeforeExpiry(Date.now())
    const renew = async (): Promise<void> => {
      const askedAt = Date.now()
      if (!(await lease.renew())) return abort.abort()
      clearTimeout(expiry)
      expiry = stopBeforeExpiry(askedAt)
    }
    const renewals = setInterval(() => void renew().catch(onError), leaseMs / 4)
    let outcome: Outcome
    try {
      outcome = await run(lease, abort.signal)
    } catch (error) {
      if (!abort.signal.aborted) throw error
      outcome = { until: Date.now(), failed: false }
    } finally {
      clearInterval(renewals)
      clearTimeout(expiry)
    }
    await (outcome ? lease.putBack(outcome) : lease.finish())
  }
}
