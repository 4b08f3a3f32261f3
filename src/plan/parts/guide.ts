import { groupBy } from '../../collections.js'
import type { State } from '../checks/states.js'
import { isDocument } from '../changes/file-kinds.js'
import { labelOf, type Links } from '../links/links.js'
import { piecesOf, type Slot } from '../order/placement.js'
import { linesOf, type Piece } from '../pieces/piece.js'
import type { Guide } from '../plan.js'

/** More than this is a list of files, and no place to start. */
const MOST_IN_FOCUS = 5

/** Whether there is anything to read in it but imports and moved names. */
export function isRealChange({ action, lines }: Piece): boolean {
  return action !== 'ports' && lines > 0
}

export function isOfProduct({ file }: Piece): boolean {
  return !file.isTest && !isDocument(file.path)
}

/** The later parts that are the first to use what a part adds. Its own code may use the rest. */
function laterUsersOf(slot: Slot, states: readonly State[], links: Links): string[] {
  const own = new Set(piecesOf(slot))
  const unused = [...own].filter((piece) => piece.action === 'adds' && !piece.origin && isOfProduct(piece))
  const users = new Set(
    unused.flatMap((piece) => {
      const all = links.after(piece).filter((user) => isOfProduct(user) && isRealChange(user))
      return all.some((user) => own.has(user)) ? [] : all
    }),
  )
  return states.filter((state) => piecesOf(state.slot).some((piece) => users.has(piece))).map(({ slot }) => slot.name)
}

export function guideTo(slot: Slot, states: readonly State[], links: Links): Omit<Guide, 'cautions'> {
  const pieces = piecesOf(slot)
  const weighed = [...groupBy(pieces.filter(isRealChange), labelOf)].map(([label, own]) => ({
    label,
    rank: Number(own.some(isOfProduct)),
    lines: linesOf(own),
  }))
  const files = [...groupBy(pieces, ({ file }) => file).values()]
  return {
    focus: weighed
      .sort((a, b) => b.rank - a.rank || b.lines - a.lines)
      .slice(0, MOST_IN_FOCUS)
      .map(({ label }) => label),
    ported: files.filter((own) => own.every(({ action, file }) => action === 'ports' && file.before)).length,
    laterUsers: laterUsersOf(slot, states, links),
  }
}
