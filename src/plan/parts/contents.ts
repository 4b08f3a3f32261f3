import { series } from '../../series.js'
import { isDocument } from '../changes/file-kinds.js'
import { isCode, pathsOf, type Piece } from '../pieces/piece.js'
import { fileLabel, spokenName } from './speech.js'
import { heaviest, isReal, isWork } from './work.js'

const namesOf = (pieces: readonly Piece[]): string[] => [...new Set(heaviest(pieces).map(spokenName))]

/** What a part changes, in a few sentences. */
export function contentsOf(pieces: readonly Piece[]): string {
  const code = pieces.filter(isWork)
  const verbs = { adds: 'Adds', edits: 'Changes', removes: 'Removes' }
  const sentences = Object.entries(verbs).map(([kind, verb]) => {
    const names = namesOf(code.filter(({ action, origin }) => (origin ? 'edits' : action) === kind))
    return names.length > 0 && `${verb} ${series(names, 6)}.`
  })
  const filesOf = (some: readonly Piece[]): string => series(pathsOf(some).map(fileLabel), 4)
  const [documents, tests] = [true, false].map((isProse) =>
    filesOf(pieces.filter((piece) => !isCode(piece) && isReal(piece) && isDocument(piece.file.path) === isProse)),
  )
  if (!pieces.some(isReal)) return 'Only imports, comments, layout or the places of things change.'
  return [...sentences, tests && `Tests: ${tests}.`, documents && `Docs: ${documents}.`].filter(Boolean).join(' ')
}
