import { partBranch } from '../names.js'
import type { Run } from '../run.js'
import { hasLanded, isBehindPlan, isUnsettled } from '../state/parts.js'
import { markOutdated } from '../state/transitions/fate.js'
import { adoptTip, settleIntent } from './branch-tips.js'
import { readUntilConsistent } from './lag.js'
import { observeLocalLandings } from './local-landings.js'
import { observePulls } from './pulls.js'
import { observeReverts } from './reverts.js'

/** Brings the state up to date with the branches and pull requests. No event is trusted to say what happened. */
export async function observe(run: Run): Promise<void> {
  const { host, state } = run
  if (host) await readUntilConsistent(run, host)
  else await run.readBranches()
  const { seenBase } = state
  const unsettled = state.parts.filter(isUnsettled)
  for (const part of unsettled) {
    const pull = host?.pulls.get(part)
    const tip = pull?.state === 'merged' ? pull.head : run.branches.get(partBranch(run.id, part))
    await settleIntent(run, part, tip)
    if (tip) await adoptTip(run, part, tip)
  }
  const notLanded = state.parts.filter((part) => !hasLanded(part))
  if (host) await observePulls(run, host)
  else await observeLocalLandings(run)
  for (const part of unsettled) {
    if (part.planned && (hasLanded(part) || part.fate?.is === 'merged') && isBehindPlan(part)) markOutdated(part)
  }
  await observeReverts(run, seenBase, notLanded.filter(hasLanded))
}
