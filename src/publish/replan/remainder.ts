import type { Edit, Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import type { Plan, PlannedPart } from '../../plan/plan.js'
import { withEntries } from '../branches/tree-change.js'

/** A planned part, as the change between two trees. */
export interface Remainder {
  planned: PlannedPart
  /** Direct and indirect prerequisites. */
  needs: Set<string>
  from: Oid
  to: Oid
}

/** The parts of a plan that begins at the tree `start`. Throws unless they give exactly the plan's tree. */
export async function remainderOf(store: ObjectStore, plan: Plan, start: Oid): Promise<Remainder[]> {
  const { parts } = plan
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
