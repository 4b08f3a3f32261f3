import { branchOf } from '../parts.js'
import type { BranchRecord, Part } from '../schema.js'
import { writable } from './writable.js'

// A branch moves in two steps, with the state saved in between: `intendMove`, then `confirmMove` or `cancelMove`.

export function intendMove(part: Part, branch: BranchRecord): void {
  writable(part).intended = branch
}

export function confirmMove(part: Part): void {
  writable(part).placed = branchOf(part)
  writable(part).intended = undefined
}

export function cancelMove(part: Part): void {
  writable(part).intended = undefined
}

/** For a branch that is there already. */
export function recordBranch(part: Part, branch: BranchRecord): void {
  writable(part).placed = branch
}

/** What the branch changes, where that is no longer just what was planned. */
export function recordSize(part: Part, files: readonly string[], lines = part.lines): void {
  writable(part).files = files
  writable(part).lines = lines
}

export function addNotes(part: Part, notes: readonly string[]): void {
  writable(part).notes = [...new Set([...part.notes, ...notes])]
}

/** Whether the branch is left for a later run. */
export function setDeferred(part: Part, deferred: boolean): void {
  writable(part).deferred = deferred || undefined
}
