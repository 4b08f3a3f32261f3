import { findLostNeeds } from '../../plan/index.js'
import { applyChange, changeOf } from '../branches/tree-change.js'
import { undoneEditsOf } from '../observe/undone.js'
import type { Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import type { Part } from '../state/schema.js'

/** The files and names that the part relies on, and that the base has lost. */
export async function lostNeedsOf(run: Run, part: Part): Promise<string[]> {
  const { store } = run
  const { placed } = part
  if (!placed) return []
  const prerequisites = new PartGraph(run.state.parts).prerequisites(part)
  const undoneEdits = await undoneEditsOf(run)
  const context = {
    store,
    merged: (await applyChange(store, await changeOf(store, placed), await run.baseTree())).tree,
    beneath: new Set(prerequisites.flatMap(({ files }) => files)),
    // A caller that has gone back to the old place holds up the removal as a straggler.
    undone: part.kind === 'remove-stubs' ? [] : prerequisites.flatMap((other) => undoneEdits.get(other) ?? []),
  }
  const lostSince = async (range: typeof placed.source): Promise<string[]> => {
    const { from, to } = await changeOf(store, range)
    return findLostNeeds({ ...context, start: from, intended: to })
  }
  // The branch may have been restacked onto the base that lacks something, so the plan says what the part needs.
  const planned = await lostSince(placed.source)
  return planned.length > 0 || placed.pristine ? planned : lostSince(placed)
}
