import { findHunks } from '../../git/line-diff.js'
import type { MergedTree } from '../../git/merge.js'
import type { Edit, Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { encodeText } from '../../git/text.js'
import { linesIn } from './file-text.js'
import { applyChange, limitedTo, reversed, type TreeChange } from './tree-change.js'

/**
 * Takes back a change to the paths, three-way. Stubs tend to stand at the end of a file, just where later work is
 * added, so lines that were only deleted come back even beside new ones, which git would call a conflict.
 */
export async function revert(store: ObjectStore, change: TreeChange, paths: string[], onto: Oid): Promise<MergedTree> {
  const undo = reversed(await limitedTo(store, change, paths))
  const merged = await applyChange(store, undo, onto)
  const edits: Edit[] = []
  const conflicts: string[] = []
  for (const path of merged.conflicts) {
    const entries = await Promise.all([undo.from, undo.to, onto].map((tree) => store.entryAt(tree, path)))
    const [without, whole, now] = await Promise.all(entries.map((entry) => linesIn(store, entry)))
    const text = without && whole && now ? reinsert(without, whole, now) : undefined
    const mode = entries[2]?.mode
    if (text === undefined || !mode) conflicts.push(path)
    else edits.push({ path, after: { mode, id: store.addBlob(encodeText(text)) } })
  }
  return { tree: await store.editTree(merged.tree, edits), conflicts }
}

/** `now`, with the lines that `whole` has and `without` lacks. Missing unless each has a place that is still there. */
function reinsert(without: string[], whole: string[], now: string[]): string | undefined {
  const later = findHunks(without, now)
  const lines = [...now]
  for (const { start, end, newStart, newEnd } of findHunks(without, whole).toReversed()) {
    if (start !== end || later.some((hunk) => hunk.start < start && start < hunk.end)) return undefined
    const above = later.findLast((hunk) => hunk.start < start)
    const at = above ? above.newEnd + start - above.end : start
    const added = whole.slice(newStart, newEnd).join('')
    const isJoined = (at > 0 && !lines[at - 1]?.endsWith('\n')) || (at < lines.length && !added.endsWith('\n'))
    if (isJoined) return undefined
    lines.splice(at, 0, added)
  }
  return lines.join('')
}
