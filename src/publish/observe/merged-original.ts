import { changeOf, hasChange, reversed } from '../branches/tree-change.js'
import type { Run } from '../run.js'
import { isOpen } from '../state/parts.js'
import { markLanded } from '../state/transitions/fate.js'
import { markOriginalReverted } from '../state/transitions/split.js'

/**
 * Where the original itself has been merged, its parts could only conflict with the base, or bring the stubs back.
 * Holds them and says so, unless the base has the change of each: then they have landed.
 */
export async function holdIfOriginalMerged(run: Run): Promise<boolean> {
  const { store, state } = run
  if (!(await hasMergedOriginal(run))) return false
  const open = state.parts.filter(isOpen)
  const base = await run.baseTree()
  const landings = open.map(async ({ placed }) => placed && hasChange(store, await changeOf(store, placed), base))
  const haveLanded = (await Promise.all(landings)).every(Boolean)
  for (const part of open) {
    if (haveLanded) markLanded(part, run.base, run.now.toISOString())
    else run.held.set(part, { by: 'merged-original' })
  }
  return !haveLanded
}

/** Reverting that merge makes the parts good again. That is remembered, since their landings bring the change back. */
export async function hasMergedOriginal(run: Run): Promise<boolean> {
  const { store, state } = run
  const tip = run.host?.original.baseBranch === state.baseBranch ? run.host.original.mergeCommit : undefined
  if (!tip || state.originalReverted) return false
  const parent = (await store.readCommit(tip)).parents[0] ?? tip
  const undo = reversed(await changeOf(store, { parent, tip }))
  const isReverted = (await run.contains(run.base, tip)) && (await hasChange(store, undo, await run.baseTree()))
  if (isReverted) markOriginalReverted(state)
  return !isReverted
}
