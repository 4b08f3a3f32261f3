import type { NamedPlace } from '../../../languages/language.js'
import type { Side } from '../../changes/change.js'
import { isNamed, keyOf, placesOf, trace, wordFor } from '../../changes/places.js'
import type { Draft } from '../../draft.js'
import { isDistinctive, type Reshape } from '../../moves/reshape.js'
import { codeOf, type Piece } from '../../pieces/piece.js'

/** A definition that a piece names, and the places through which it gets there. */
export interface Reliance {
  /** What the piece calls it. */
  word: string
  definition: NamedPlace
  way: NamedPlace[]
  inferred?: boolean | undefined
}

export async function reliancesOf({ change, effects }: Draft, piece: Piece, side: Side): Promise<Reliance[]> {
  const code = codeOf(piece, side)
  const { path } = piece.file
  const own = piece.file[side]?.outline?.definitions.filter((found) => code.refers.has(wordFor(found))) ?? []
  const named = [...code.uses.filter(isNamed), ...placesOf(path, own)]
  // In a file that is not divided, only the definitions that change count.
  const scope =
    piece.kind === 'file' && piece.action === 'edits' ? effects.realChanges.get(path)?.().inScope : undefined
  const inScope = named.filter((use) => !scope || scope.has(wordFor(use)) || code.touched.has(wordFor(use)))
  return Promise.all(
    inScope.map(async (use) => {
      const chain = await trace(change[side], use)
      return { word: wordFor(use), definition: chain.at(-1) ?? use, way: chain.slice(0, -1), inferred: use.inferred }
    }),
  )
}

/** The pieces that change a definition, leaving out those of members that the user does not name. */
export function changersOf(
  { pieces, bridgePieces }: Draft,
  reshape: Reshape,
  side: Side,
  user: Piece,
  way: readonly NamedPlace[] = [],
): Piece[] {
  const mayMatter = ({ kind, action, before, after }: Piece): boolean => {
    const name = (after ?? before)?.member?.name ?? ''
    return kind !== 'member' || (action !== 'ports' && (!isDistinctive(name) || codeOf(user, side).words.has(name)))
  }
  const holders = (reshape.through ?? [reshape]).flatMap(({ old, next }) => {
    const [leaving, coming] = [pieces.holding('before', old), pieces.holding('after', next)]
    return keyOf(old) === keyOf(next) ? [...leaving, ...coming] : side === 'before' ? leaving : coming
  })
  // The way to a definition that moved changes along with it.
  const onTheWay = hasMoved(reshape) ? way.flatMap((place) => pieces.offering(side, place)) : []
  const servesOldCalls = (piece: Piece): boolean =>
    side === 'before' && piece.action === 'adds' && [...bridgePieces.values()].some((own) => own.includes(piece))
  return [...new Set([...holders.filter(mayMatter), ...onTheWay])].filter((piece) => !servesOldCalls(piece))
}

export function hasMoved({ old, next }: Reshape): boolean {
  return keyOf(old) !== keyOf(next)
}
