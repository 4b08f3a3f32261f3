import { groupBy } from '../../collections.js'
import { typesIn } from '../../languages/kit/signatures.js'
import type { NamedPlace } from '../../languages/language.js'
import type { Signature } from '../../languages/layout.js'
import type { ChangedFile, Side } from '../changes/change.js'
import { isNamed, keyOf, spell, trace, wordFor } from '../changes/places.js'
import { wordsIn } from '../changes/words.js'
import type { Draft } from '../draft.js'
import { losesWords } from '../moves/effects.js'
import { isDistinctive, type Reshape } from '../moves/reshape.js'
import { codeOf, ownWords, type Piece } from '../pieces/piece.js'
import { indirectChanges } from './indirect.js'
import { labelOf, type Links } from './links.js'
import type { Vocabulary } from './vocabulary.js'

/** A definition that a piece names, and the places through which it gets there. */
interface Reliance {
  word: string
  chain: NamedPlace[]
  inferred?: boolean | undefined
}

async function reliancesOf({ change, effects }: Draft, piece: Piece, side: Side): Promise<Reliance[]> {
  const code = codeOf(piece, side)
  const { path } = piece.file
  const own = piece.file[side]?.outline?.definitions.filter((found) => code.refers.has(wordFor(found))) ?? []
  const named = [...code.uses.filter(isNamed), ...own.map((found) => ({ ...found, path, inferred: false }))]
  // In a file that is not divided, only the definitions that change count.
  const scope = piece.kind === 'file' && piece.action === 'edits' ? effects.realChanges.get(path)?.inScope : undefined
  const inScope = named.filter((use) => !scope || scope.has(wordFor(use)) || code.touched.has(wordFor(use)))
  return Promise.all(
    inScope.map(async (use) => {
      const chain = await trace(change[side], use)
      return { word: wordFor(use), chain: chain.length ? chain : [use], inferred: use.inferred }
    }),
  )
}

/** The pieces that change a definition, leaving out those of members that the user does not name. */
function changersOf(
  { pieces }: Draft,
  reshape: Reshape,
  chain: readonly NamedPlace[],
  side: Side,
  user: Piece,
): Piece[] {
  const mayMatter = (piece: Piece): boolean => {
    const name = (piece.after ?? piece.before)?.member?.name
    return (
      piece.action !== 'ports' && (name === undefined || !isDistinctive(name) || codeOf(user, side).words.has(name))
    )
  }
  const holders = (reshape.through ?? [reshape]).flatMap(({ old, next }) => [
    ...pieces.holding('before', old).filter(() => side === 'before' || keyOf(old) === keyOf(next)),
    ...pieces.holding('after', next).filter(() => side === 'after' || keyOf(old) === keyOf(next)),
  ])
  // The way to a definition that moved changes along with it.
  const isMoved = keyOf(reshape.old) !== keyOf(reshape.next)
  const onTheWay = isMoved ? chain.slice(0, -1).flatMap((place) => pieces.offering(side, place)) : []
  return [...new Set([...holders.filter((piece) => piece.kind !== 'member' || mayMatter(piece)), ...onTheWay])]
}

/** Whether both pieces stop, or both start, spelling some uncommon word. */
export function shareOwnWord(vocabulary: Vocabulary, side: Side, a: Piece, b: Piece): boolean {
  const theirs = new Set(ownWords(b, side))
  return ownWords(a, side).some(
    (word) => theirs.has(word) && vocabulary.isRare(side === 'after' ? 'before' : 'after', word),
  )
}

