import { append, groupBy, remembered } from '../../collections.js'
import { definedWords, showsDefinitions } from '../../languages/unanalysed.js'
import { OTHER_SIDE, type Side, SIDES } from '../changes/change.js'
import { wordFor } from '../changes/places.js'
import { compoundsIn, wordsIn } from '../changes/words.js'
import type { Draft } from '../draft.js'
import { isTestFile } from '../groups/file-kinds.js'
import { codeOf, ownWords, type Piece } from '../pieces/piece.js'
import { labelOf, type Links } from './links.js'
import type { Vocabulary } from './vocabulary.js'

/** Pieces that share a word which no piece can be told to define. */
interface Sharing {
  words: { word: string; side: Side }[]
  pieces: readonly Piece[]
  reason: string
}

const isText = ({ file }: Piece): boolean => !file.language
/** Expected output and fixtures repeat what the code says, and define nothing. */
const isTestData = ({ file }: Piece): boolean => !file.language && isTestFile(file.path)
const isTelling = (word: string): boolean => word.length > 1 && !/^\d/.test(word)

/** The words that a piece gets from an import, or from its own file. */
function resolvedWords(piece: Piece, side: Side): Set<string> {
  const { uses = [], outline } = piece.file[side] ?? {}
  return new Set([
    ...uses.flatMap((use) => [wordFor(use), use.name ?? '']),
    ...(outline?.definitions.map(wordFor) ?? []),
  ])
}

