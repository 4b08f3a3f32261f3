import { append, groupBy } from '../../../collections.js'
import { isUnanalysedSource } from '../../../languages/index.js'
import type { Place } from '../../../languages/language.js'
import { baseNameOf, foldersAbove } from '../../../languages/source-tree.js'
import { isBlank, OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { bareNamesOf, longNamesOf, pathsIn, wordsIn } from '../../changes/words.js'
import type { Draft } from '../../draft.js'
import { isDocument, isTestFile, stemOf } from '../../changes/file-kinds.js'
import { codeOf, type Piece } from '../../pieces/piece.js'
import { keyEvidence, type Links } from '../links.js'
import { nearestTo } from './nearness.js'
import { isText, type Vocabulary } from '../vocabulary.js'

/** A name that fits more files than this says nothing about any of them. */
const MAX_NAMESAKES = 3

/** Finds the files that a text names: by path or dotted name, or for a language that is not analysed by the bare name. */
export function mentionFinder(paths: readonly string[]): (text: string, from?: string) => string[] {
  const byName = groupBy(paths, baseNameOf)
  const stems = groupBy(paths.filter(isUnanalysedSource), stemOf)
  const byLongName = new Map<string, string[]>()
  for (const path of paths) for (const name of longNamesOf(path)) append(byLongName, name, path)
  const telling = (matches: string[] = []): string[] => (matches.length > MAX_NAMESAKES ? [] : matches)
  return (text, from) => {
    if (!paths.length) return []
    const named = [...pathsIn(text)].flatMap((mention) => [
      ...telling(byName.get(baseNameOf(mention))?.filter((path) => `/${path}`.endsWith(`/${mention}`))),
      ...telling(byLongName.get(mention)),
    ])
    const words = from !== undefined && isUnanalysedSource(from) ? [...wordsIn(text)] : []
    return [...named, ...words.flatMap((word) => nearestTo(from ?? '', telling(stems.get(word)), (path) => path))]
  }
}

/** The files that are on one side only, by each word that is the name of one of them or of a folder that is too. */
function filesByOwnName({ change }: Draft, paths: readonly string[], side: Side): Map<string, string[]> {
  const files = new Map<string, string[]>()
  for (const path of paths) {
    const folders = foldersAbove(path).filter((folder) => !change[OTHER_SIDE[side]].hasFolder(folder))
    const tails = folders.flatMap((folder) => folder.split('/').map((_, start, parts) => parts.slice(start).join('/')))
    for (const name of new Set([...bareNamesOf(path), ...tails])) append(files, name, path)
  }
  return files
}

/** Scripts, fixtures and migrations name files in ways that no import shows. */
function linkFileNames(draft: Draft, vocabulary: Vocabulary, side: Side, links: Links): void {
  const { change, pieces } = draft
  const paths = [...change.files.values()]
    .filter(
      (file) => file[side] && isBlank(file[OTHER_SIDE[side]]) && (isTestFile(file.path) || !isDocument(file.path)),
    )
    .map(({ path }) => path)
  const [find, byName] = [mentionFinder(paths), filesByOwnName(draft, paths, side)]
  for (const piece of vocabulary.pieces) {
    const { path } = piece.file
    const { changedLines, quoted } = codeOf(piece, side)
    const why = (named: string): string => `${path} names ${named}${side === 'after' ? '' : ', which goes away'}`
    const spelt = find(changedLines, path)
    for (const named of spelt) {
      if (named === path) continue
      links.serve(side, pieces.in(named), piece, { rule: 'own-key', reason: why(named) })
      // A test that reads a whole folder of fixtures fails with one that it does not expect, too.
      const isFixture = piece.file.isTest && isTestFile(named) && !subjectIsTest(named) && piece.action === 'edits'
      if (isFixture) links.serve(side, piece, pieces.in(named), { rule: 'tests', reason: why(named) })
    }
    for (const folder of pathsIn(changedLines)) {
      // One word is a folder's name only where it is written as a path.
      const isMeant = (other: string): boolean =>
        folder.includes('/') || (`/${other}`.includes(`/${folder}/`) && changedLines.includes(`./${folder}`))
      const inside = byName.get(folder)?.filter((other) => other !== path && isMeant(other)) ?? []
      links.serve(
        side,
        inside.flatMap((named) => pieces.in(named)),
        piece,
        { rule: 'own-key', reason: why(folder) },
      )
    }
    for (const word of quoted) {
      const namesakes = byName.get(word) ?? []
      // In `join('vectors', 'offers.json')` the folder's name is only the way to one file.
      if (namesakes.some((other) => spelt.includes(other) && stemOf(other) !== word)) continue
      const isTemplate = isText(piece) && !isTestFile(path)
      for (const named of isTemplate ? nearestTo(path, namesakes, (other) => other) : namesakes) {
        // A test's title may have any word, and no test renders a template by its bare name.
        if (named === path || (piece.file.isTest && bareNamesOf(named)[1] === word)) continue
        const isData = isTestFile(named)
          ? piece.file.isTest && !subjectIsTest(named)
          : !change.files.get(named)?.language
        const isCertain =
          vocabulary.isAbsent(OTHER_SIDE[side], word) &&
          ((isData && vocabulary.isKey(side, word)) || /[_\d-]/.test(word))
        if (isCertain || isData)
          links.serve(side, pieces.in(named), piece, keyEvidence(isCertain || isTestFile(named), why(named)))
      }
    }
  }
}

const subjectIsTest = (path: string): boolean => isTestFile(baseNameOf(path))

/** The words that the old name of a moved thing has more often than the new one, and the reverse. */
function shiftOf(from: string, to: string): Record<Side, string[]> {
  const wordsOf = (path: string): string[] =>
    path
      .replace(/\.\w+$/, '')
      .split('/')
      .flatMap((part) => [...wordsIn(part)])
  const count = (word: string, words: string[]): number => words.filter((other) => other === word).length
  const surplus = (these: string[], those: string[]): string[] =>
    these.filter((word) => count(word, these) > count(word, those))
  const [old, next] = [wordsOf(from), wordsOf(to)]
  return { before: surplus(old, next), after: surplus(next, old) }
}

/** Text that spells where a thing is, as a logger's name or a linker flag does, follows the thing and not its stub. */
function tiePins({ moves, pieces, bridges, isKept }: Draft, vocabulary: Vocabulary, links: Links): void {
  const pinners = vocabulary.pieces.filter(
    ({ action, file }) => action === 'edits' && !bridges.settings.includes(file.path),
  )
  const pins = (piece: Piece, shift: Record<Side, string[]>, name?: string): boolean => {
    const [old, next] = [codeOf(piece, 'before'), codeOf(piece, 'after')]
    const follows = SIDES.every(
      (side) => !shift[side].length || shift[side].some((word) => (side === 'before' ? old : next).quoted.has(word)),
    )
    return follows && (name === undefined || next.touched.has(name))
  }
  const moved: { from: Place; to: Place }[] = [
    ...[...moves.files].map(([from, to]) => ({ from: { path: from }, to: { path: to } })),
    ...[...moves.names.values()].filter(({ from, to }) => from.path !== to.path && !moves.files.has(from.path)),
  ]
  for (const { from, to } of pinners.length ? moved : []) {
    const { name } = to
    const shift = shiftOf(from.path, to.path)
    const isVague = !shift.before.length || !shift.after.length
    if ((!shift.before.length && !shift.after.length) || isKept(from.path) || isDocument(from.path)) continue
    const own = pinners.filter((piece) => pins(piece, shift, name ?? (isVague ? stemOf(to.path) : undefined)))
    const ends = Object.entries({ before: from, after: to }).flatMap(([side, { path, name: own }]) =>
      own === undefined ? pieces.in(path) : pieces.holding(side as Side, { path, name: own }),
    )
    links.tie(own, ends, { rule: 'own-key', reason: `the name of ${from.path} is spelt as text` })
  }
}

export function linkByMentions(draft: Draft, vocabulary: Vocabulary, links: Links): void {
  for (const side of SIDES) linkFileNames(draft, vocabulary, side, links)
  tiePins(draft, vocabulary, links)
}
