import { remembered } from '../../../caches.js'
import { groupBy, without } from '../../../collections.js'
import { definedWords, showsDefinitions } from '../../../languages/unanalysed.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { compoundsIn } from '../../changes/words.js'
import type { Draft } from '../../draft.js'
import { codeOf, ownWords, type Piece } from '../../pieces/piece.js'
import { linkDeclaredNames } from './declared-names.js'

import { linkDottedKeys } from './dotted-keys.js'
import { type Evidence, keyEvidence, type Links } from '../links.js'
import { isCompound, isMessages, isTelling, isTestData, isText, type Vocabulary } from '../vocabulary.js'

/** A plain word that is shorter, as `id` and `name` are, turns up in unrelated files by chance. */
const FEWEST_LETTERS = 5

/** Pieces that share a word which no piece can be told to define. */
interface Sharing {
  words: { word: string; side: Side }[]
  pieces: readonly Piece[]
  reason: string
}

/** What a piece defines without declaring it: a key, one of a type's literals, a name in a language that is not analysed. */
function impliedBy(piece: Piece, side: Side): Set<string> {
  const code = codeOf(piece, side)
  if (isTestData(piece) || piece.file.isTest) return new Set()
  if (isText(piece)) return definedWords(piece.file.path, code.changedLines)
  const isType = piece.file[side]?.outline?.definitions.some(
    ({ kind, name }) => kind === 'type' && code.declares.includes(name),
  )
  return new Set([...code.members.map(({ name }) => name), ...(isType && piece.kind !== 'file' ? code.quoted : [])])
}

/** A class may ask for a key as a string in one method, and offer it in another, as in a schema. */
function withClassmates(quoting: readonly Piece[], edits: readonly Piece[], side: Side): Piece[] {
  const classOf = (piece: Piece): string | Piece => {
    const owner = codeOf(piece, side).member?.owner
    return owner === undefined ? piece : `${piece.file.path}#${owner}`
  }
  const classes = new Set(quoting.map(classOf))
  return edits.filter((edit) => classes.has(classOf(edit)))
}

/** Orders the uses of each word that is on one side only by its definers, and gives the words that have none. */
function linkOwnWords(vocabulary: Vocabulary, side: Side, declared: ReadonlySet<string>, links: Links): Sharing[] {
  const implied = new Map<Piece, Set<string>>()
  const undefinedWords: Sharing[] = []
  for (const word of vocabulary.words(side)) {
    const defines = (piece: Piece): boolean => remembered(implied, piece, () => impliedBy(piece, side)).has(word)
    const pieces = vocabulary
      .touching(side, word)
      .filter((piece) => !isTestData(piece) && (!isMessages(piece) || defines(piece)))
    if (pieces.length < 2 || !isTelling(word) || declared.has(word) || !vocabulary.isAbsent(OTHER_SIDE[side], word))
      continue
    const declares = (piece: Piece): boolean =>
      codeOf(piece, side).members.some(({ name, role }) => name === word && role !== 'supplies')
    const definers = pieces.filter(defines)
    const reason = `each of them ${side === 'after' ? 'starts' : 'stops'} using “${word}”`
    const isQuoted = (piece: Piece): boolean => codeOf(piece, side).quoted.has(word)
    const edits = pieces.filter(({ action }) => action === 'edits')
    if (!definers.length) {
      const sharing = pieces.some(isText)
        ? pieces.filter((piece) => isText(piece) || isQuoted(piece) || piece.action === 'edits')
        : withClassmates(edits.filter(isQuoted), edits, side)
      undefinedWords.push({ words: [{ word, side }], pieces: sharing, reason })
      continue
    }
    const readers = pieces.filter((piece) => !definers.includes(piece))
    const declaring = definers.filter(declares)
    const isKey = vocabulary.isKey(side, word)
    // A member's own language is ordered by its declaration, and what makes a key may be waiting for its reader.
    const isCertain = (definer: Piece, reader: Piece): boolean =>
      isText(definer)
        ? isKey && (isText(reader) || isQuoted(reader) || definers.length === 1)
        : declaring.length
          ? isText(reader) && declaring.includes(definer)
          : definer.action === 'edits' &&
            !definer.after?.signature &&
            (isKey || reader.file.language === definer.file.language)
    for (const definer of definers) {
      for (const reader of readers) links.serve(side, definer, reader, keyEvidence(isCertain(definer, reader), reason))
    }
    // A table that has a key for each of a type's literals changes with the type.
    const tables = definers.filter((piece) => piece.action === 'edits' && !isText(piece) && !piece.after?.signature)
    links.tieAll(tables, keyEvidence(!declaring.length && tables.some(isQuoted), reason))
    if (definers.some((piece) => edits.includes(piece) && isQuoted(piece) && !isText(piece)))
      links.tieAll(
        edits.filter((piece) => isQuoted(piece) && (definers.includes(piece) || !piece.rewrites)),
        { rule: 'common-key', reason },
      )
  }
  return undefinedWords
}

