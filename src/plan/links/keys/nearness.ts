import { commonFolder } from '../../../config/names.js'
import type { Side } from '../../changes/change.js'
import { codeOf, moduleOf, type Piece } from '../../pieces/piece.js'
import { isMessages } from '../vocabulary.js'

/** How plainly a piece can reach a member's type. */
export const Nearness = { none: 0, imported: 1, beside: 2, named: 3 } as const

export function nearness(user: Piece, piece: Piece, side: Side): number {
  const { member, declares } = codeOf(piece, side)
  const own = codeOf(user, side)
  const isNamed = (member ? [member.owner] : declares).some(
    (owner) => own.words.has(owner) || own.member?.owner === owner,
  )
  const isImported = user.file[side]?.uses.some(({ path }) => path === piece.file.path) ?? false
  const isBeside = moduleOf(user) === moduleOf(piece)
  if (isNamed && (isImported || isBeside)) return Nearness.named
  return isBeside ? Nearness.beside : isImported ? Nearness.imported : Nearness.none
}

/** What a test defines is seen only from its own module, and from tests that import it. */
export function canSee(user: Piece, piece: Piece, side: Side): boolean {
  if (user.file.language !== piece.file.language) return !user.file.language && !isMessages(user) && !piece.file.isTest
  return !piece.file.isTest || (user.file.isTest && nearness(user, piece, side) > 0)
}

/** Where several files offer a name that no import explains, those that share the most folders with its user are meant. */
export function nearestTo<T>(user: string, offers: readonly T[], pathOf: (offer: T) => string): T[] {
  const depths = offers.map((offer) => commonFolder([user, pathOf(offer)]).length)
  const deepest = depths.reduce((most, depth) => Math.max(most, depth), 0)
  return offers.filter((_, at) => depths[at] === deepest)
}

export function areOfOneType(a: Piece, b: Piece, side: Side): boolean {
  const [first, second] = [a, b].map((piece) => codeOf(piece, side).member?.owner)
  return first !== undefined && first === second && moduleOf(a) === moduleOf(b)
}
