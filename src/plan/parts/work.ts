import { isCode, type Piece } from '../pieces/piece.js'

export const isReal = ({ action, kind }: Piece): boolean =>
  action !== 'ports' && kind !== 'import' && kind !== 'preamble'
/** Whether a piece changes what the product does. */
export const isWork = (piece: Piece): boolean => isCode(piece) && isReal(piece)
export const isNew = ({ action, origin }: Piece): boolean => action === 'adds' && !origin
export const heaviest = (pieces: readonly Piece[]): Piece[] => pieces.toSorted((a, b) => b.lines - a.lines)
