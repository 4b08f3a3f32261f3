import { findHunks } from '../../git/line-diff.js'
import type { Edit, Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { encodeText } from '../../git/text.js'
import type { Run } from '../run.js'
import { branchOf } from '../state/parts.js'
import type { CommitRange, Part } from '../state/schema.js'
import { linesIn } from './file-text.js'
import { applyRecipe } from './rebuild.js'
import { applyChange, changeOf, limitedTo, type TreeChange } from './tree-change.js'

/**
 * What people changed in the stubs on the branch that brought them, as far as the removal deletes those very lines.
 * A kept definition is left out: a fix to one may belong in the new code too, so that stays a conflict.
 */
export async function findStubEdits(run: Run, earlier: readonly Part[], source: CommitRange): Promise<TreeChange[]> {
  const { store } = run
  const stubs = new Set(run.state.stubs.filter(({ kept }) => kept.length === 0).map(({ path }) => path))
  const changes: TreeChange[] = []
  for (const part of earlier.filter(({ kind }) => kind === 'foundation' || kind === 'restore')) {
    const branch = branchOf(part)
    if (!branch || branch.pristine) continue
    const own = await changeOf(store, branch)
    const planned = (await applyRecipe(store, branch, own.from)).tree
    const edits = (await store.diff(planned, own.to)).filter(({ path }) => stubs.has(path))
    const paths = edits.map(({ path }) => path)
    const removed = (await applyChange(store, await limitedTo(store, await changeOf(store, source), paths), planned))
      .tree
    const undone = await Promise.all(edits.map((edit) => undoInsideStubs(store, edit, removed)))
    const from = await store.editTree(own.to, undone.flat())
    if (from !== own.to) changes.push({ from, to: own.to })
  }
  return changes
}

/** Lines added just above or below a stub may be something else, so they are not taken back. */
async function undoInsideStubs(store: ObjectStore, { path, before, after }: Edit, removed: Oid): Promise<Edit[]> {
  const remains = await store.entryAt(removed, path)
  const [planned, edited, left] = await Promise.all([before, after, remains].map((entry) => linesIn(store, entry)))
  if (!after || !planned || !edited) return []
  if (!left) return remains ? [] : [{ path, after: before }]

  const deleted = findHunks(planned, left)
  let lines = edited
  for (const { start, end, newStart, newEnd } of findHunks(planned, edited).toReversed()) {
    const margin = start === end ? 1 : 0
    if (!deleted.some((stub) => stub.start + margin <= start && end + margin <= stub.end)) continue
    lines = [...lines.slice(0, newStart), ...planned.slice(start, end), ...lines.slice(newEnd)]
  }
  return [{ path, after: { mode: after.mode, id: store.addBlob(encodeText(lines.join(''))) } }]
}
