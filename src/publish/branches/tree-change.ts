import { mergeTrees, type MergedTree } from '../../git/merge.js'
import { sameEntry, type Edit, type Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { PathClash } from '../../git/tree-cache.js'
import type { CommitRange } from '../state/schema.js'

/** A change between two trees. */
export interface TreeChange {
  from: Oid
  to: Oid
}

export async function treeOf(store: ObjectStore, commit: Oid): Promise<Oid> {
  return (await store.readCommit(commit)).tree
}

export async function changeOf(store: ObjectStore, range: CommitRange): Promise<TreeChange> {
  const [from, to] = await Promise.all([treeOf(store, range.parent), treeOf(store, range.tip)])
  return { from, to }
}

export function reversed({ from, to }: TreeChange): TreeChange {
  return { from: to, to: from }
}

export async function pathsOf(store: ObjectStore, { from, to }: TreeChange): Promise<string[]> {
  return (await store.diff(from, to)).map(({ path }) => path)
}

/** The change, as far as it concerns the paths. */
export async function limitedTo(store: ObjectStore, change: TreeChange, paths: Iterable<string>): Promise<TreeChange> {
  return { from: change.from, to: await withEntries(store, change.from, paths, change.to) }
}

/** `tree`, with the paths as `model` has them. */
export async function withEntries(store: ObjectStore, tree: Oid, paths: Iterable<string>, model: Oid): Promise<Oid> {
  const edits = Array.from(paths, async (path) => ({ path, after: await store.entryAt(model, path) }))
  return store.editTree(tree, await Promise.all(edits))
}

/** Makes the change to another tree, three-way. Conflicting paths stay as they are there. */
export async function applyChange(store: ObjectStore, change: TreeChange, onto: Oid): Promise<MergedTree> {
  if (change.from === onto) return { tree: change.to, conflicts: [] }
  // A merge reads all that differs in the other tree, which is needless where it has the files as they were.
  const edits = await store.diff(change.from, change.to)
  const found = await Promise.all(edits.map(({ path }) => store.entryAt(onto, path)))
  const untouched = edits.every(({ before }, index) => sameEntry(before, found[index]))
  const tree = untouched ? await editUnlessClash(store, onto, edits) : undefined
  return tree ? { tree, conflicts: [] } : mergeTrees(store, { ancestor: change.from, ours: onto, theirs: change.to })
}

/** As `applyChange`, but the change wins where it conflicts. For trees that are only planned against or compared. */
export async function forceChange(store: ObjectStore, change: TreeChange, onto: Oid): Promise<Oid> {
  const { tree, conflicts } = await applyChange(store, change, onto)
  return withEntries(store, tree, conflicts, change.to)
}

/** Whether the tree has the change already. */
export async function hasChange(store: ObjectStore, change: TreeChange, tree: Oid): Promise<boolean> {
  const applied = await applyChange(store, change, tree)
  return applied.tree === tree && applied.conflicts.length === 0
}

/** Missing where a path would be both a file and a folder. */
export async function editUnlessClash(store: ObjectStore, tree: Oid, edits: readonly Edit[]): Promise<Oid | undefined> {
  try {
    return await store.editTree(tree, edits)
  } catch (error) {
    if (error instanceof PathClash) return undefined
    throw error
  }
}
