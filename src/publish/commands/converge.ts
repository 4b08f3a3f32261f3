import { placeParts } from '../branches/place.js'
import { writeBranches } from '../branches/write.js'
import { holdIfOriginalMerged } from '../observe/merged-original.js'
import { findPulls } from '../observe/pulls.js'
import { showView } from '../pulls/comments.js'
import { reportConflicts } from '../pulls/conflicts.js'
import { writePulls } from '../pulls/write.js'
import type { Run } from '../run.js'
import { isFinished, isMissing } from '../state/parts.js'
import { recordDashboard } from '../state/transitions/split.js'
import { searchOtherPulls } from '../stragglers/other-pulls.js'
import { searchBase } from '../stragglers/search.js'
import { flagOldUses, isWatching } from '../stragglers/watch.js'
import { describeSplit } from '../view/describe.js'
import type { SplitView } from '../view/types.js'
import { takeDown } from './abort.js'
import { finish } from './finish.js'

/** Makes the repository match the state, which has been observed and perhaps changed by a command. */
export async function converge(run: Run): Promise<SplitView> {
  const { host, state } = run
  if (!state.aborted) await advance(run)
  else if (run.file.isActive) await takeDown(run)

  const view = describeSplit(run)
  if (host) recordDashboard(state, await showView(host, { topic: 'dashboard', known: state.dashboard }, view))
  const isOver = isFinished(state) && !state.parts.some(isMissing) && view.leftOver.length === 0 && !isWatching(run)
  await run.file.save(state, { active: !state.aborted && !isOver })
  return view
}

async function advance(run: Run): Promise<void> {
  const { host, state } = run
  const added = state.parts.filter(({ pullFloor }) => pullFloor === undefined)
  if (host) await findPulls(run, host, added)
  if (await holdIfOriginalMerged(run)) return
  await placeParts(run)
  await searchBase(run)
  await writeBranches(run)
  if (host) {
    await writePulls(run, host)
    await reportConflicts(run, host)
    await searchOtherPulls(run, host)
    await flagOldUses(run, host)
  }
  if (isFinished(state)) await finish(run)
}
