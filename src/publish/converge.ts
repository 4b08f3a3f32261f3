import { writeBranches } from './branches.js'
import { showView } from './comments.js'
import { describeSplit } from './describe.js'
import { finish, isFinished, takeDown } from './finish.js'
import { flagOldUses, reportConflicts } from './notices.js'
import { findPulls } from './observe.js'
import { isMissing } from './order.js'
import { placeParts } from './place.js'
import { writePulls } from './pulls.js'
import type { Run } from './run.js'
import { isWatching, searchBase, searchOtherPulls } from './stragglers.js'
import type { SplitView } from './view.js'

/** Makes the repository match the state, which has been observed and perhaps changed by a command. */
export async function converge(run: Run): Promise<SplitView> {
  const { host, state } = run
  if (!state.aborted) await advance(run)
  else if (run.file.isActive) await takeDown(run)

  const view = describeSplit(run)
  if (host) state.dashboard = await showView(host, { topic: 'dashboard', known: state.dashboard }, view)
  const isOver = isFinished(run) && !state.parts.some(isMissing) && view.leftOver.length === 0 && !isWatching(run)
  await run.file.save(state, { active: !state.aborted && !isOver })
  return view
}

async function advance(run: Run): Promise<void> {
  const { host, state } = run
  const added = state.parts.filter(({ pullFloor }) => pullFloor === undefined)
  if (host) await findPulls(run, host, added)
  await placeParts(run)
  await searchBase(run)
  await writeBranches(run)
  if (host) {
    await writePulls(run, host)
    await reportConflicts(run, host)
    await searchOtherPulls(run, host)
    await flagOldUses(run, host)
  }
  if (isFinished(run)) await finish(run)
}
