import { reach } from '../../collections.js'
import type { Edit } from '../../git/objects.js'
import type { Draft } from '../order/draft.js'
import type { Slot } from '../order/placement.js'
import { editsOf } from '../parts/assemble.js'

/** A part's branch: the base, its prerequisites and itself. */
export interface State {
  slot: Slot
  inherited: Edit[]
  own: Edit[]
}

/** The state of each part that no conflict holds back, in landing order. */
export function statesOf(draft: Draft, slots: readonly Slot[]): State[] {
  const afterOf = new Map(slots.map(({ name, after }) => [name, after]))
  const edits = new Map(slots.map((slot) => [slot.name, editsOf(draft, slot)]))
  const isClean = ({ path }: Edit): boolean => !draft.change.files.get(path)?.conflict
  return slots.flatMap((slot) => {
    const needed = reach(slot.after, (name) => afterOf.get(name) ?? [])
    const inherited = slots.flatMap(({ name }) => (needed.has(name) ? (edits.get(name) ?? []) : []))
    const own = edits.get(slot.name) ?? []
    return inherited.every(isClean) && own.every(isClean) ? [{ slot, inherited, own }] : []
  })
}
