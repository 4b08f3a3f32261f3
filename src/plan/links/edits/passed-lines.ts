import { groupBy, indexBy } from '../../../collections.js'
import type { Side } from '../../changes/change.js'
import { changedLines } from '../../changes/words.js'
import type { Draft } from '../../draft.js'
import { type Piece, sourceOf } from '../../pieces/piece.js'
import { labelOf, type Links } from '../links.js'

/** Fewer lines, or shorter ones, are alike by chance. */
const FEWEST_LINES = 8
const SHORTEST_LINE = 12

function ownLinesOf(piece: Piece): Record<Side, Set<string>> {
  const { removed, added } = changedLines(sourceOf(piece, 'before'), sourceOf(piece, 'after'))
  const [old = [], next = []] = [removed, added].map((text) => text.split('\n').map((line) => line.trim()))
  const only = (these: string[], those: Set<string>): Set<string> =>
    new Set(these.filter((line) => line.length >= SHORTEST_LINE && !those.has(line)))
  return { before: only(old, new Set(next)), after: only(next, new Set(old)) }
}

/**
 * Lines that pass from one piece of a file to another, as when a function is extracted, do so at once. Otherwise one
 * part would copy them, and a reviewer could not see that they are not new.
 */
export function tiePassedLines({ pieces }: Draft, links: Links): void {
  for (const file of pieces.divided.values()) {
    if (!file.texts.before || file.pieces.length < 2) continue
    const lines = new Map(file.pieces.map((piece) => [piece, ownLinesOf(piece)]))
    const losers = indexBy(file.pieces, (piece) => lines.get(piece)?.before ?? [])
    for (const [taker, { after }] of lines) {
      // A line that many pieces lose is an idiom, which a helper may take over from one at a time.
      const sources = [...after].flatMap((line) => (losers.get(line)?.length === 1 ? (losers.get(line) ?? []) : []))
      for (const [giver, { length }] of groupBy(sources, (piece) => piece))
        if (length >= FEWEST_LINES && length * 2 >= Math.min(after.size, lines.get(giver)?.before.size ?? 0))
          links.tie(giver, taker, {
            rule: 'own-edit',
            reason: `${labelOf(taker)} takes its lines from ${labelOf(giver)}`,
          })
    }
  }
}