/** Why the old code of a user cannot work with what the definition becomes. Missing where nothing shows that. */
function whyBroken(
  vocabulary: Vocabulary,
  reshape: Reshape,
  user: Piece,
  word: string,
  changer: Piece,
): string | undefined {
  const { kind } = reshape.old.definition
  const isTouched = codeOf(user, 'before').touched.has(word)
  if (changer.kind === 'member')
    return isConstructor(changer) && reshape.calls === 'different' && isTouched ? 'its signature changes' : undefined
  if (kind !== reshape.next.definition.kind) return `it becomes a ${reshape.next.definition.kind}`
  if (reshape.through) return isTouched ? 'a type that it takes changes' : undefined
  if (kind === 'type') {
    // A type's members are followed one by one, wherever they are named.
    const mayBreak =
      isFunctionType(changer) ||
      (losesWords(reshape) &&
        (user.action === 'removes'
          ? ownWords(changer, 'before').some((lost) => user.before?.words.has(lost)) || !changer.before?.members.length
          : isTouched || shareOwnWord(vocabulary, 'before', user, changer)))
    return reshape.calls === 'different' && mayBreak ? 'the type changes' : undefined
  }
  if (reshape.calls === 'different') return 'its signature changes'
  if (user.action !== 'edits' || reshape.calls === 'wider') return undefined
  const isAdapted =
    (isTouched && user.rewrites && changer.rewrites) || shareOwnWord(vocabulary, 'before', user, changer)
  return isAdapted || (user.file.isTest && user.rewrites && kind === 'function')
    ? 'it changes together with its users'
    : undefined
}

const isConstructor = ({ after, before }: Piece): boolean => !isDistinctive((after ?? before)?.member?.name ?? '')
const isFunctionType = (piece: Piece): boolean => piece.after?.signature?.parameters !== undefined

/** Whether the new code of a user shows that it counts on what the definition becomes. */
function countsOn(reshape: Reshape, user: Piece, word: string, changer: Piece): boolean {
  const code = codeOf(user, 'after')
  const { kind } = reshape.next.definition
  if (kind !== reshape.old.definition.kind || keyOf(reshape.old) !== keyOf(reshape.next)) return true
  const isCalled = changer.kind === 'member' ? isConstructor(changer) : kind !== 'type' || isFunctionType(changer)
  if (isCalled && (reshape.calls === 'different' || (reshape.calls === 'wider' && code.touched.has(word)))) return true
  if (kind === 'type' && losesWords(reshape)) return true
  // New code has all of its words anew, so only what is not a keyword or a local name tells.
  const gained = (reshape.through ?? []).length
    ? ownWords(changer, 'after')
    : ownWords(changer, 'after').filter((own) => offers(changer, own))
  const isAdapted = user.action === 'edits' && changer.rewrites && kind === 'function' && code.touched.has(word)
  return (
    isAdapted ||
    gained.some((own) => code.changed.has(own)) ||
    (user.file.isTest && kind !== 'type' && changer.kind !== 'member')
  )
}

/** Whether a word may be something that a piece gives its users: a member, a key, a text, or a part of a type. */
function offers(piece: Piece, word: string): boolean {
  const { quoted, members, signature } = codeOf(piece, 'after')
  return quoted.has(word) || members.some(({ name }) => name === word) || (!signature && !members.length)
}

/** A definition that really changes, and a user of it that had to change too, agree in every state. */
async function linkUsers(draft: Draft, vocabulary: Vocabulary, user: Piece, links: Links): Promise<void> {
  const { effects, isKept } = draft
  for (const { word, chain, inferred } of await reliancesOf(draft, user, 'after')) {
    const end = chain.at(-1) as NamedPlace
    const reshape = effects.reshapedTo.get(keyOf(end))
    if (!reshape || reshape.onlyGrew) continue
    for (const changer of changersOf(draft, reshape, chain, 'after', user)) {
      const doubt = !countsOn(reshape, user, word, changer)
      links.order(changer, user, { reason: `${labelOf(user)} uses ${spell(end)}, which changes`, inferred, doubt })
    }
  }
  for (const { word, chain, inferred } of await reliancesOf(draft, user, 'before')) {
    const end = chain.at(-1) as NamedPlace
    const reshape = effects.reshapedFrom.get(keyOf(end))
    if (!reshape || reshape.onlyGrew || isKept(end.path, end.name)) continue
    for (const changer of changersOf(draft, reshape, chain, 'before', user)) {
      const broken = whyBroken(vocabulary, reshape, user, word, changer)
      if (!broken && reshape.calls === 'wider' && !shareOwnWord(vocabulary, 'before', user, changer)) continue
      const reason = broken
        ? `${spell(end)} must agree with its users, as ${broken}`
        : `${labelOf(user)} and ${spell(end)}, which it uses, both change`
      links.order(user, changer, { reason, inferred, doubt: !broken, faint: !user.rewrites })
    }
  }
}

