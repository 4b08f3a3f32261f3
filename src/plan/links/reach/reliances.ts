import type { NamedPlace } from '../../../languages/language.js'
import type { Side } from '../../changes/change.js'
import { isNamed, keyOf, placesOf, trace, wordFor } from '../../changes/places.js'
import { wordsIn } from '../../changes/words.js'
import type { Draft } from '../../draft.js'
import { isDistinctive, type Reshape } from '../../moves/reshape.js'
import { textOf } from '../../pieces/alignment.js'
import { codeOf, type Piece } from '../../pieces/piece.js'

/** A definition that a piece names, and the places through which it gets there. */
export interface Reliance {
  /** What the piece calls it. */
  word: string
  definition: NamedPlace
  way: NamedPlace[]
  inferred?: boolean | undefined
}

/** Words that stand before a new variable's name, or go with any call that may fail. */
const DECLARES = /^(?:const|let|var|val|my|mut|final|auto|if|self|this|err|_)$/

/** The variables that a text gives the result of calling a function, by assignment or in a loop. */
function resultsOf(callee: string, text: string): string[] {
  return text.split('\n').flatMap((line) => {
    const [, variables = '', value = ''] =
      /^\W*for\b(.*?)(?: in | of |:=| : )(.*)/.exec(line) ?? /^([^=(]*)=(?![=>])(.*)/.exec(line) ?? []
    return value.includes(`${callee}(`) ? [...wordsIn(variables)].filter((word) => !DECLARES.test(word)) : []
  })
}

/** Whether a piece changes a line that has the result of a call. A statement may have that from any other in its file. */
export function touchesResult(piece: Piece, side: Side, callee: string): boolean {
  const [{ spans, touched }, text = ''] = [codeOf(piece, side), piece.file[side]?.text]
  return resultsOf(callee, piece.kind === 'statement' ? text : textOf(text, spans)).some((variable) =>
    touched.has(variable),
  )
}

export async function reliancesOf({ change, effects }: Draft, piece: Piece, side: Side): Promise<Reliance[]> {
  const code = codeOf(piece, side)
  const { path } = piece.file
  const own = piece.file[side]?.outline?.definitions.filter((found) => code.refers.has(wordFor(found))) ?? []
  const held = (piece.kind === 'statement' ? (piece.file[side]?.uses ?? []) : []).filter(
    (use) => change.files.has(use.path ?? '') && touchesResult(piece, side, wordFor(use)),
  )
  const named = [...[...new Set([...code.uses, ...held])].filter(isNamed), ...placesOf(path, own)]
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
  return [...new Set([...holders.filter(mayMatter), ...onTheWay])].filter(
    (piece) => piece !== user && !servesOldCalls(piece),
  )
}

export function hasMoved({ old, next }: Reshape): boolean {
  return keyOf(old) !== keyOf(next)
}
