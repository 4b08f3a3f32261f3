import { findHunks } from '../../git/line-diff.js'
import { splitLines, withoutCommonEnds } from '../../git/lines.js'
import { type Side, SIDES } from '../changes/change.js'
import { type Pair, sectionOf, spansOf, textOf, type Texts } from './alignment.js'
import { linesOf, type Piece } from './piece.js'
import type { AlignedFile } from './render.js'

/** Lines added plus lines removed, as git's histogram diff counts them. */
export function countLines(before: string, after: string): number {
  if (before === after) return 0
  // Most ports change one line, and nothing need be searched for that.
  const [old, next] = withoutCommonEnds(before, after).map(splitLines) as [string[], string[]]
  if (Math.min(old.length, next.length) <= 1 && !old.some((line) => next.includes(line)))
    return old.length + next.length
  const hunks = findHunks(splitLines(before), splitLines(after))
  return hunks.reduce((sum, { start, end, newStart, newEnd }) => sum + end - start + newEnd - newStart, 0)
}

/** The lines that a piece's sections change. One that comes or goes takes the blank lines above it along. */
export function countPairLines(texts: Texts, pairs: readonly Pair[]): number {
  const isOneSided = ({ before, after }: Pair): boolean => !before || !after
  const textOn = (side: Side): string =>
    pairs
      .map((pair) => ((isOneSided(pair) && pair[side]?.gap) || '') + textOf(texts[side], spansOf(pair, side)))
      .join('')
  const [before, after] = [textOn('before'), textOn('after')]
  // Where a piece leaves one position for another, a diff shows both ends in full.
  const changesPosition = pairs.length === 2 && pairs.every((pair) => isOneSided(pair) && sectionOf(pair).name)
  return changesPosition ? countLines(before, '') + countLines('', after) : countLines(before, after)
}

/**
 * Makes the lines of the pieces add up to the file's. Imports and blank lines, which no piece has to itself, are shared
 * among those that may bring them. A line that only passes from one piece to another is no change to review.
 */
export function shareLines(pieces: Piece[], { imports }: AlignedFile, lines: number): void {
  const unowned = lines - linesOf(pieces)
  const following = new Set(
    imports.flatMap(({ item, side, piece }) => (side && piece === undefined && item.word) || []),
  )
  const bringsImport = (piece: Piece): boolean =>
    piece.kind === 'import' || SIDES.some((side) => [...following].some((word) => piece[side]?.refers.has(word)))
  const sharing = pieces.some(bringsImport) ? pieces.filter(bringsImport) : pieces
  if (unowned > 0) for (const piece of sharing) piece.lines += unowned / sharing.length
  else for (const piece of pieces) piece.lines *= lines / (lines - unowned)
}
