import { isUnanalysedSource } from '../../../languages/index.js'
import { headedFunctions, withoutComments } from '../../../languages/unanalysed.js'
import { SIDES } from '../../changes/change.js'
import type { Piece } from '../../pieces/piece.js'
import type { Evidence, Links } from '../links.js'
import type { Vocabulary } from '../vocabulary.js'

/** In a language that is not analysed, a function whose heading changes agrees with each changed line that names it. */
export function linkByHeadings(vocabulary: Vocabulary, links: Links): void {
  const isSource = ({ file }: Piece): boolean => isUnanalysedSource(file.path)
  for (const piece of vocabulary.pieces.filter(isSource)) {
    const [old, next] = SIDES.map((side) =>
      headedFunctions(withoutComments(piece.file.path, piece.file[side]?.text ?? '')),
    )
    for (const [name, heading] of old ?? []) {
      if ((next?.get(name) ?? heading) === heading) continue
      const why: Evidence = { rule: 'own-key', reason: `the heading of ${name} changes in ${piece.file.path}` }
      for (const side of SIDES) links.serve(side, piece, vocabulary.touching(side, name).filter(isSource), why)
    }
  }
}