/** A name that comes or goes may have users that no import shows: a fixture, a setting, a global, a template. */
function linkDeclaredNames({ pieces }: Draft, vocabulary: Vocabulary, side: Side, links: Links): Set<string> {
  const other = OTHER_SIDE[side]
  const declarers = new Map<string, Piece[]>()
  for (const piece of pieces.all.filter(({ kind }) => kind !== 'import' && kind !== 'test' && kind !== 'member')) {
    const known = new Set(piece.file[other]?.outline?.definitions.filter(({ kind }) => kind !== 'alias').map(wordFor))
    const own =
      piece.kind === 'file'
        ? piece.file[side]?.outline?.definitions.filter(({ kind }) => kind !== 'alias').map(wordFor)
        : piece[side]?.declares
    for (const name of own ?? [])
      if (!known.has(name) && !piece[side]?.isPrivate && !piece.within.length) append(declarers, name, piece)
  }
  const resolved = new Map<Piece['file'], Set<string>>()
  const isResolved = (piece: Piece, word: string): boolean =>
    remembered(resolved, piece.file, () => resolvedWords(piece, side)).has(word)
  for (const [name, providers] of declarers) {
    const isOwn = vocabulary.isAbsent(other, name)
    const why = { reason: `${name} is spelt where no import shows it`, inferred: true, doubt: !isOwn }
    if (!isTelling(name) || !vocabulary.isRare(other, name) || providers.every(({ action }) => action === 'ports'))
      continue
    const mayUse = (user: Piece): boolean =>
      user.file.isTest || isText(user) || providers.some(({ file }) => !file.isTest)
    links.serve(
      side,
      providers,
      vocabulary
        .touching(side, name)
        .filter((user) => !isResolved(user, name) && codeOf(user, side).changed.has(name) && mayUse(user)),
      why,
    )
  }
  // A file that imports a name on one side only, and spells it on both, had it from a global declaration.
  for (const piece of declarers.size ? pieces.all : []) {
    for (const word of piece[other]?.uses.map(wordFor).filter((name) => declarers.has(name)) ?? []) {
      if (isResolved(piece, word) || !wordsIn(piece.file[side]?.text ?? '').has(word)) continue
      const providers = declarers.get(word)?.filter(({ file }) => file !== piece.file && !file[side]?.uses.length) ?? []
      links.serve(side, providers, piece, {
        reason: `${piece.file.path} uses ${word} without importing it`,
        inferred: true,
      })
    }
  }
  return new Set(declarers.keys())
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

/** Orders the uses of each word that is on one side only by its definers, and gives the words that have none. */
function linkOwnWords(vocabulary: Vocabulary, side: Side, declared: ReadonlySet<string>, links: Links): Sharing[] {
  const implied = new Map<Piece, Set<string>>()
  const undefinedWords: Sharing[] = []
  for (const word of vocabulary.words(side)) {
    const pieces = vocabulary.touching(side, word).filter((piece) => !isTestData(piece))
    if (pieces.length < 2 || !isTelling(word) || declared.has(word) || !vocabulary.isAbsent(OTHER_SIDE[side], word))
      continue
    const declares = (piece: Piece): boolean =>
      codeOf(piece, side).members.some(({ name, role }) => name === word && role !== 'supplies')
    const definers = pieces.filter((piece) => remembered(implied, piece, () => impliedBy(piece, side)).has(word))
    const reason = `${word} ${side === 'after' ? 'comes into' : 'goes out of'} use`
    const isQuoted = (piece: Piece): boolean => codeOf(piece, side).quoted.has(word)
    const edits = pieces.filter(({ action }) => action === 'edits')
    if (!definers.length) {
      const sharing = pieces.some(isText)
        ? pieces.filter((piece) => isText(piece) || isQuoted(piece) || piece.action === 'edits')
        : edits.filter(isQuoted)
      undefinedWords.push({ words: [{ word, side }], pieces: sharing, reason })
      continue
    }
    const readers = pieces.filter((piece) => !definers.includes(piece))
    const declaring = definers.filter(declares)
    // A member's own language is ordered by its declaration, and what makes a key may be waiting for its reader.
    const isCertain = (definer: Piece, reader: Piece): boolean =>
      isText(definer)
        ? isText(reader) || isQuoted(reader) || definers.length === 1
        : declaring.length
          ? isText(reader) && declaring.includes(definer)
          : definer.action === 'edits' && !definer.after?.signature
    for (const definer of definers) {
      for (const reader of readers)
        links.serve(side, definer, reader, { reason, inferred: true, doubt: !isCertain(definer, reader) })
    }
    // A table that has a key for each of a type's literals changes with the type.
    const tables = definers.filter((piece) => piece.action === 'edits' && !isText(piece) && !piece.after?.signature)
    links.tieAll(tables, { reason, inferred: true, doubt: declaring.length > 0 || !tables.some(isQuoted) })
    if (definers.some((piece) => edits.includes(piece) && isQuoted(piece) && !isText(piece)))
      links.tieAll(
        edits.filter((piece) => isQuoted(piece) && (definers.includes(piece) || !piece.rewrites)),
        { reason, inferred: true, doubt: true },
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

/** Code that registers something as its file loads does so exactly once, wherever it stands. */
function tieLoadEffects({ pieces }: Draft, vocabulary: Vocabulary, links: Links): void {
  const effects = vocabulary.pieces.filter(({ kind, file }) => kind === 'statement' && !file.isTest)
  for (const arrival of effects) {
    const importers = arrival.file.before
      ? []
      : pieces.all.filter((piece) => piece.after?.uses.some(({ path }) => path === arrival.file.path))
    const lines = new Set(
      codeOf(arrival, 'after')
        .changedLines.split('\n')
        .filter((line) => wordsIn(line).size > 2),
    )
    const leaving = effects.filter((other) =>
      codeOf(other, 'before')
        .changedLines.split('\n')
        .some((line) => lines.has(line) && other !== arrival),
    )
    const why = { reason: `${labelOf(arrival)} takes over something that is done on loading`, inferred: true }
    if (!leaving.length) continue
    links.tie(arrival, leaving, why)
    links.choose(
      importers.filter(({ file }) => !file.isTest),
      [arrival],
      why,
    )
  }
}

/** Words link pieces in any kind of file. A word that the rest of the repository has too says nothing. */
export async function linkByWords(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  const declared = SIDES.map((side) => linkDeclaredNames(draft, vocabulary, side, links))
  const unexplained = SIDES.flatMap((side, index) =>
    linkOwnWords(vocabulary, side, declared[index] ?? new Set(), links),
  )
  const isRebound = ({ words, pieces }: Sharing): boolean =>
    !pieces.some(isText) && words.every(({ word, side }) => declared[SIDES.indexOf(side)]?.has(word))
  const sharings = [...findSwaps(vocabulary).filter((swap) => !isRebound(swap)), ...unexplained].filter(
    ({ pieces }) => pieces.length > 1,
  )

  // In analysed code, a definition in the change would have been seen.
  const mayDefine = (piece: Piece): boolean => isText(piece) && !isTestData(piece) && !showsDefinitions(piece.file.path)
  const isSwapOfText = ({ words: [, next], pieces }: Sharing): boolean =>
    next !== undefined && pieces.some((piece) => !isTestData(piece) && codeOf(piece, 'after').quoted.has(next.word))
  const mayBind = (sharing: Sharing): boolean =>
    sharing.words.every(({ word, side }) => vocabulary.isAbsent(OTHER_SIDE[side], word)) &&
    (sharing.pieces.some(mayDefine) || isSwapOfText(sharing))
  const binding = new Set(sharings.filter(mayBind))
  const common = await vocabulary.foundElsewhere(
    [...binding].flatMap(({ words }) => words.map(({ word }) => word)),
    [...binding].flatMap(({ pieces }) => pieces),
  )
  for (const sharing of sharings) {
    const { words, pieces, reason } = sharing
    const isCommon = words.some(({ word }) => common.has(word))
    // In code, a plain word is as likely to be part of a message as to be a key.
    const isName = pieces.every(isText) || words.length === 2 || /[_\d-]|.[A-Z]/.test(words[0]?.word ?? '')
    if (words.length === 2 || (!isCommon && isName))
      links.tieAll(pieces, { reason, inferred: true, doubt: !binding.has(sharing) || isCommon })
  }
  tieLoadEffects(draft, vocabulary, links)
}
