import { partBranch } from '../names.js'
import type { Run } from '../run.js'
import { isUnsettled } from '../state/parts.js'
import { adoptTip, settleIntent } from './branch-tips.js'
import { observeLocalLandings } from './local-landings.js'
import { findPulls, observePulls } from './pulls.js'

/** Brings the state up to date with the branches and pull requests. No event is trusted to say what happened. */
export async function observe(run: Run): Promise<void> {
  await run.readBranches()
  const { host, state } = run
  if (host) {
    await findPulls(run, host, state.parts)
    // A merge since the first reading must be in the base that the other parts are moved to.
    if (state.parts.some((part) => isUnsettled(part) && host.pulls.get(part)?.state === 'merged')) {
      await run.readBranches()
    }
  }
  for (const part of state.parts.filter(isUnsettled)) {
    const pull = host?.pulls.get(part)
    const tip = pull?.state === 'merged' ? pull.head : run.branches.get(partBranch(run.id, part))
    await settleIntent(run, part, tip)
    if (tip) await adoptTip(run, part, tip)
  }
  if (host) await observePulls(run, host)
  else await observeLocalLandings(run)
}