/** Pieces that put the same word in place of the same other one. */
function findSwaps(vocabulary: Vocabulary): Sharing[] {
  const swaps = vocabulary.pieces.flatMap((piece) => {
    const [lost, gained] = [new Set(ownWords(piece, 'before')), new Set(ownWords(piece, 'after'))]
    const pairs = (piece.action === 'edits' ? piece.swaps : []).flatMap(({ from, to }) => {
      const [old = [], next = []] = [from, to].map((text) => [...compoundsIn(text)].filter(isTelling))
      const isRename = old.length === 1 && next.length === 1
      const [gone, come] = isRename
        ? [old, next]
        : [old.filter((word) => lost.has(word)), next.filter((word) => gained.has(word))]
      return gone.length === 1 && come.length === 1 ? [`${gone[0]}\0${come[0]}`] : []
    })
    return [...new Set(pairs)].map((pair) => ({ piece, pair }))
  })
  return [...groupBy(swaps, ({ pair }) => pair)].map(([pair, found]): Sharing => {
    const [from = '', to = ''] = pair.split('\0')
    const words = [
      { word: from, side: 'before' as const },
      { word: to, side: 'after' as const },
    ]
    return { words, pieces: found.map(({ piece }) => piece), reason: `${from} becomes ${to} in each` }
  })
}

const isSwap = ({ words }: Sharing): boolean => words.length === 2

/** In analysed code, and where definitions show, a definition in the change would have been seen. */
const mayDefine = (piece: Piece): boolean => isText(piece) && !isTestData(piece) && !showsDefinitions(piece.file.path)

/** Whether the pieces must agree, provided that their words are the change's own. */
function mayBind({ words: [first, next], pieces }: Sharing): boolean {
  // A string such as SHOP_MODE that is set in one place and read in another. Stylesheets only read.
  if (!next && first && isCompound(first.word)) return !pieces.every(({ file }) => /\.(?:s?css|less)$/.test(file.path))
  const quotesNext = (piece: Piece): boolean =>
    !!next && !isTestData(piece) && codeOf(piece, 'after').quoted.has(next.word)
  return pieces.some(mayDefine) || pieces.some(quotesNext)
}

/** Code renames a member, and a template follows. One of the two words may then be a common one. */
function followsMember(sharing: Sharing): boolean {
  const declares = (piece: Piece): boolean =>
    sharing.words.every(({ word, side }) =>
      codeOf(piece, side).members.some(({ name, role }) => name === word && role !== 'supplies'),
    )
  return (
    isSwap(sharing) &&
    sharing.pieces.some(declares) &&
    sharing.pieces.some((piece) => isText(piece) && !isTestData(piece))
  )
}

/** In code, a plain word is as likely to be part of a message as to be a key. */
function looksLikeName(word: string, pieces: readonly Piece[]): boolean {
  return isCompound(word) || (word.length >= FEWEST_LETTERS && pieces.every(isText))
}

/** Ties the pieces that share a word: as likely where the word is the change's own, and else as possible. */
async function tieSharings(sharings: readonly Sharing[], vocabulary: Vocabulary, links: Links): Promise<void> {
  const isOwn = ({ word, side }: Sharing['words'][number]): boolean => vocabulary.isAbsent(OTHER_SIDE[side], word)
  const binding = new Set(sharings.filter((sharing) => sharing.words.every(isOwn) && mayBind(sharing)))
  const common = await vocabulary.foundElsewhere(
    [...binding].flatMap(({ words }) => words.map(({ word }) => word)),
    [...binding].flatMap(({ pieces }) => pieces),
  )
  for (const sharing of sharings) {
    const { words, pieces, reason } = sharing
    const isCommon = words.some(({ word }) => common.has(word))
    if (!isSwap(sharing) && (isCommon || !words.every(({ word }) => looksLikeName(word, pieces)))) continue
    const isCertain = (binding.has(sharing) && !isCommon) || followsMember(sharing)
    const why: Evidence = isSwap(sharing)
      ? { rule: isCertain ? 'own-edit' : 'same-edit', reason }
      : keyEvidence(isCertain, reason)
    // No test offers a word to another, and one that comes or goes only follows the code.
    const providers = pieces.filter(({ kind }) => kind !== 'test')
    const followers = pieces.filter(({ kind, action }) => kind === 'test' && action !== 'edits')
    if (providers.length) links.tieAll(without(pieces, followers), why)
    for (const { side } of words) links.serve(side, providers.slice(0, 1), followers, why)
  }
}

/** Words link pieces in any kind of file. A word that the rest of the repository has too says nothing. */
export async function linkByWords(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  const declared = {
    before: linkDeclaredNames(draft, vocabulary, 'before', links),
    after: linkDeclaredNames(draft, vocabulary, 'after', links),
  }
  for (const side of SIDES) linkDottedKeys(vocabulary, side, links)
  const unexplained = SIDES.flatMap((side) => linkOwnWords(vocabulary, side, declared[side], links))
  // Code that goes from one declared name to another is ordered by the two declarations.
  const isRebound = ({ words, pieces }: Sharing): boolean =>
    !pieces.some(isText) && words.every(({ word, side }) => declared[side].has(word))
  const sharings = [...findSwaps(vocabulary).filter((swap) => !isRebound(swap)), ...unexplained]
  await tieSharings(
    sharings.filter(({ pieces }) => pieces.length > 1),
    vocabulary,
    links,
  )
}
