import { findHunks } from '../../git/line-diff.js'
import { splitLines } from '../../git/lines.js'

/** Lines added plus lines removed, as git's histogram diff counts them. */
export function countLines(before: string, after: string): number {
  if (before === after) return 0
  const hunks = findHunks(splitLines(before), splitLines(after))
  return hunks.reduce((sum, { start, end, newStart, newEnd }) => sum + end - start + newEnd - newStart, 0)
}
