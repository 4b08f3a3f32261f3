import { branchOf } from '../parts.js'
import type { BranchRecord, Part } from '../schema.js'
import { writable } from './writable.js'

const MOST_EARLIER_TIPS = 50

// A branch moves in two steps, with the state saved in between: `intendMove`, then `confirmMove` or `cancelMove`.

export function intendMove(part: Part, branch: BranchRecord): void {
  writable(part).intended = succeeding(part, branch)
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
  writable(part).placed = succeeding(part, branch)
}

/** The branch, with the tips at which it has held the same change. */
function succeeding({ placed }: Part, branch: BranchRecord): BranchRecord {
  const tips = placed?.revision === branch.revision ? [...(placed.earlierTips ?? []), placed.tip] : []
  const earlierTips = tips.filter((tip) => tip !== branch.tip).slice(-MOST_EARLIER_TIPS)
  return { ...branch, earlierTips: earlierTips.length > 0 ? earlierTips : undefined }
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
