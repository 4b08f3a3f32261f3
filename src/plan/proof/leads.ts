import { groupBy, indexBy } from '../../collections.js'
import { isDocument, isLockFile, stemOf } from '../changes/file-kinds.js'
import { ownWords, type Piece } from '../pieces/piece.js'
import type { FailureText } from './failure-text.js'

/** A piece that a failure points to. */
export interface Lead {
  piece: Piece
  /** Its own path and words, as far as the text has them, each with its weight. */
  clues: ReadonlyMap<string, number>
}

/** A port does what it did before, so its place in a stack trace says less. */
const WEIGHTS = { path: 2, portedPath: 1, word: 1.5 }
const LEAST_SCORE = 0.5
/** A clue that fits more files than this says nothing. */
const MOST_FILES = 3
const MOST_LEADS = 50

/**
 * The fewest of the pieces that account for the text. Each round takes those with the weightiest clues that are still
 * unexplained; a clue weighs less the more files it fits.
 */
export function findLeads(text: FailureText, pieces: readonly Piece[]): Lead[] {
  const all = pieces.map((piece) => ({ piece, clues: cluesTo(text, piece) }))
  const fitting = indexBy(all, ({ clues }) => clues.keys())
  const filesOf = new Map(
    [...fitting].map(([clue, leads]) => [clue, new Set(leads.map(({ piece }) => piece.file)).size]),
  )
  const unexplained = new Map([...filesOf].filter(([, files]) => files <= MOST_FILES))
  const scoreOf = ({ clues }: Lead): number =>
    [...clues].reduce((sum, [clue, weight]) => sum + weight / (unexplained.get(clue) ?? Infinity), 0)

  const candidates = all.filter(({ clues }) => clues.size > 0)
  const chosen: Lead[] = []
  for (let least = LEAST_SCORE; chosen.length < MOST_LEADS;) {
    const [[score, best] = [0, []]] = [...groupBy(candidates, scoreOf)].sort(([a], [b]) => b - a)
    if (score < least) break
    // Once something is well explained, a stray word is not worth a further link.
    least = Math.max(least, Math.min(score / 2, WEIGHTS.path))
    chosen.push(...best)
    for (const { clues } of best) for (const clue of clues.keys()) unexplained.delete(clue)
  }
  return chosen.slice(0, MOST_LEADS)
}

function cluesTo(text: FailureText, piece: Piece): Map<string, number> {
  const { file, action, name, before, after } = piece
  // The words of prose and of a lock file are everywhere.
  const hasWords =
    action !== 'ports' && (file.language !== undefined || !(isDocument(file.path) || isLockFile(file.path)))
  const words = [
    ...ownWords(piece, 'after'),
    ...ownWords(piece, 'before'),
    // A piece that is a whole file declares much that it does not change.
    ...(name === undefined ? [] : ((after ?? before)?.declares ?? [])),
    ...(file.edit.before && file.edit.after ? [] : [stemOf(file.path)]),
  ]
  const found = hasWords ? words.filter((word) => text.weightOf(word) > 0) : []
  const clues = new Map(found.map((word) => [word, text.weightOf(word) * WEIGHTS.word]))
  const path = text.nameOf(file.path)
  return path === undefined
    ? clues
    : new Map([[path, action === 'ports' ? WEIGHTS.portedPath : WEIGHTS.path], ...clues])
}
