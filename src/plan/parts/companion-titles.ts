import { SIDES, type Side } from '../changes/change.js'
import { changedLines } from '../changes/words.js'
import { type Piece, sourceOf } from '../pieces/piece.js'
import { coverOf, isNearlyAll, placeOf } from './scope.js'
import { testTitleOf } from './self-descriptions.js'
import { fileLabel, within } from './speech.js'
import { commonSwapOf } from './mechanical-titles.js'
import { heaviest } from './work.js'

// Titles for parts that leave the product as it is.

export function ofTests(tests: readonly Piece[]): { title: string; share: string } {
  const subject = placeOf(tests)
  const noun = tests.every(({ file }) => /\.(?:json|ya?ml|txt|snap)$/.test(file.path)) ? 'test data' : 'tests'
  const ofSubject = `the ${noun}${subject ? ` of ${subject}` : ''}`
  const are = (kind: Piece['action']): boolean =>
    isNearlyAll(
      tests.filter(({ action }) => action === kind),
      tests,
    )
  const [swap, [only, other]] = [commonSwapOf(tests), tests.filter(({ kind }) => kind === 'test')]
  if (swap) return { title: `${swap} in ${ofSubject}`, share: ofSubject }
  if (are('removes')) return { title: `Remove some of ${ofSubject}`, share: `remove some of ${ofSubject}` }
  if (!are('adds')) return { title: `Change ${ofSubject}`, share: ofSubject }
  const single = subject && only && !other ? within(`Test ${subject}: ${testTitleOf(only)}`) : undefined
  return { title: single ?? `Add ${noun}${subject ? ` of ${subject}` : ''}`, share: ofSubject }
}

export function ofDocuments(documents: readonly Piece[], hasComments: boolean): string {
  const [main] = heaviest(documents) as [Piece]
  const { added } = changedLines(sourceOf(main, 'before'), sourceOf(main, 'after'))
  const heading = /^#+ (.+)|^(\w.+)\n[=~^-]{4,}$/m.exec(added)?.slice(1).find(Boolean)
  const told = heading && isNearlyAll([main], documents) ? `Document “${heading.trim()}”` : undefined
  const files = coverOf(documents, ({ file }) => fileLabel(file.path)) ?? 'the docs'
  return hasComments ? `Revise ${files}, and comments in the code` : (within(told) ?? `Revise ${files}`)
}

/** What a part is called whose pieces change no behaviour. `where` says where they lie. */
export function ofCosmetics(pieces: readonly Piece[], where = placeOf(pieces) ?? 'the code'): string {
  if (pieces.every(({ file }) => !file.after)) return `Remove ${where}`
  if (pieces.every(({ file }) => !file.before)) return `Add ${where}`
  const lettersOf = (piece: Piece, side: Side): string => sourceOf(piece, side).replace(/\W/g, '')
  const reworded = pieces.filter((piece) => lettersOf(piece, 'before') !== lettersOf(piece, 'after'))
  const importing = pieces.filter(({ file, kind }) => {
    const [old, next] = SIDES.map((side) => String(file[side]?.uses.map(({ specifier, name }) => [specifier, name])))
    return old !== next || kind === 'import'
  })
  if (importing.length * 2 > pieces.length) return `Revise the imports in ${where}`
  return `${reworded.length * 2 > pieces.length ? 'Revise the comments in' : 'Reformat'} ${where}`
}
