import { append } from '../../../collections.js'
import { dottedKeys } from '../../../languages/unanalysed.js'
import { OTHER_SIDE, type Side } from '../../changes/change.js'
import { pathsIn } from '../../changes/words.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import type { Links } from '../links.js'
import { isTestData, isText, type Vocabulary } from '../vocabulary.js'

function keysOf({ file }: Piece, side: Side): Set<string> {
  return dottedKeys(file.path, file[side]?.text ?? '')
}

/** A dotted key of a data file, such as `cart.name`, is telling even where each of its words is common. */
export function linkDottedKeys(vocabulary: Vocabulary, side: Side, links: Links): void {
  const definers = new Map<string, Piece[]>()
  // The keys of a file that is added, deleted or moved say nothing that its name does not.
  const isEditedData = (piece: Piece): boolean =>
    isText(piece) && !isTestData(piece) && !!piece.file.before && !!piece.file.after
  for (const piece of vocabulary.pieces.filter(isEditedData)) {
    const lasting = keysOf(piece, OTHER_SIDE[side])
    for (const key of keysOf(piece, side)) if (!lasting.has(key)) append(definers, key, piece)
  }
  for (const piece of definers.size ? vocabulary.pieces : []) {
    for (const key of pathsIn(codeOf(piece, side).changedLines)) {
      const providers = definers.get(key)
      if (providers && !providers.includes(piece))
        links.serve(side, providers, piece, { rule: 'own-key', reason: `${piece.file.path} asks for the key ${key}` })
    }
  }
}
