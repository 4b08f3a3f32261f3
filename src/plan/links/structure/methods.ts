import { groupBy } from '../../../collections.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import type { Draft } from '../../draft.js'
import { moduleOf, type Piece } from '../../pieces/piece.js'
import type { Evidence, Links } from '../links.js'
import { hasOwner } from '../keys/member-changes.js'

/** A type that comes or goes does so with all of its methods, since together they fulfil its interfaces. */
async function tieMethodsToType(
  draft: Draft,
  method: Piece,
  modules: ReadonlyMap<string | undefined, Piece[]>,
  links: Links,
): Promise<void> {
  for (const side of SIDES) {
    const other = OTHER_SIDE[side]
    const owner = method[side]?.member?.owner
    if (owner === undefined || method[other]?.member?.owner === owner) continue
    const isThere = (piece: Piece, at: Side): boolean =>
      piece.file[at]?.outline?.definitions.some(({ name, kind }) => name === owner && kind !== 'alias') ?? false
    const declaring = (modules.get(moduleOf(method)) ?? []).filter((piece) =>
      piece.kind === 'file' ? isThere(piece, side) : piece[side]?.declares.includes(owner),
    )
    const comesOrGoes = !(await hasOwner(draft, method, owner, other))
    const types = declaring.filter((type) => comesOrGoes || !isThere(type, other))
    const why: Evidence = { rule: 'structure', reason: `${owner} comes and goes with its methods` }
    links.serve(side, types, method, why)
    // A test's extra methods need their type, but the type does not need them.
    links.tie(
      types.filter((type) => type.file.isTest || !method.file.isTest),
      method,
      why,
    )
  }
}

/** Links the methods that stand apart from their type, as Go's do, with that type. */
export async function linkMethodsToTypes(draft: Draft, links: Links): Promise<void> {
  const modules = groupBy(draft.pieces.all, moduleOf)
  for (const piece of draft.pieces.all) {
    if (piece.kind === 'member' && !piece.within.length) await tieMethodsToType(draft, piece, modules, links)
  }
}
