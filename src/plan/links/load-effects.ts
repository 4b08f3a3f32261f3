import type { Side } from '../changes/change.js'
import { wordsIn } from '../changes/words.js'
import type { Draft } from '../draft.js'
import { codeOf, type Piece } from '../pieces/piece.js'
import { labelOf, type Links } from './links.js'
import type { Vocabulary } from './vocabulary.js'

/** A line with fewer words is too plain to be recognised in another file. */
const FEWEST_WORDS = 3

const changedLinesOf = (piece: Piece, side: Side): string[] => codeOf(piece, side).changedLines.split('\n')

/** Code that registers something as its file loads does so exactly once, wherever it stands. */
export function tieLoadEffects({ pieces }: Draft, vocabulary: Vocabulary, links: Links): void {
  const effects = vocabulary.pieces.filter(({ kind, file }) => kind === 'statement' && !file.isTest)
  for (const arrival of effects) {
    const lines = new Set(changedLinesOf(arrival, 'after').filter((line) => wordsIn(line).size >= FEWEST_WORDS))
    const leaving = effects.filter(
      (other) => other !== arrival && changedLinesOf(other, 'before').some((line) => lines.has(line)),
    )
    if (!leaving.length) continue
    const why = { reason: `${labelOf(arrival)} takes over something that is done on loading`, inferred: true }
    links.tie(arrival, leaving, why)
    // A new file does nothing until something loads it.
    const loads = ({ file, after }: Piece): boolean =>
      !file.isTest && !!after?.uses.some(({ path }) => path === arrival.file.path)
    if (!arrival.file.before) links.choose(pieces.all.filter(loads), [arrival], why)
  }
}
