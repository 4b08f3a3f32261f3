import type { Oid } from '../../../git/objects.js'
import { emptyRange, joinedInto } from '../parts.js'
import type { Part, SplitState } from '../schema.js'
import { arrangeParts } from './plan.js'
import { writable } from './writable.js'

// A part is open until it has a fate:
//
//   open ──> landed    its change is on the base  <──>  reverted: it no longer is
//        ──> merged    into another part; it lands with that one
//        ──> closed    by a person or an abort; it can be reopened
//        ──> dropped   it has nothing left to change, or another part has taken over from it

export function markLanded(part: Part, commit: Oid, date: string): void {
  writable(part).fate = { is: 'landed', commit, date }
}

export function markMergedInto(part: Part, other: Part): void {
  writable(part).fate = { is: 'merged', into: other.name }
}

export function markClosed(part: Part): void {
  writable(part).fate = { is: 'closed' }
}

export function markDropped(part: Part): void {
  writable(part).fate = { is: 'dropped' }
}

export function markReverted(part: Part, commit: Oid, date: string, unseen: boolean): void {
  writable(part).fate = { is: 'reverted', commit, date, unseen: unseen || undefined }
}

export function markOutdated(part: Part): void {
  writable(part).outdated = true
}

export function markOpen(part: Part): void {
  writable(part).fate = undefined
}

/** A new part with this name takes over the change, people's commits included, and the place in the order. */
export function openAgain(state: SplitState, part: Part, name: string, note: string): void {
  const unopened = { fate: undefined, pull: undefined, pullFloor: undefined, proof: undefined }
  const again = { ...part, ...unopened, name, notes: [...part.notes, note] }
  if (part.fate?.is === 'reverted') {
    // Its old commits may be in the base's history, so they are made anew unless people added to them.
    if (part.placed?.pristine) again.placed = undefined
    writable(part).fate = { is: 'dropped', landedIn: part.fate.commit }
  } else markDropped(part)
  writable(part).source = emptyRange(part.source)
  handOver(state, part, again)
  arrangeParts(state, state.parts.toSpliced(state.parts.indexOf(part) + 1, 0, again))
}

/** `whole`, which has the change of the others by now, takes their places in the order too. */
export function markJoined(state: SplitState, whole: Part, others: readonly Part[]): void {
  for (const part of others) {
    writable(part).fate = { is: 'dropped', joinedInto: whole.name }
    writable(part).source = emptyRange(part.source)
    handOver(state, part, whole)
  }
  writable(whole).after = whole.after.filter((name) => name !== whole.name)
  arrangeParts(state, state.parts)
}

/** Whatever named the part names its successor. */
function handOver({ parts }: SplitState, part: Part, successor: Part): void {
  const { name } = successor
  for (const other of parts) {
    writable(other).after = other.after.map((earlier) => (earlier === part.name ? name : earlier))
    if (other.fate?.is === 'merged' && other.fate.into === part.name) markMergedInto(other, successor)
    if (joinedInto(other) === part.name) writable(other).fate = { is: 'dropped', joinedInto: name }
  }
}
