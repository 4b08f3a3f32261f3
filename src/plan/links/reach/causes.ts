import { perObject } from '../../../caches.js'
import { indexBy, reach } from '../../../collections.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { subjectOf } from '../../changes/file-kinds.js'
import { stemsOf } from '../../changes/words.js'
import { codeOf, hasOwnWord, ownWords, type Piece, type Swap } from '../../pieces/piece.js'
import type { Links } from '../links.js'
import { isCompound, isTelling, type Vocabulary } from '../vocabulary.js'
import { isOfTests, MOST_GUESSED } from './reach.js'

/** A word that more pieces than this take up, or drop, points to none of them. */
const FEW_SOURCES = 2

function codeTouching(vocabulary: Vocabulary, side: Side, word: string): Piece[] {
  return vocabulary.touching(side, word).filter((piece) => !isOfTests(piece))
}

export const editsAmong = perObject(
  (pieces: readonly Piece[]) => new Set(pieces.filter(({ action }) => action === 'edits')),
)

/** The code that brings in, or takes away, a word that a test newly expects or no longer does. */
function sourcesOf(vocabulary: Vocabulary, test: Piece, side: Side, word: string): Piece[] {
  // The users of a name spell it themselves, where the other users of its file have nothing to do with it.
  const isItsFile = ({ kind, file }: Piece): boolean =>
    kind === 'file' && !!file[side]?.outline?.definitions.some(({ name }) => name === word)
  const code = codeTouching(vocabulary, side, word)
  if (vocabulary.isAbsent(OTHER_SIDE[side], word)) return code.filter((piece) => !isItsFile(piece))
  // A word of a message may live on elsewhere.
  const losesText = (piece: Piece): boolean => codeOf(piece, side).quoted.has(word) && hasOwnWord(piece, side, word)
  return side === 'before' && vocabulary.isRare('after', word) && losesText(test) ? code.filter(losesText) : []
}

/** Where several edits spell a word, those that the others wait for make it, and the others only pass it on. */
function editsBehind(sources: readonly Piece[], side: Side, edits: ReadonlySet<Piece>, links: Links): Piece[] {
  const usersOf = (piece: Piece): Piece[] => (side === 'after' ? links.after(piece) : links.before(piece))
  // What is only added or removed has its effect through the edits that use it.
  const effective = reach(sources, (piece) =>
    piece.action === 'edits' ? [] : usersOf(piece).filter((user) => !isOfTests(user)),
  )
  const waitsForAnother = (piece: Piece): boolean =>
    sources.some(
      (other) => other.action === 'edits' && usersOf(other).includes(piece) && !usersOf(piece).includes(other),
    )
  const causes = [...effective].filter((piece) => edits.has(piece))
  const foremost = causes.filter((piece) => !waitsForAnother(piece))
  return foremost.length ? foremost : causes
}

