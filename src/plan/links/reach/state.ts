import { groupBy } from '../../../collections.js'
import { SIDES } from '../../changes/change.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import { labelOf, type Links } from '../links.js'
import type { Vocabulary } from '../vocabulary.js'
import { isOfTests } from './reach.js'

const ASSIGNED = /([\w$]+)\s*=(?![=>])/g

/** The fields that a type has both before and after. */
function lastingFields({ file }: Piece, owner: string): Set<string> {
  const [old = [], next = []] = SIDES.map((side) =>
    file[side]?.outline?.definitions.find(({ name }) => name === owner)?.members.map(({ name }) => name),
  )
  return new Set(old.filter((name) => next.includes(name)))
}

/**
 * Where a type changes what it puts in a field, the members that rewrite their use of it change in the same step:
 *
 *     - private String[] cache = new String[SIZE];        Reader(Input input) {
 *     + private String[] cache;                         +     cache = pool.borrow();
 */
export function tieByState({ pieces }: Vocabulary, links: Links): void {
  const ownerOf = ({ before, after }: Piece): string | undefined => (after ?? before)?.member?.owner
  const members = pieces.filter((piece) => ownerOf(piece) !== undefined && !isOfTests(piece))
  for (const own of groupBy(members, (piece) => `${piece.file.path}#${ownerOf(piece)}`).values()) {
    const [first] = own as [Piece]
    const fields = lastingFields(first, ownerOf(first) ?? '')
    for (const writer of own) {
      const lines = SIDES.map((side) => codeOf(writer, side).changedLines).join('\n')
      for (const field of new Set(Array.from(lines.matchAll(ASSIGNED), ([, name = '']) => name))) {
        if (!fields.has(field)) continue
        const users = own.filter((user) => user.action === 'edits' && codeOf(user, 'before').touched.has(field))
        links.tie(writer, users, { rule: 'adapts', reason: `${labelOf(writer)} changes what ${field} holds` })
      }
    }
  }
}
