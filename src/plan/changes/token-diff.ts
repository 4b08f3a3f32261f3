import { diffArrays } from 'diff/lib/diff/array.js'
import { findHunks } from '../../git/line-diff.js'

/** `before[removed.start, removed.end)` became `after[added.start, added.end)`. */
export interface Hunk {
  removed: { start: number; end: number }
  added: { start: number; end: number }
}

export type SameWord = (before: string, after: string) => boolean

export function areSame(before: readonly string[], after: readonly string[], same: SameWord): boolean {
  return before.length === after.length && before.every((word, at) => same(word, after[at] ?? ''))
}

/** The search for the shortest diff takes time that grows with the square of this. */
const MAX_EDIT_LENGTH = 120

/** The shortest diff within a hunk. Missing where that is too long to search for. */
function refine(before: readonly string[], after: readonly string[], hunk: Hunk, same: SameWord): Hunk[] | undefined {
  let [{ start: old, end: oldEnd }, { start: next, end: nextEnd }] = [hunk.removed, hunk.added]
  const isOpen = (): boolean => old < oldEnd && next < nextEnd
  while (isOpen() && same(before[old] ?? '', after[next] ?? '')) [old, next] = [old + 1, next + 1]
  while (isOpen() && same(before[oldEnd - 1] ?? '', after[nextEnd - 1] ?? ''))
    [oldEnd, nextEnd] = [oldEnd - 1, nextEnd - 1]
  if (old === oldEnd && next === nextEnd) return []
  if (!isOpen()) return [{ removed: { start: old, end: oldEnd }, added: { start: next, end: nextEnd } }]

  const options = { comparator: same, maxEditLength: MAX_EDIT_LENGTH }
  const runs = diffArrays(before.slice(old, oldEnd), after.slice(next, nextEnd), options)
  const hunks: Hunk[] = []
  let open: Hunk | undefined
  for (const run of runs ?? []) {
    if (!run.added && !run.removed) open = undefined
    else if (!open) hunks.push((open = { removed: { start: old, end: old }, added: { start: next, end: next } }))
    if (!run.added) old += run.count
    if (!run.removed) next += run.count
    if (open) [open.removed.end, open.added.end] = [old, next]
  }
  return runs && hunks
}

/** A long diff is first cut at the rare tokens that both sides have. */
export function diffTokens(before: readonly string[], after: readonly string[], same: SameWord = Object.is): Hunk[] {
  const whole = { removed: { start: 0, end: before.length }, added: { start: 0, end: after.length } }
  return (
    refine(before, after, whole, same) ??
    findHunks(before, after).flatMap(({ start, end, newStart, newEnd }) => {
      const hunk = { removed: { start, end }, added: { start: newStart, end: newEnd } }
      return refine(before, after, hunk, same) ?? hunk
    })
  )
}

/** Tokens, with the index of the first one of each line. */
export interface Lines {
  words: readonly string[]
  starts: readonly number[]
}

const sizeOf = (hunks: readonly Hunk[]): number =>
  hunks.reduce((sum, { removed, added }) => sum + removed.end - removed.start + added.end - added.start, 0)

/**
 * Of two diffs that are as short, the one that leaves whole lines alone. Tokens alone may take a line that is added
 * above a similar one for an edit of that.
 */
export function diffLines(before: Lines, after: Lines, same: SameWord): Hunk[] {
  const shortest = diffTokens(before.words, after.words, same)
  if (!shortest.length) return shortest
  const textsOf = ({ words, starts }: Lines): string[] =>
    starts.map((start, at) => words.slice(start, starts[at + 1]).join(' '))
  const rangeOf = ({ words, starts }: Lines, start: number, end: number): Hunk['added'] => ({
    start: starts[start] ?? words.length,
    end: starts[end] ?? words.length,
  })
  const byLine = findHunks(textsOf(before), textsOf(after)).flatMap(({ start, end, newStart, newEnd }) => {
    const hunk = { removed: rangeOf(before, start, end), added: rangeOf(after, newStart, newEnd) }
    return refine(before.words, after.words, hunk, same) ?? hunk
  })
  return sizeOf(byLine) <= sizeOf(shortest) ? byLine : shortest
}
