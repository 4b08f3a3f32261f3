import type { Edit, Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import type { Plan, PlannedPart } from '../../plan/plan.js'
import { changeOf, forceChange, pathsOf, treeOf, withEntries } from '../branches/tree-change.js'
import { finalSource } from '../state/parts.js'
import type { Part } from '../state/schema.js'

/** What is still to be done of a planned part. `from` and `to` are trees, and equal where that is nothing. */
export interface Remainder {
  planned: PlannedPart
  /** Direct and indirect prerequisites. */
  needs: Set<string>
  from: Oid
  to: Oid
}

/** The plan, less what the `settled` parts have done. Throws unless the two together give exactly the plan's tree. */
export async function remainderOf(store: ObjectStore, plan: Plan, settled: readonly Part[]): Promise<Remainder[]> {
  const owners = new Map<string, Part>()
  let start = await treeOf(store, plan.base)
  for (const part of settled) {
    const change = await changeOf(store, finalSource(part))
    start = await forceChange(store, change, start)
    for (const path of await pathsOf(store, change)) owners.set(path, part)
  }
  const parts = settled.length > 0 ? await unfinishedParts(store, plan, start, owners) : plan.parts

  const remainders = new Map<string, Remainder>()
  for (const planned of parts) {
    const direct = planned.after.flatMap((name) => remainders.get(name) ?? [])
    const needs = new Set(direct.flatMap((other) => [...other.needs, other.planned.name]))
    const from =
      direct.length === 1 && direct[0]
        ? direct[0].to
        : await store.editTree(start, parts.filter(({ name }) => needs.has(name)).flatMap(editsOf))
    remainders.set(planned.name, { planned, needs, from, to: await store.editTree(from, editsOf(planned)) })
  }
  await requireExact(store, plan, start, [...remainders.values()])
  return [...remainders.values()]
}

function editsOf(part: PlannedPart): Edit[] {
  return part.commits.flatMap(({ edits }) => edits)
}

/** The planned parts without the files that are finished, and with edits that undo what the original has given up. */
async function unfinishedParts(
  store: ObjectStore,
  plan: Plan,
  start: Oid,
  owners: ReadonlyMap<string, Part>,
): Promise<PlannedPart[]> {
  const unfinished = new Map((await store.diff(start, plan.tree)).map((edit) => [edit.path, edit]))
  const isFinished = (path: string): boolean => owners.has(path) && !unfinished.has(path)
  const parts = plan.parts.map((part) => ({
    ...part,
    commits: part.commits.map(({ subject, edits }) => ({
      subject,
      edits: edits.filter(({ path }) => !isFinished(path)),
    })),
  }))

  for (const part of parts) {
    for (const { path } of editsOf(part)) unfinished.delete(path)
    for (const path of part.conflicts) unfinished.delete(path)
  }
  const undoings = new Map<PlannedPart, Edit[]>()
  for (const edit of unfinished.values()) {
    const part = partToUndo(parts, owners.get(edit.path))
    if (!undoings.get(part)?.push(edit)) undoings.set(part, [edit])
  }
  for (const [part, edits] of undoings) part.commits.push({ subject: 'Undo what the original no longer does', edits })
  const removal = parts.find(({ kind }) => kind === 'remove-stubs')
  if (removal) removal.after = parts.filter((part) => part !== removal).map(({ name }) => name)
  return parts
}

/** A caller goes back before the stubs are removed. Anything else may be in use until the end, so it goes last. */
function partToUndo(parts: PlannedPart[], owner: Part | undefined): PlannedPart {
  const group = owner?.kind === 'group' ? owner : undefined
  const name = group?.planned ?? 'remove-stubs'
  const found = parts.find((part) => part.name === name)
  if (found) return found
  const part: PlannedPart = {
    name,
    kind: group ? 'group' : 'remove-stubs',
    title: 'Undo what the original no longer does',
    after: [],
    commits: [],
    files: [],
    lines: 0,
    reviewers: [...(group?.reviewers ?? [])],
    labels: [...(group?.labels ?? [])],
    conflicts: [],
    notes: [],
    untested: [],
    movedCode: [],
  }
  parts.splice(group ? 0 : parts.length, 0, part)
  return part
}

/** In any allowed order: so no two parts may change one path unless one comes after the other. */
async function requireExact(store: ObjectStore, plan: Plan, start: Oid, parts: readonly Remainder[]): Promise<void> {
  const writers = new Map<string, string>()
  const edits: Edit[] = []
  for (const { planned, needs, from, to } of parts) {
    for (const edit of await store.diff(from, to)) {
      const earlier = writers.get(edit.path)
      if (earlier !== undefined && !needs.has(earlier)) {
        throw new Error(`The parts ${earlier} and ${planned.name} both change ${edit.path}, in no order`)
      }
      writers.set(edit.path, planned.name)
      edits.push(edit)
    }
  }
  const conflicts = parts.flatMap(({ planned }) => planned.conflicts)
  const tree = await withEntries(store, await store.editTree(start, edits), conflicts, plan.tree)
  if (tree === plan.tree) return
  const [wrong] = await store.diff(tree, plan.tree)
  throw new Error(`The parts do not add up to the original: they differ from it at ${wrong?.path}`)
}
