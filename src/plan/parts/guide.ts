import { groupBy } from '../../collections.js'
import { labelOf } from '../links/links.js'
import { isCode, linesOf, type Piece } from '../pieces/piece.js'
import type { Guide } from '../plan.js'

/** More than this is a list of files, and no place to start. */
const MOST_IN_FOCUS = 5

export function guideTo(pieces: readonly Piece[]): Pick<Guide, 'focus' | 'ported'> {
  const real = pieces.filter(({ action, lines }) => action !== 'ports' && lines > 0)
  const weighed = [...groupBy(real, labelOf)].map(([label, own]) => ({
    label,
    rank: Number(own.some(isCode)),
    lines: linesOf(own),
  }))
  const files = [...groupBy(pieces, ({ file }) => file).values()]
  return {
    focus: weighed
      .sort((a, b) => b.rank - a.rank || b.lines - a.lines)
      .slice(0, MOST_IN_FOCUS)
      .map(({ label }) => label),
    ported: files.filter((own) => own.every(({ action, file }) => action === 'ports' && file.before)).length,
  }
}
