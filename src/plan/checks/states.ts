import { reach } from '../../collections.js'
import { type Edit, sameEntry } from '../../git/objects.js'
import type { Draft } from '../draft.js'
import { piecesOf } from '../partition/partition.js'
import type { Slot } from '../parts/slots.js'
import type { Piece } from '../pieces/piece.js'

/** A part's branch: the base, its prerequisites and itself. */
export interface State {
  slot: Slot
  /** The slots that land before it, directly or not. */
  needs: Slot[]
  inherited: Edit[]
  /** Those of conflicting files included. */
  own: Edit[]
  /** A conflict in it, or in a prerequisite, holds it back. */
  isHeld: boolean
}

/** Where the last part also has pieces of a stub's file, it takes that file to its end in one edit. */
function withFinishing(edits: readonly Edit[], finishing: readonly Edit[]): Edit[] {
  const all = new Map(edits.map((edit) => [edit.path, edit]))
  for (const edit of finishing) all.set(edit.path, { ...(all.get(edit.path) ?? edit), after: edit.after })
  return [...all.values()].sort((a, b) => (a.path < b.path ? -1 : 1))
}

/** The state of each part, in landing order. A part that would change nothing is left out. */
export async function statesOf({ change, pieces, finishing }: Draft, slots: readonly Slot[]): Promise<State[]> {
  const isClean = ({ path }: Edit): boolean => !change.files.get(path)?.conflict
  const states = new Map<string, State>()
  const afterOf = new Map(slots.map(({ name, after }) => [name, after]))
  const landed = new Set<Piece>()
  for (const planned of slots) {
    // Parts that share a file form a chain, so what is listed earlier of a file has landed earlier too.
    const edits = await pieces.edits(piecesOf(planned), landed)
    for (const piece of piecesOf(planned)) landed.add(piece)
    const own = withFinishing(edits, planned.kind === 'remove-stubs' ? finishing : []).filter(
      (edit) => !sameEntry(edit.before, edit.after) || !isClean(edit),
    )
    if (!own.length) continue
    const direct = reach(planned.after, (name) => (states.has(name) ? [] : (afterOf.get(name) ?? [])))
    const needed = reach(planned.after, (name) => afterOf.get(name) ?? [])
    const needs = slots.filter(({ name }) => needed.has(name))
    const inherited = needs.flatMap(({ name }) => states.get(name)?.own ?? [])
    const slot = { ...planned, after: [...direct].filter((name) => states.has(name)) }
    states.set(slot.name, { slot, needs, inherited, own, isHeld: !inherited.every(isClean) || !own.every(isClean) })
  }
  return [...states.values()]
}
