import type { Oid } from '../../git/objects.js'
import {
  changeOf,
  forceChange,
  hasChange,
  limitedTo,
  pathsOf,
  reversed,
  type TreeChange,
} from '../branches/tree-change.js'
import type { Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { finalSource, hasLanded, isOpen } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { markLanded, markReverted } from '../state/transitions/fate.js'
import { recordSeenBase } from '../state/transitions/split.js'

/**
 * A part counts as landed only while the base has not lost its change: to a revert, to a force push, or because the
 * host shows an old tip. Only the parts that have just landed, or whose files have changed since `seen`, are looked at.
 */
export async function observeReverts(run: Run, seen: Oid | undefined, justLanded: readonly Part[]): Promise<void> {
  const { state } = run
  const parts = new PartGraph(state.parts).parts.filter((part) => hasLanded(part) || part.fate?.is === 'reverted')
  if (parts.length === 0) return
  const changed = seen ? await run.changedSince(seen) : undefined
  const suspects = parts.filter(
    (part) => !changed || justLanded.includes(part) || isUnseen(part) || part.files.some((path) => changed.has(path)),
  )
  for (const part of suspects.toReversed()) await judge(run, part, parts.slice(parts.indexOf(part) + 1))
  // Most pushes to the base concern no part, and are not worth saving the state for.
  if (suspects.some((part) => !isUnseen(part)) || !seen || !(await run.contains(run.base, seen)))
    recordSeenBase(state, run.base)
}

function isUnseen({ fate }: Part): boolean {
  return fate?.is === 'reverted' && fate.unseen === true
}

async function judge(run: Run, part: Part, later: readonly Part[]): Promise<void> {
  const { store, state } = run
  const { fate } = part
  if (fate?.is !== 'landed' && fate?.is !== 'reverted') return
  // Reverting a removal by hand only does what an open `restore` is there to do.
  if (part.kind === 'remove-stubs' && state.parts.some((other) => other.kind === 'restore' && isOpen(other))) return
  const change = await landedChange(run, part)
  if (change.from === change.to) return

  const tree = await baseWithout(run, part, later)
  const isInHistory = await run.contains(run.base, fate.commit)
  // Later work may rewrite a landed change, so it takes a whole revert to lose one, and the whole change to get it back.
  const isThere =
    isInHistory && (fate.is === 'landed' || fate.unseen)
      ? !(await hasChange(store, reversed(change), tree))
      : await hasChange(store, change, tree)
  if (isThere) markLanded(part, isInHistory ? fate.commit : run.base, fate.date)
  else markReverted(part, fate.commit, fate.date, !isInHistory)
}

/** The base, less the later parts that share a file with this one: a removal takes the stubs back by design. */
export async function baseWithout(run: Run, part: Part, later: readonly Part[]): Promise<Oid> {
  const files = new Set(part.files)
  let tree = await run.baseTree()
  for (const other of later.filter(hasLanded).toReversed()) {
    if (other.files.some((path) => files.has(path)))
      tree = await forceChange(run.store, reversed(await landedChange(run, other)), tree)
  }
  return tree
}

/** Without the files that only people's commits changed, since a revert may spare those. */
export async function landedChange({ store }: Run, part: Part): Promise<TreeChange> {
  const planned = await changeOf(store, finalSource(part))
  if (!part.placed) return planned
  const change = await changeOf(store, part.placed)
  return part.placed.pristine ? change : limitedTo(store, change, await pathsOf(store, planned))
}
