import { perObject } from '../../caches.js'
import type { ChangedFile } from '../changes/change.js'
import { isLockFile } from '../changes/file-kinds.js'
import { changedLines, compoundsIn, stemsOf } from '../changes/words.js'
import { type Piece, sourceOf } from '../pieces/piece.js'

/** The words that a piece adds or removes, in comments too. Nobody reads those of a generated or merely moved file. */
export const changedWordsOf = perObject((piece: Piece): string[] => {
  const { file, action } = piece
  if (isLockFile(file.path) || (action === 'ports' && !file.before)) return []
  const { removed, added } = changedLines(sourceOf(piece, 'before'), sourceOf(piece, 'after'))
  const [old, next] = [compoundsIn(removed), compoundsIn(added)]
  const own = [...old, ...next].filter((word) => old.has(word) !== next.has(word))
  return own.filter((word) => word.length > 2 && !/^\d/.test(word))
})

/** For each word, and each stem, how many of the files have it both before and after. */
export function countSteadyWords(files: Iterable<ChangedFile>): Record<'words' | 'stems', Map<string, number>> {
  const counts = { words: new Map<string, number>(), stems: new Map<string, number>() }
  for (const { path, before, after } of files) {
    if (isLockFile(path) || !before?.text || !after?.text) continue
    const next = compoundsIn(after.text)
    const words = [...compoundsIn(before.text)].filter((word) => next.has(word))
    for (const word of words) counts.words.set(word, (counts.words.get(word) ?? 0) + 1)
    for (const stem of new Set(stemsOf(words.join(' ')))) counts.stems.set(stem, (counts.stems.get(stem) ?? 0) + 1)
  }
  return counts
}
