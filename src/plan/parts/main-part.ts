import type { Draft } from '../draft.js'
import { piecesOf, type Slot } from '../order/placement.js'
import { linesOf, type Piece } from '../pieces/piece.js'
import type { EarlierPart } from '../plan.js'
import { isOfProduct, isRealChange } from './guide.js'

/** Below this share of all lines, edits are what a move brings along, and not the point of the change. */
const LEAST_SHARE = 0.1

/**
 * The part that holds the real change, and so takes the original's title: the one that edits the most existing code,
 * since that is where behaviour switches, or else the one that adds the most. A pure move has none.
 */
export function mainPartOf(
  { pieces, moves }: Draft,
  slots: readonly Slot[],
  title: string,
  earlier: readonly EarlierPart[],
): Slot | undefined {
  const holder = earlier.find((part) => part.title === title)
  if (holder) return holder.isSettled ? undefined : slots.find(({ name }) => name === holder.name)
  const isOwnWork = (piece: Piece): boolean =>
    isRealChange(piece) && isOfProduct(piece) && !piece.origin && !moves.origins.has(piece.file.path)
  const untitled = slots.filter(({ kind, name, isFreshlyNamed }) =>
    kind === 'foundation' ? !earlier.some((part) => part.name === name) : isFreshlyNamed,
  )
  for (const action of ['edits', 'adds'] as const) {
    const weigh = (some: readonly Piece[]): number =>
      linesOf(some.filter((piece) => piece.action === action && isOwnWork(piece)))
    if (weigh(pieces.all) <= linesOf(pieces.all) * LEAST_SHARE) continue
    const [heaviest] = slots.toSorted((a, b) => weigh(piecesOf(b)) - weigh(piecesOf(a)))
    return heaviest && untitled.includes(heaviest) ? heaviest : undefined
  }
  return undefined
}
