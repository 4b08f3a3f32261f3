import { commonest } from '../../collections.js'
import { idOf, type Piece } from '../pieces/piece.js'
import type { EarlierPart } from '../plan.js'

/**
 * The part of a previous split that held most of some pieces. A new piece counts for the part that had all of its file,
 * and for the one that only took the stubs out of it where there is no other.
 */
export function homeFinder(earlier: readonly EarlierPart[]): (pieces: readonly Piece[]) => EarlierPart | undefined {
  const removalFirst = earlier.toSorted((a, b) => Number(b.kind === 'remove-stubs') - Number(a.kind === 'remove-stubs'))
  const byPath = new Map(removalFirst.flatMap((part) => part.files.map((path) => [path, part] as const)))
  const byId = new Map(earlier.flatMap((part) => part.pieces?.map((id) => [id, part] as const) ?? []))
  const hadAllOf = ({ pieces = [] }: EarlierPart, path: string): boolean =>
    !pieces.some((id) => id.startsWith(`${path}#`))
  const homeOf = (piece: Piece): EarlierPart | undefined => {
    const { path } = piece.file
    const part = byPath.get(path)
    return byId.get(idOf(piece)) ?? (part && (piece.name === undefined || hadAllOf(part, path)) ? part : undefined)
  }
  return (pieces) => commonest(pieces.flatMap((piece) => homeOf(piece) ?? []))
}
