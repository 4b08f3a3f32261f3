import { placeParts } from '../branches/place.js'
import { writeBranches } from '../branches/write.js'
import { land } from '../landing/land.js'
import { remind } from '../landing/reminders.js'

import { holdIfOriginalMerged } from '../observe/merged-original.js'
import { findPulls } from '../observe/pulls.js'
import { beginProofs } from '../proof/review-hold.js'
import { mendUnasked } from '../proof/unasked.js'
import { showView, type UnsavedRequest } from '../pulls/comments.js'
import { reportConflicts } from '../pulls/conflicts.js'
import { readDemands } from '../pulls/read-demands.js'
import { baseOnlyWorkflows } from '../pulls/workflows.js'
import { writePulls } from '../pulls/write.js'
import { orWarn, refusalOf } from '../refusals.js'
import type { Host, Run } from '../run.js'
import { isFinished, isMissing, isOpen } from '../state/parts.js'
import { recordDashboard, recordRefused } from '../state/transitions/split.js'
import { searchOtherPulls } from '../stragglers/other-pulls.js'
import { searchBase } from '../stragglers/search.js'
import { flagOldUses, isWatching } from '../stragglers/watch.js'
import { describeSplit } from '../view/describe.js'
import type { SplitView } from '../view/types.js'
import { takeDown } from './abort.js'
import { finish } from './finish.js'
import { announceMends } from './mend.js'
import { planWhatIsOwed } from './owed-plan.js'

/**
 * Makes the repository match the state, which has been observed and perhaps changed by a command. Where the host
 * refuses to store the state, that is thrown once the dashboard says so; `request` is then left on the dashboard.
 */
export async function converge(run: Run, request?: UnsavedRequest): Promise<SplitView> {
  const { host, state } = run
  if (state.aborted) await takeDown(run)
  else await advance(run)
  if (host && !state.aborted) await followUp(run, host)
  recordRefused(state, run.refused)

  const show = async (): Promise<void> => {
    if (!host) return
    const place = { topic: 'dashboard', known: state.dashboard } as const
    const left = run.unsaved || run.unplanned ? request : undefined
    await orWarn(run, 'The dashboard could not be written', async () =>
      recordDashboard(state, await showView(host, place, describeSplit(run), left)),
    )
  }
  await show()
  if (!run.unsaved) {
    run.unsaved = await refusalOf(() => run.file.save(state, { active: isActive(run) }))
    if (run.unsaved) await show()
  }
  if (run.unsaved) throw run.unsaved
  return describeSplit(run)
}

async function advance(run: Run): Promise<void> {
  const { host, state } = run
  if (await holdIfOriginalMerged(run)) return
  if (host) await planWhatIsOwed(run, host)
  do await writeParts(run)
  while (host && !run.unsaved && (await mendUnasked(run, host)))
  if (run.unsaved) return
  if (host) {
    await writePulls(run, host)
    await reportConflicts(run, host)
    await searchOtherPulls(run, host)
    await flagOldUses(run, host)
  }
  if (isFinished(state)) await finish(run)
}

async function writeParts(run: Run): Promise<void> {
  const { host, state } = run
  const added = state.parts.filter(({ pullFloor }) => pullFloor === undefined)
  if (host) await findPulls(run, host, added)
  if (host) await beginProofs(run, host)
  do {
    await placeParts(run)
    await searchBase(run)
  } while (!(await writeBranches(run)))
}

/** Acts on what CI and reviewers have said. */
async function followUp(run: Run, host: Host): Promise<void> {
  const { state } = run
  const opened = state.parts.filter((part) => isOpen(part) && host.pulls.has(part))
  if (opened.some(({ pull }) => pull?.offBase)) await baseOnlyWorkflows(run, host)
  if (opened.length > 0) host.mergeRules = await host.forge.mergeRules(state.baseBranch)
  for (const [part, pull] of host.pulls) if (isOpen(part)) await readDemands(run, host, part, pull)

  if (run.unsaved) return
  await announceMends(run, host)
  await remind(run, host)
  if (state.landing) await land(run, host, state.landing)
}

/** Whether events can still matter to the split. */
function isActive(run: Run): boolean {
  const { state, host } = run
  // An abort is over once it has closed every pull request. One that a person reopens later is theirs.
  if (state.aborted) return run.file.isActive && [...(host?.pulls.values() ?? [])].some((pull) => pull.state === 'open')
  return !isFinished(state) || state.parts.some(isMissing) || state.finished?.leftOver.length !== 0 || isWatching(run)
}
