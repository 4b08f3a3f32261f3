import type { Refusal } from '../../refusal.js'

/** What one run of a job may use. */
export interface Budget {
  seconds: number
  /** Of its thread's heap. */
  megabytes: number
}

/**
 * The time that a job is charged: what it has spent computing, or its present silence if that is longer. Waits for
 * GitHub that end are free, since a large split may take an hour at GitHub's pace.
 */
export class Stopwatch {
  private readonly activeMs: () => number
  private readonly activeAtStart: number
  private silentSince = Date.now()

  /** `activeMs` gives the time that the job's thread has been busy so far. */
  constructor(activeMs: () => number) {
    this.activeMs = activeMs
    this.activeAtStart = activeMs()
  }

  expectNewsAfter(time: number): void {
    this.silentSince = Math.max(this.silentSince, time)
  }

  seconds(): number {
    return Math.max(this.activeMs() - this.activeAtStart, Date.now() - this.silentSince) / 1000
  }
}

/** What the user is told of a job that was stopped. */
export function overBudgetRefusal(budget: Budget, exceeded: keyof Budget): Pick<Refusal, 'message' | 'fix'> {
  const [limit, variable] =
    exceeded === 'seconds'
      ? [`${budget.seconds} seconds`, 'SPLITBOT_JOB_SECONDS']
      : [`${budget.megabytes} MB of memory`, 'SPLITBOT_JOB_MEMORY_MB']
  return {
    message: `splitbot stopped working on this pull request, because one job may use no more than ${limit}.`,
    fix: `Nothing is lost. Run \`splitbot pr\` with its URL on your own machine, or ask whoever runs splitbot to raise \`${variable}\` and repeat the command.`,
  }
}
