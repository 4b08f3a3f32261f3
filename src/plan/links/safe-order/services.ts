import type { Piece } from '../../pieces/piece.js'
import { namesWithRole } from '../keys/fields.js'
import { labelOf, type Links } from '../links.js'
import { isOfTests } from '../reach/reach.js'
import type { Vocabulary } from '../vocabulary.js'

/** An interface with more new implementations than this is for plug-ins, and works with none. */
const FEW_IMPLEMENTATIONS = 2

const methodsOf = ({ after }: Piece): string[] =>
  after?.members.flatMap(({ name, role, signature }) => (role !== 'supplies' && signature?.parameters ? name : [])) ??
  []

/**
 * Code that asks for a new interface compiles without an implementation, and fails when it runs:
 *
 *     + Controller(ISearch search)       waits for       + services.Add<ISearch, Search>()
 */
export function linkServices({ pieces }: Vocabulary, links: Links): void {
  for (const contract of pieces.filter((piece) => piece.action === 'adds' && !isOfTests(piece))) {
    const required = namesWithRole(contract, 'after', 'requires').filter((name) => methodsOf(contract).includes(name))
    if (!required.length) continue
    const users = links.after(contract).filter((piece) => !isOfTests(piece))
    const implementations = users.filter(
      (piece) => piece.action === 'adds' && required.every((name) => methodsOf(piece).includes(name)),
    )
    if (implementations.length > FEW_IMPLEMENTATIONS) continue
    const registering = implementations.flatMap((piece) => links.after(piece).filter((user) => !isOfTests(user)))
    const serving = [...implementations, ...registering]
    // What an implementation or its registration needs is handed the object, and does not ask for one.
    const needed = links.withEarlier(serving)
    const asking = users.filter((piece) => piece.action === 'edits' && !needed.has(piece))
    links.order(serving, asking, { rule: 'wire', reason: `${labelOf(contract)} needs an implementation` })
  }
}
