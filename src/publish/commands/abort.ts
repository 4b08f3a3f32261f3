import { deleteOwnBranches, holdsPersonsWork, isAsPlaced } from '../branches/delete.js'
import { partBranch } from '../names.js'
import { closePull } from '../pulls/write.js'
import type { Run } from '../run.js'
import { hasLanded, isOpen, isUnsettled } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { markClosed } from '../state/transitions/fate.js'
import { markResumed } from '../state/transitions/split.js'
import { landedRemoval } from '../stragglers/search.js'

/** Closes the unmerged parts and deletes the branches, but for those with a person's commits. */
export async function takeDown(run: Run): Promise<void> {
  const { host, state } = run
  // Once the abort is over, only a deletion that the host refused is left to try again.
  if (!run.file.isActive && !state.refused) return
  for (const part of state.parts.toReversed()) {
    if (!host?.pulls.has(part) || !run.file.isActive) continue
    await closePull(run, host, part)
    if (isOpen(part)) markClosed(part)
  }
  await deleteOwnBranches(run, async (part, branch) => {
    if (host?.pulls.get(part)?.state === 'open') return true
    const isOnBase = hasLanded(part) && (await isAsPlaced(run, part))
    return !isOnBase && holdsPersonsWork(run, branch)
  })
}

/** After an abort, leaves only what a new plan must build on: parts that landed, and branches that were kept. */
export function resume(run: Run): void {
  const { state } = run
  const hasBranch = (part: Part): boolean => !!part.placed && run.branches.has(partBranch(run.id, part))
  const stays = (part: Part): boolean => {
    const { fate } = part
    // No plan would make the removal again that follows a restore.
    if (part.kind === 'remove-stubs' && !part.planned && fate?.is !== 'dropped' && !landedRemoval(run)) return true
    if (fate?.is === 'merged') return state.parts.some((other) => other.name === fate.into && stays(other))
    if (fate?.is === 'dropped') return fate.landedIn !== undefined
    return hasLanded(part) || fate?.is === 'reverted' || hasBranch(part)
  }
  const parts = state.parts.filter(stays)
  for (const part of parts.filter(isUnsettled)) run.host?.pulls.delete(part)
  markResumed(state, parts)
}