/** The strings on a piece's changed lines. */
function stringsOf(piece: Piece): string[] {
  const lines = SIDES.map((side) => codeOf(piece, side).changedLines).join('\n')
  return Array.from(lines.matchAll(/(["'`])(.*?)(?:\1|$)/gm), ([, , text = '']) => text)
}

/** Those of three words or more. Each word may be common, where the sentence is not. */
const messagesOf = (piece: Piece): Set<string> => new Set(stringsOf(piece).filter((text) => text.split(' ').length > 2))

const editsByMessage = perObject((edits: ReadonlySet<Piece>) => indexBy(edits, messagesOf))

/** The edits among `candidates` that explain by their words why a test, or its data, changes. */
export function causesOf(vocabulary: Vocabulary, links: Links, test: Piece, candidates: readonly Piece[]): Piece[] {
  const edits = editsAmong(candidates)
  const causes = SIDES.flatMap((side) =>
    ownWords(test, side)
      .filter((word) => word.length > 1)
      .flatMap((word) => editsBehind(sourcesOf(vocabulary, test, side, word), side, edits, links)),
  )
  const speakers = [...messagesOf(test)].flatMap((message) => {
    const found = editsByMessage(edits).get(message) ?? []
    return found.length <= FEW_SOURCES ? found : []
  })
  return [...new Set([...causes, ...speakers])]
}

/** Each two words in a row, as a message has them. */
const phrasesIn = (text: string): string[] =>
  Array.from(text.matchAll(/\b(?=([a-z]{2,} [a-z]{2,})\b)/gi), ([, phrase = '']) => phrase)

const editsByPhrase = perObject(({ pieces }: Vocabulary) =>
  indexBy(
    pieces.filter((piece) => !isOfTests(piece) && piece.file.language && piece.swaps.some((swap) => swap.isOfLiteral)),
    (piece) => new Set(stringsOf(piece).flatMap(phrasesIn)),
  ),
)

/** The edits that reword a message which a test comes to expect otherwise. It may get that by running the program. */
export function rewordersOf(vocabulary: Vocabulary, test: Piece): Piece[] {
  if (!test.swaps.some((swap) => swap.isOfLiteral)) return []
  const phrases = SIDES.flatMap((side) => phrasesIn(codeOf(test, side).changedLines))
  const sources = [...new Set(phrases)].map((phrase) => editsByPhrase(vocabulary).get(phrase) ?? [])
  return [...new Set(sources.filter(({ length }) => length <= MOST_GUESSED).flat())]
}

/** A word that code compares its input with. */
const KEYWORD = /(?:\b(?:case|when) |== ?|\b(?:equals|matches|match|startsWith|startswith)\w*\()["']([\w-]{3,})["']/g

const newLiterals = perObject(({ pieces }: Vocabulary) =>
  indexBy(
    pieces.filter((piece) => piece.file.language && !isOfTests(piece)),
    (piece) => {
      const keywords = Array.from(codeOf(piece, 'after').changedLines.matchAll(KEYWORD), ([, word = '']) => word)
      return new Set(keywords.filter((word) => !codeOf(piece, 'before').words.has(word)))
    },
  ),
)

/** The edits that teach code a keyword which a test has in its input, as `case "text":` is for `select("::text")`. */
export function teachersOf(vocabulary: Vocabulary, links: Links, test: Piece, candidates: readonly Piece[]): Piece[] {
  return [...codeOf(test, 'after').quoted].flatMap((word) => {
    const sources = newLiterals(vocabulary).get(word) ?? []
    return sources.length <= FEW_SOURCES ? editsBehind(sources, 'after', editsAmong(candidates), links) : []
  })
}

/** Where a test puts one word in place of another, the edits that do the same, or else those that do half of it. */
export function suspectsOf(vocabulary: Vocabulary, links: Links, test: Piece, candidates: readonly Piece[]): Piece[] {
  const swaps = test.swaps.filter(({ from, to }) => /^\w+$/.test(from) && /^\w+$/.test(to))
  if (!swaps.length) return []
  const edits = editsAmong(candidates)
  const own = { before: ownWords(test, 'before'), after: ownWords(test, 'after') }
  const hasOnly = (piece: Piece, side: Side, word: string): boolean =>
    codeOf(piece, side).words.has(word) && !codeOf(piece, OTHER_SIDE[side]).words.has(word)
  const behind = (side: Side, word: string): Piece[] => {
    if (!own[side].includes(word)) return []
    const sources = codeTouching(vocabulary, side, word).filter((piece) => hasOnly(piece, side, word))
    return sources.length <= FEW_SOURCES ? editsBehind(sources, side, edits, links) : []
  }
  return swaps.flatMap(({ from, to }) => {
    const found = [...new Set([...behind('before', from), ...behind('after', to)])]
    const alike = found.filter((piece) => hasOnly(piece, 'before', from) && hasOnly(piece, 'after', to))
    return alike.length ? alike : found
  })
}

const CHECK_OR_CASE = /\b(?:assert|expect|require\.|should|verify|want|t\.(?:Run|Error|Fatal)|name:\s*")/i

/** Whether a test only gains checks or cases. Any other line is set-up, without which it fails once the code changes. */
export function onlyChecksMore(test: Piece): boolean {
  const wrapsOldCode = ({ to }: Swap): boolean => to.split(/[([{]/).length > to.split(/[)\]}]/).length
  return !test.rewrites && !test.swaps.some(wrapsOldCode) && CHECK_OR_CASE.test(codeOf(test, 'after').changedLines)
}

/** Whether a test comes to expect other texts or numbers. A helper that merely drops some expects nothing new. */
export function expectsOtherwise({ kind, rewrites, before, after }: Piece): boolean {
  const sides = kind === 'definition' && after?.signature?.parameters ? [after] : [before, after]
  return (
    rewrites &&
    sides.some((code) => code && [...code.changed].some((word) => code.quoted.has(word) || /^\d/.test(word)))
  )
}

/** The same for a check and its opposite: `NotEmpty` and `Empty`, `toBeTruthy` and `toBeFalsy`. */
const withoutPolarity = (text: string): string =>
  text.replace(/Not?(?=[A-Z])|_?not[_.]?|[Tt]ru(?:e|thy)|[Ff]als[ey]/g, '')

const assignedIn = (lines: string): string[] => Array.from(lines.matchAll(/[.>](\w+) =(?!=)/g), ([, name = '']) => name)

/** Where a test turns a check on a field around, the edits that set that field otherwise. */
export function reversersOf(test: Piece, candidates: readonly Piece[]): Piece[] {
  const isReversal = ({ from, to }: Swap): boolean => withoutPolarity(from) === withoutPolarity(to)
  const names = test.swaps.length <= FEW_SOURCES && test.swaps.some(isReversal) ? codeOf(test, 'before').selected : []
  const sets = (edit: Piece, name: string): boolean =>
    SIDES.some((side) => assignedIn(codeOf(edit, side).changedLines).includes(name))
  return [...names].flatMap((name) => [...editsAmong(candidates)].filter((edit) => sets(edit, name)))
}

/** The edits whose file has a word of the test file's name, or else all of them. */
export function kinOf(test: Piece, edits: readonly Piece[]): readonly Piece[] {
  const stems = new Set(stemsOf(subjectOf(test.file.path)))
  const kin = edits.filter(({ file }) => stemsOf(subjectOf(file.path)).some((stem) => stems.has(stem)))
  return kin.length ? kin : edits
}

/**
 * The changes that a test seems to be about: those that it names, that its title speaks of, or with which it shares a
 * changed word. A sign counts for less the more of the candidates have it.
 */
export function subjectsOf(test: Piece, candidates: readonly Piece[], title = test.name ?? ''): Piece[] {
  const index = signsAmong(candidates)
  const signs = SIDES.flatMap((side) => [
    ...ownWords(test, side).filter((word) => isCompound(word) || codeOf(test, side).quoted.has(word)),
    ...[...codeOf(test, side).words].map((word) => `name ${word}`),
  ])
  const scores = new Map<Piece, number>()
  for (const sign of new Set([...signs, ...stemsOf(title).map((stem) => `stem ${stem}`)])) {
    const pieces = index.get(sign) ?? []
    if (pieces.length > FEW_SOURCES) continue
    for (const piece of pieces) scores.set(piece, (scores.get(piece) ?? 0) + 1 / pieces.length)
  }
  const best = [...scores.values()].reduce((most, score) => Math.max(most, score), 0)
  return [...scores].flatMap(([piece, score]) => (score * 3 >= best ? piece : []))
}

const signsAmong = perObject((pieces: readonly Piece[]) =>
  indexBy(pieces, (piece) => {
    const name = piece.name?.split(/ > |\./).at(-1) ?? ''
    const words = SIDES.flatMap((side) => ownWords(piece, side)).filter(isTelling)
    return new Set([...words, `name ${name}`, ...stemsOf(name).map((stem) => `stem ${stem}`)])
  }),
)
