import { type Entry, type Oid, sameEntry } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import type { Plan } from '../plan.js'

/** Throws unless each edit starts where the last one on its path ended, and together they give the merged tree. */
export async function insistOnExact(store: ObjectStore, baseTree: Oid, plan: Plan): Promise<void> {
  const edits = plan.parts.flatMap((part) => part.commits.flatMap((commit) => commit.edits))
  const current = new Map<string, Entry | undefined>()
  for (const { path, before, after } of edits) {
    if (current.has(path) && !sameEntry(current.get(path), before))
      throw new Error(`The plan loses a change to ${path}`)
    current.set(path, after)
  }
  const tree = await store.editTree(baseTree, edits)
  if (tree !== plan.tree) throw new Error(`The parts add up to tree ${tree}, but the merge is ${plan.tree}`)
}
