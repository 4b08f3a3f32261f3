import type { Run } from '../run.js'

/**
 * When a split needs another run though no event may come. `soon` is for what settles within a minute or two, which
 * even a command with no server waits for. `at` is in milliseconds since the epoch.
 */
export interface LookAgain {
  when: 'now' | 'soon' | 'later'
  at: number
}

const PERIOD_MS = { soon: 60_000, later: 600_000 }
const URGENCY = ['now', 'soon', 'later']

/** Without `at`, the time is rounded up, so that all runs within one period ask for the same further run. */
export function lookAgain(run: Run, when: LookAgain['when'], at?: number): void {
  const now = run.now.getTime()
  const wanted = { when, at: at ?? (when === 'now' ? now : (Math.floor(now / PERIOD_MS[when]) + 1) * PERIOD_MS[when]) }
  const known = run.lookAgain ?? wanted
  run.lookAgain = {
    when: URGENCY.indexOf(when) < URGENCY.indexOf(known.when) ? when : known.when,
    at: Math.min(known.at, wanted.at),
  }
}
