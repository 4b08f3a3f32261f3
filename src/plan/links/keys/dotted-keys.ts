import { append, groupBy } from '../../../collections.js'
import { dottedKeys } from '../../../languages/unanalysed.js'
import { type ChangedFile, OTHER_SIDE, type Side } from '../../changes/change.js'
import { pathsIn } from '../../changes/words.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import type { Links } from '../links.js'
import { isTestData, isText, type Vocabulary } from '../vocabulary.js'

/** The pieces of a data file that bring, or take away, each key that the file has on one side alone. */
function definersIn(file: ChangedFile, pieces: readonly Piece[], side: Side): [string, Piece][] {
  const keysOn = (at: Side): Map<string, number[]> => dottedKeys(file.path, file[at]?.text ?? '')
  const lasting = keysOn(OTHER_SIDE[side])
  return [...keysOn(side)].flatMap(([key, offsets]) => {
    if (lasting.has(key)) return []
    const holders = pieces.filter((piece) =>
      piece[side]?.spans.some(({ start, end }) => offsets.some((offset) => start <= offset && offset < end)),
    )
    return (holders.length ? holders : pieces).map((piece): [string, Piece] => [key, piece])
  })
}

/** A dotted key of a data file, such as `cart.name`, is telling even where each of its words is common. */
export function linkDottedKeys(vocabulary: Vocabulary, side: Side, links: Links): void {
  const definers = new Map<string, Piece[]>()
  // The keys of a file that is added, deleted or moved say nothing that its name does not.
  const isEditedData = (piece: Piece): boolean =>
    isText(piece) && !isTestData(piece) && !!piece.file.before && !!piece.file.after
  for (const [file, pieces] of groupBy(vocabulary.pieces.filter(isEditedData), (piece) => piece.file))
    for (const [key, piece] of definersIn(file, pieces, side)) append(definers, key, piece)
  for (const piece of definers.size ? vocabulary.pieces : []) {
    for (const key of pathsIn(codeOf(piece, side).changedLines)) {
      const providers = definers.get(key)
      if (providers && !providers.includes(piece))
        links.serve(side, providers, piece, { rule: 'own-key', reason: `${piece.file.path} asks for the key ${key}` })
    }
  }
}
