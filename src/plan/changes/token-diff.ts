import { diffArrays } from 'diff'

/** `before[removed.start, removed.end)` became `after[added.start, added.end)`. */
export interface Hunk {
  removed: { start: number; end: number }
  added: { start: number; end: number }
}

export type SameWord = (before: string, after: string) => boolean

/** Past this, the search is too slow and the middle of the file counts as one hunk. */
const MAX_EDIT_LENGTH = 1500

export function diffTokens(before: readonly string[], after: readonly string[], same?: SameWord): Hunk[] {
  const equal: SameWord = same ?? ((a, b) => a === b)
  let start = 0
  let beforeEnd = before.length
  let afterEnd = after.length
  while (start < beforeEnd && start < afterEnd && equal(before[start] ?? '', after[start] ?? '')) start++
  while (start < beforeEnd && start < afterEnd && equal(before[beforeEnd - 1] ?? '', after[afterEnd - 1] ?? '')) {
    beforeEnd--
    afterEnd--
  }
  if (start === beforeEnd && start === afterEnd) return []

  const whole = [{ removed: { start, end: beforeEnd }, added: { start, end: afterEnd } }]
  if (start === beforeEnd || start === afterEnd) return whole
  const runs = diffArrays(before.slice(start, beforeEnd), after.slice(start, afterEnd), {
    comparator: equal,
    maxEditLength: MAX_EDIT_LENGTH,
  })
  if (!runs) return whole

  const hunks: Hunk[] = []
  let [old, next] = [start, start]
  let open: Hunk | undefined
  for (const run of runs) {
    if (!run.added && !run.removed) open = undefined
    else if (!open) hunks.push((open = { removed: { start: old, end: old }, added: { start: next, end: next } }))
    if (!run.added) old += run.count
    if (!run.removed) next += run.count
    if (open) [open.removed.end, open.added.end] = [old, next]
  }
  return hunks
}
