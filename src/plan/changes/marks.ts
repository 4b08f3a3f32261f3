import type { Tokens } from '../../languages/kit/tokens.js'
import type { Span } from '../../languages/spans.js'
import type { Side } from './change.js'
import type { Hunk } from './token-diff.js'
import type { Excerpt } from './tokens.js'

/** Marks the changed tokens and the rest of their lines. */
function markLines({ text, words, offsets }: Excerpt, ranges: readonly Span[]): boolean[] {
  const marks = offsets.map(() => false)
  const sharesLine = (at: number): boolean => !text.slice(offsets[at - 1], offsets[at]).includes('\n')
  for (let { start, end } of ranges.filter((range) => range.start < range.end)) {
    // The last item of a list is read without its comma, which it gains when another follows.
    if (words[start] === ',' && start + 1 < end && !sharesLine(start + 1)) start++
    while (start > 0 && !marks[start - 1] && sharesLine(start)) start--
    while (end < marks.length && !marks[end] && sharesLine(end)) end++
    marks.fill(true, start, end)
  }
  return marks
}

/** For each token, whether it is on a line that changes. A token that is marked on one side is marked on both. */
export function markChanges(old: Excerpt, next: Excerpt, hunks: readonly Hunk[]): Record<Side, boolean[]> {
  const before = markLines(
    old,
    hunks.map(({ removed }) => removed),
  )
  const after = markLines(
    next,
    hunks.map(({ added }) => added),
  )
  let [from, to] = [0, 0]
  const shareUntil = (end: number): void => {
    for (; from < end; from++, to++) before[from] = after[to] = Boolean(before[from]) || Boolean(after[to])
  }
  for (const { removed, added } of hunks) {
    shareUntil(removed.start)
    ;[from, to] = [removed.end, added.end]
  }
  shareUntil(before.length)
  return { before, after }
}

/** The marked words, and those that name a call whose arguments change in one of the ranges. */
export function touchedWords({ words }: Tokens, marks: readonly boolean[], ranges: readonly Span[]): Set<string> {
  const touched = new Set<string>()
  const starts = new Set(ranges.map(({ start }) => start))
  const callees: string[] = []
  words.forEach((word, at) => {
    if (marks[at]) touched.add(word)
    if (starts.has(at)) for (const callee of callees) touched.add(callee)
    if (word === '(') callees.push(words[at - 1] ?? '')
    else if (word === ')') callees.pop()
  })
  return touched
}
