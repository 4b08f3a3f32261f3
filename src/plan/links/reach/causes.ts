import { reach } from '../../../collections.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { codeOf, ownWords, type Piece } from '../../pieces/piece.js'
import type { Links } from '../links.js'
import type { Vocabulary } from '../vocabulary.js'
import { isOfTests } from './reach.js'

/** A word that more pieces than this take up, or drop, points to none of them. */
const FEW_SOURCES = 2

function codeTouching(vocabulary: Vocabulary, side: Side, word: string): Piece[] {
  return vocabulary.touching(side, word).filter((piece) => !isOfTests(piece))
}

const editsAmong = (pieces: readonly Piece[]): Set<Piece> => new Set(pieces.filter(({ action }) => action === 'edits'))

/** The code that brings in, or takes away, a word that a test newly expects or no longer does. */
function sourcesOf(vocabulary: Vocabulary, test: Piece, side: Side, word: string): Piece[] {
  const code = codeTouching(vocabulary, side, word)
  if (vocabulary.isAbsent(OTHER_SIDE[side], word)) return code
  // A word of a message may live on elsewhere.
  const losesText = (piece: Piece): boolean =>
    codeOf(piece, side).quoted.has(word) && ownWords(piece, side).includes(word)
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

/** The edits among `candidates` that explain by their words why a test, or its data, changes. */
export function causesOf(vocabulary: Vocabulary, links: Links, test: Piece, candidates: readonly Piece[]): Piece[] {
  const edits = editsAmong(candidates)
  const causes = SIDES.flatMap((side) =>
    ownWords(test, side).flatMap((word) => editsBehind(sourcesOf(vocabulary, test, side, word), side, edits, links)),
  )
  return [...new Set(causes)]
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

/** Roughly the stems of the words in a name or title: `pasting frames` and `pasteIntoFrame` share two. */
function stemsOf(text = ''): Set<string> {
  const words = text.match(/[A-Za-z][a-z]{3,}/g) ?? []
  return new Set(words.map((word) => word.toLowerCase().replace(/(?:ing|ed|es|s|e)$/, '')))
}

/** Whether a test comes to expect other texts or numbers. */
export function expectsOtherwise({ rewrites, before, after }: Piece): boolean {
  return (
    rewrites &&
    [before, after].some((code) => code && [...code.changed].some((word) => code.quoted.has(word) || /^\d/.test(word)))
  )
}

/** Among more edits than this, none is likelier than the rest. */
const FEW_EDITS = 8

/** The edits that a test is likeliest to be about: all if they are few, and else the few that its title speaks of most. */
export function likeliestFor(test: Piece, edits: readonly Piece[]): readonly Piece[] {
  if (edits.length <= FEW_EDITS) return edits
  const title = stemsOf(test.name)
  const scores = edits.map(({ name }) => [...stemsOf(name)].filter((stem) => title.has(stem)).length)
  const best = Math.max(0, ...scores)
  const named = edits.filter((_, index) => scores[index] === best)
  return named.length <= FEW_EDITS ? named : []
}