/** An edit may adapt to a change that reaches it through unchanged code. */
async function linkIndirectly(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  const changesBehind = indirectChanges(draft)
  const adapting = vocabulary.pieces.filter(
    ({ action, rewrites, file }) => action === 'edits' && rewrites && file.language,
  )
  const found = await Promise.all(
    adapting.map(async (user) => {
      const ends = (await reliancesOf(draft, user, 'before')).flatMap(({ chain }) => chain.slice(-1))
      const unchanged = ends.filter((end) => !draft.effects.reshapedFrom.has(keyOf(end)))
      return { user, reshapes: new Set((await Promise.all(unchanged.map(changesBehind))).flat()) }
    }),
  )
  for (const { user, reshapes } of found) {
    for (const reshape of reshapes) {
      if (
        reshape.onlyGrew ||
        reshape.calls === 'wider' ||
        (reshape.old.definition.kind === 'type' && !losesWords(reshape)) ||
        draft.isKept(reshape.old.path, reshape.old.name)
      )
        continue
      const changers = changersOf(draft, reshape, [], 'before', user).filter(({ rewrites }) => rewrites)
      const reason = `${labelOf(user)} and ${spell(reshape.old)}, which it reaches through unchanged code, both change`
      links.tie(user, changers, { reason, inferred: true, doubt: true, faint: true })
    }
  }
}

/** The words that the types of a signature lose and gain. */
function retyping(old: Signature | undefined, next: Signature | undefined): [string, string] | undefined {
  if (!old || !next) return undefined
  const [was = [], is = []] = [old, next].map((signature) => typesIn(signature).flatMap((type) => [...wordsIn(type)]))
  const without = (words: string[], others: string[]): string => {
    const rest = [...words]
    for (const word of others) if (rest.includes(word)) rest.splice(rest.indexOf(word), 1)
    return [...new Set(rest)].sort().join(' ')
  }
  const swap: [string, string] = [without(was, is), without(is, was)]
  return swap.some(Boolean) ? swap : undefined
}

/** Whether two pieces lie in one module, or the file of one uses that of the other. */
function areNeighbours({ file: a }: Piece, { file: b }: Piece): boolean {
  const uses = (from: ChangedFile, to: ChangedFile): boolean =>
    from.after?.uses.some(({ path }) => path === to.path) ?? false
  return a.after?.outline?.module === b.after?.outline?.module || uses(a, b) || uses(b, a)
}

/**
 * Unchanged code may hand a value, or a function, from one signature to another. Nothing then shows the link but that
 * both change in the same way.
 */
function tieRetyped({ effects }: Draft, vocabulary: Vocabulary, links: Links): void {
  const isType = ({ file, after }: Piece): boolean =>
    after?.declares.some(
      (name) => effects.reshapedTo.get(keyOf({ path: file.path, name }))?.next.definition.kind === 'type',
    ) ?? false
  const swaps = vocabulary.pieces.flatMap((piece) => {
    const [old, next] = [codeOf(piece, 'before'), codeOf(piece, 'after')]
    const earlier = new Map(old.members.map(({ name, signature }) => [name, signature]))
    const ofMembers = next.members.map(({ name, signature }) => retyping(earlier.get(name), signature))
    const found = piece.action === 'edits' ? [retyping(old.signature, next.signature), ...ofMembers] : []
    return found.flatMap((swap) => (swap ? [{ piece, swap }] : []))
  })
  for (const alike of groupBy(swaps, ({ swap }) => swap.join('\0')).values()) {
    const [from = '', to = ''] = alike[0]?.swap ?? []
    const pieces = [...new Set(alike.map(({ piece }) => piece))]
    const change = from && to ? `exchange ${from} for ${to}` : from ? `lose ${from}` : `gain ${to}`
    const why = { reason: `several signatures ${change}`, inferred: true }
    const isCallback = pieces.some((piece) => isType(piece) && isFunctionType(piece))
    for (const [index, piece] of pieces.entries()) {
      const near = from && to ? pieces.slice(0, index).findLast((other) => areNeighbours(piece, other)) : undefined
      if (near) links.tie(piece, near, why)
    }
    links.tieAll(pieces, { ...why, doubt: !isCallback })
  }
}

export async function linkByContracts(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  for (const piece of vocabulary.pieces) if (piece.file.language) await linkUsers(draft, vocabulary, piece, links)
  tieRetyped(draft, vocabulary, links)
  await linkIndirectly(draft, vocabulary, links)
}
