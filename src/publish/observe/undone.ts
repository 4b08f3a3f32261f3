import { perObject } from '../../caches.js'
import { findHunks } from '../../git/line-diff.js'
import { sameEntry, type Edit, type Entry } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import type { UndoneEdit } from '../../plan/index.js'
import { linesIn } from '../branches/file-text.js'
import type { Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { hasLanded } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { baseWithout, landedChange } from './reverts.js'

/** For each landed part of the plan, the edits that the base has since taken back. Work that builds on one is none. */
export const undoneEditsOf = perObject(async (run: Run): Promise<Map<Part, UndoneEdit[]>> => {
  const { store } = run
  const landed = new PartGraph(run.state.parts).parts.filter(hasLanded)
  const undone = new Map<Part, UndoneEdit[]>()
  for (const [index, part] of landed.entries()) {
    if (!part.planned) continue
    const { from, to } = await landedChange(run, part)
    const base = await baseWithout(run, part, landed.slice(index + 1))
    const edits = (await store.diff(from, to)).map(async (edit) =>
      undoneOf(store, edit, await store.entryAt(base, edit.path)),
    )
    const found = (await Promise.all(edits)).flat()
    if (found.length > 0) undone.set(part, found)
  }
  return undone
})

async function undoneOf(store: ObjectStore, edit: Edit, now: Entry | undefined): Promise<UndoneEdit[]> {
  if (sameEntry(now, edit.after)) return []
  const versions = [edit.before, edit.after, now].map(async (entry) =>
    (await linesIn(store, entry))?.map((line) => line.trim()),
  )
  const [before = [], after = [], present = []] = await Promise.all(versions)
  const [old, landed] = [new Set(before), new Set(after)]
  // An undoing takes out lines of the part, or puts back lines from before it, and brings in no new line.
  const undoings = findHunks(after, present).flatMap(({ start, end, newStart, newEnd }) => {
    const brought = present.slice(newStart, newEnd).filter(Boolean)
    const lost = after.slice(start, end).filter((line) => isTelling(line) && !old.has(line) && !present.includes(line))
    const isBack = lost.length > 0 || brought.some((line) => isTelling(line) && !landed.has(line))
    return isBack && brought.every((line) => old.has(line)) ? [lost] : []
  })
  return undoings.length > 0 || sameEntry(now, edit.before) ? [{ path: edit.path, lines: undoings.flat() }] : []
}

/** A bracket or a blank line says nothing of whose it is. */
function isTelling(line: string): boolean {
  return /[\p{L}\p{N}]/u.test(line)
}
