import type { Run } from '../run.js'
import type { LookAgain } from '../view/types.js'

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
