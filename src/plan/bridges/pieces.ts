import { without } from '../../collections.js'
import { type Change, SIDES } from '../changes/change.js'
import { type Code, NO_CODE, type Piece } from '../pieces/piece.js'
import type { Pieces } from '../pieces/pieces.js'
import type { ApiChange, Bridged } from './api-change.js'
import { declarationsOf } from './declarations.js'

/** The pieces that hold the declarations of an API change, and its bridges if it has any. */
export async function piecesOfChange(change: Change, pieces: Pieces, subject: ApiChange | Bridged): Promise<Piece[]> {
  const places = [
    ...subject.declarers.flatMap(({ old, next, bridge }) => [
      { path: old.path, bridge: { ...bridge, owner: old.owner } },
      { path: next.path, bridge },
    ]),
    ...('written' in subject ? subject.written : []),
  ]
  const found = new Set<Piece>()
  for (const { path, bridge } of places) {
    for (const side of SIDES) {
      const declared = await declarationsOf(change[side], path, bridge)
      const holds = (piece: Piece): boolean =>
        declared.some(
          ({ start }) =>
            !pieces.divided.has(path) || piece[side]?.spans.some((span) => span.start <= start && start < span.end),
        )
      for (const piece of pieces.in(path).filter(holds)) found.add(piece)
    }
  }
  return [...found]
}

/** A bridge passes on arguments, and not a field that the function no longer sets. */
function dropsField({ before, after }: Piece): boolean {
  const fieldsOf = ({ members }: Code = NO_CODE): string[] =>
    members.flatMap(({ name, role, signature }) => (role === 'declares' && !signature?.parameters ? name : []))
  return without(fieldsOf(before), fieldsOf(after)).length > 0
}

/** Old calls do what they did, so to every other piece a function that takes both kinds has only gained something. */
function makeAddition(piece: Piece): void {
  const { spans, declares, exports, refers, uses, member, isPrivate } = piece.before ?? NO_CODE
  piece.before &&= { ...NO_CODE, spans, declares, exports, refers, uses, member, isPrivate }
  Object.assign(piece, { action: 'adds', swaps: [], rewrites: false } satisfies Partial<Piece>)
}

/** The pieces of each bridged change. They land at once. */
export async function findBridgePieces(
  change: Change,
  pieces: Pieces,
  subjects: readonly Bridged[],
): Promise<Map<Bridged, Piece[]>> {
  const found = new Map<Bridged, Piece[]>()
  for (const subject of subjects) {
    const own = await piecesOfChange(change, pieces, subject)
    if (subject.bridge.parameters)
      for (const piece of own) if (piece.kind !== 'file' && !dropsField(piece)) makeAddition(piece)
    found.set(subject, own)
  }
  return found
}
