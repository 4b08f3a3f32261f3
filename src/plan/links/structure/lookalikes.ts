import { type ChangedFile, OTHER_SIDE, type Side } from '../../changes/change.js'
import { isNamed, keyOf, type NamedUse, trace, wordFor } from '../../changes/places.js'
import type { Draft } from '../../draft.js'
import { definedAt, isCertain } from '../../moves/definitions.js'
import { ownWords } from '../../pieces/piece.js'

/**
 * Whether a use that a file makes on only one side of the change resolves on the other side too, but cannot be trusted
 * there: the name is merely assumed, or it is other code, and the file takes care to get that name elsewhere.
 */
export async function isLookalike(
  { change, effects, moves, pieces }: Draft,
  file: ChangedFile,
  side: Side,
  use: NamedUse,
): Promise<boolean> {
  const otherSide = OTHER_SIDE[side]
  const [home, other] = [change[side], change[otherSide]]
  const [end, otherEnd] = [(await trace(home, use)).at(-1), (await trace(other, use)).at(-1)]
  if (!end || !otherEnd) return false

  // The definition has left, and its old name now stands for something from outside the tree.
  const hasLeft = side === 'before' && moves.names.has(keyOf(end)) && keyOf(otherEnd) === keyOf(end)
  if (hasLeft && (await definedAt(other, end))?.definition.kind === 'alias') return true

  // Most names end in the same unchanged file on both sides, which then need not be parsed.
  if (keyOf(end) === keyOf(otherEnd) && !change.files.has(end.path)) return false

  const kind = (await definedAt(home, end))?.definition.kind
  const comesOrGoes = (): boolean => pieces.in(end.path).some((piece) => ownWords(piece, side).includes(end.name))
  const isAssumed = (kind ? kind !== 'alias' : comesOrGoes()) && !(await isCertain(other, use))
  const reshape = keyOf(end) === keyOf(otherEnd) ? effects.reshapedFrom.get(keyOf(end)) : undefined
  const changesInPlace = reshape && !reshape.onlyGrew && keyOf(reshape.next) === keyOf(end)
  if (!isAssumed && !changesInPlace) return false

  const uses = file[otherSide]?.uses.filter(isNamed) ?? []
  const ends = await Promise.all(uses.map(async (found) => (await trace(other, found)).at(-1)))
  if (ends.some((place) => place && keyOf(place) === keyOf(otherEnd))) return false
  return isAssumed || uses.some((found) => wordFor(found) === wordFor(use))
}
