import { diffArrays } from 'diff/lib/diff/array.js'

/** The search for the shortest diff takes time that grows with the square of this. */
const MAX_EDIT_LENGTH = 400

/** Lines with their terminators, so that joining them gives the text back. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? []
}

/** Lines added plus lines removed. Where very many lines changed places, the count may be too low. */
export function countChangedLines(before: string, after: string): number {
  if (before === after) return 0
  const [oldLines, newLines] = withoutCommonEnds(before, after).map(splitLines) as [string[], string[]]
  const [oldSet, newSet] = [new Set(oldLines), new Set(newLines)]
  const oldShared = oldLines.filter((line) => newSet.has(line))
  const newShared = newLines.filter((line) => oldSet.has(line))
  return oldLines.length + newLines.length - 2 * countKeptLines(oldShared, newShared)
}

/** Two texts without the whole lines that both start with, and those that both end with. */
export function withoutCommonEnds(a: string, b: string): [string, string] {
  const shorter = Math.min(a.length, b.length)
  let start = 0
  while (start < shorter && a.charCodeAt(start) === b.charCodeAt(start)) start++
  start = start && a.lastIndexOf('\n', start - 1) + 1
  let end = 0
  while (start + end < shorter && a.charCodeAt(a.length - 1 - end) === b.charCodeAt(b.length - 1 - end)) end++
  const startsLine = (text: string): boolean => text.length - end === start || text[text.length - end - 1] === '\n'
  while (end > 0 && !(startsLine(a) && startsLine(b))) end--
  return [a.slice(start, a.length - end), b.slice(start, b.length - end)]
}

function countKeptLines(before: string[], after: string[]): number {
  if (before.length === 0) return 0
  const changes = diffArrays(before, after, { maxEditLength: MAX_EDIT_LENGTH })
  if (changes) return changes.reduce((sum, change) => sum + (change.added || change.removed ? 0 : change.count), 0)

  const unclaimed = new Map<string, number>()
  for (const line of before) unclaimed.set(line, (unclaimed.get(line) ?? 0) + 1)
  let kept = 0
  for (const line of after) {
    const left = unclaimed.get(line) ?? 0
    if (left > 0) kept++
    unclaimed.set(line, left - 1)
  }
  // The search above showed that the diff is at least this long.
  return Math.min(kept, Math.floor((before.length + after.length - MAX_EDIT_LENGTH) / 2))
}
