import { isChangelog } from '../changes/file-kinds.js'
import { stemsOf } from '../changes/words.js'
import { isCode, type Piece } from '../pieces/piece.js'
import { changedWordsOf } from './words.js'

/** Gives how much of what a text speaks of lies in each part, from 0 to 1. */
export function matcherOf(parts: readonly (readonly Piece[])[]): (text: string) => number[] {
  const weights = new Map<string, number[]>()
  for (const [at, pieces] of parts.entries()) {
    for (const piece of pieces.filter(({ file }) => !isChangelog(file.path))) {
      const weight = Math.sqrt(1 + piece.lines) * (isCode(piece) ? 1 : 0.3)
      const named = new Set(stemsOf(`${piece.file.path} ${piece.name ?? ''}`))
      for (const stem of new Set([...named, ...stemsOf(changedWordsOf(piece).join(' '))])) {
        const row = weights.get(stem) ?? parts.map(() => 0)
        row[at] = (row[at] ?? 0) + weight * (named.has(stem) ? 3 : 1)
        weights.set(stem, row)
      }
    }
  }
  return (text) => {
    const stems = new Set(stemsOf(text))
    const shares = [...stems].flatMap((stem) => {
      const row = weights.get(stem)
      const total = row?.reduce((sum, weight) => sum + weight) ?? 0
      return row ? [row.map((weight) => weight / total)] : []
    })
    // One word in common may be chance, and a word that the change lacks counts against the text.
    return parts.map(
      (_, at) =>
        shares.reduce((sum, row) => sum + (row[at] ?? 0), 0) / Math.max(2, (shares.length * 2 + stems.size) / 3),
    )
  }
}
