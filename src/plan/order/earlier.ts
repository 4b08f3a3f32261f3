import { commonest } from '../../collections.js'
import { idOf, type Piece } from '../pieces/piece.js'
import type { EarlierPart } from '../plan.js'

/** The part of a previous split that held most of some pieces. A new piece counts for the last part that had its file. */
export function homeFinder(earlier: readonly EarlierPart[]): (pieces: readonly Piece[]) => EarlierPart | undefined {
  const byPath = new Map(earlier.flatMap((part) => part.files.map((path) => [path, part] as const)))
  const byId = new Map(earlier.flatMap((part) => part.pieces?.map((id) => [id, part] as const) ?? []))
  return (pieces) => commonest(pieces.flatMap((piece) => byId.get(idOf(piece)) ?? byPath.get(piece.file.path) ?? []))
}
