import { memoize, perObject } from '../../caches.js'
import { sameEntry, type Oid } from '../../git/objects.js'
import { applyChange, changeOf, pathsOf, treeOf } from '../branches/tree-change.js'
import type { Run } from '../run.js'
import type { Part } from '../state/schema.js'

interface Revision {
  /** The paths that the original changed when it was split. */
  split: ReadonlySet<string>
  /** Those that the author has changed since. */
  revised: readonly string[]
}

const revisionsOf = perObject((run: Run) => memoize((head) => compare(run, head)))

/** The part's files that the original, now at `head`, has changed since it was split. */
export async function revisedFilesOf(run: Run, part: Part, head: Oid): Promise<string[]> {
  if (head === run.state.head || !part.planned) return []
  const { split, revised } = await revisionsOf(run)(head)
  const [own, known] = [new Set(part.files), new Set(run.state.parts.flatMap(({ files }) => files))]
  // Where the base has renamed a file, the part has it under a path that the original does not.
  const followsRename = part.files.some((path) => !split.has(path))
  return revised.filter((path) => own.has(path) || (followsRename && split.has(path) && !known.has(path)))
}

/** Merging the base in, or rebasing onto it, changes files but not what the author proposes. */
async function compare(run: Run, head: Oid): Promise<Revision> {
  const { store, state, base } = run
  const [oldFork = base, newFork = base] = await Promise.all([
    run.mergeBase(base, state.head),
    run.mergeBase(base, head),
  ])
  const change = await changeOf(store, { parent: oldFork, tip: state.head })
  const carried = await applyChange(store, change, await treeOf(store, newFork))
  const now = await treeOf(store, head)
  const revised: string[] = []
  for (const path of new Set([...carried.conflicts, ...(await pathsOf(store, { from: carried.tree, to: now }))])) {
    if (!sameEntry(await store.entryAt(change.to, path), await store.entryAt(now, path))) revised.push(path)
  }
  return { split: new Set(await pathsOf(store, change)), revised }
}
