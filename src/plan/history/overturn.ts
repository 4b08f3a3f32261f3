import { perObject } from '../../caches.js'
import { indexBy } from '../../collections.js'
import { folderOf } from '../../languages/source-tree.js'
import { OTHER_SIDE, type Side, SIDES } from '../changes/change.js'
import { isLockFile } from '../changes/file-kinds.js'
import { wordsIn } from '../changes/words.js'
import type { Evidence, Link } from '../links/links.js'
import { LIKELY, WEIGHTS } from '../links/rules.js'
import { GUARD } from '../links/safe-order/guards.js'
import { droppedCalls } from '../links/safe-order/handovers.js'
import { hasOwnWord, idOf, ownWords, type Piece } from '../pieces/piece.js'
import type { History } from './history.js'
import { BASE, isIn, type Line, NEVER } from './weave.js'
import { isCompound } from './words.js'

const MOST_COMMITS_BETWEEN = 1

/** A member with a plain name, such as `update`, may be any type's. */
function namesOf(piece: Piece, side: Side): readonly string[] {
  const { declares = [], member } = piece[side] ?? {}
  return member ? [member.name].filter(isCompound) : declares
}

const changedWords = perObject(({ before, after }: Piece) => ({
  before: wordsIn(before?.changedLines ?? ''),
  after: wordsIn(after?.changedLines ?? ''),
}))

const changes = (piece: Piece, side: Side, word: string): boolean => changedWords(piece)[side].has(word)

/** Whether both pieces rewrite a line that names a function, which one of them declares. */
function areAtBothEnds({ first, next }: Link, word: string): boolean {
  const declares = ({ after }: Piece): boolean =>
    !!after?.signature && (after.member?.name === word || after.declares.includes(word))
  return (
    [first, next].every((piece) => changes(piece, 'before', word) && changes(piece, 'after', word)) &&
    [first, next].some(declares)
  )
}

const liesSideBySide = ({ first, next }: Link): boolean => folderOf(first.file.path) === folderOf(next.file.path)

/** Whether a link binds only by taking files of one folder for the two ends of a wire. */
export function isFalseWire(link: Link): boolean {
  const isWire = link.evidence.some(({ rule }) => rule === 'wire')
  return isWire && liesSideBySide(link) && link.weight - WEIGHTS.wire < LIKELY
}

/** Whether a piece changes how many arguments follow a name. */
function changesArity(piece: Piece, word: string): boolean {
  const [old, next] = [piece.before, piece.after].map((code) => {
    const line = code?.changedLines.split('\n').find((text) => text.includes(word)) ?? ''
    return line.includes(`${word}()`) ? 0 : line.split(',').length
  })
  return old !== next
}

/**
 * Judges links whose `next` the author finished before beginning their `first`. Links are drawn for a change that has
 * no order, and err towards caution, and the author's order is evidence against them. So one stands only where the
 * lines show, for a word that its reason names, that the state between the two commits is broken.
 */
export class LinkJudge {
  readonly #history: History
  readonly #declarers: Record<Side, Map<string, Piece[]>>
  readonly #hasCode: boolean[]
  readonly #generated: ReadonlySet<string>
  /** For a commit that breaks a link, the last that is known to mend one. */
  readonly #mendedBy = new Map<number, number>()

  constructor(history: History, pieces: readonly Piece[]) {
    this.#history = history
    this.#declarers = {
      before: indexBy(pieces, (piece) => namesOf(piece, 'before')),
      after: indexBy(pieces, (piece) => namesOf(piece, 'after')),
    }
    this.#generated = new Set(history.files.flatMap(({ path, role }) => (role === 'generated' ? path : [])))
    this.#hasCode = history.lines.map((own) => own.some(({ file }) => file.role === 'code'))
  }

  /** Ask in the order in which the links' `first` are begun. */
  upholds(link: Link, evidence: Evidence): boolean {
    const isUpheld = this.#isBorneOut(link, evidence)
    if (isUpheld) this.#mendedBy.set(this.#between(link), this.#begun(link))
    return isUpheld
  }

  #isBorneOut(link: Link, { rule, reason }: Evidence): boolean {
    const { first, next } = link
    const words = [...wordsIn(reason)]
    if (rule === 'guard') return this.#guards(link, words) || words.some((word) => this.#lapses(link, word))
    if (rule === 'wire') return !liesSideBySide(link)
    // A commit that only generates a file afresh has been folded into its source's.
    if (rule === 'checker') return ![first, next].some(({ file }) => this.#generated.has(file.path))
    if (rule === 'tool' && [first, next].some(({ file }) => isLockFile(file.path))) return true
    if (this.#repinsTest(link)) return true
    // An author who has broken something soon notices, so only the language's own word counts from further off.
    const isNear = this.#distance(link) <= MOST_COMMITS_BETWEEN
    if (rule !== 'name' && rule !== 'signature' && !isNear) return false
    const isRecast = (word: string): boolean =>
      areAtBothEnds(link, word) &&
      ((rule === 'signature' && isNear) || [first, next].every((piece) => changesArity(piece, word)))
    return (
      this.#updatesTest(link) ||
      words.some((word) => this.#comesLate(link, word) || this.#goesEarly(link, word) || isRecast(word))
    )
  }

  #begun({ first }: Link): number {
    return this.#history.commitsOf(first)[0] ?? BASE
  }

  /** How many commits lie between the two, other than those that mend the same one. */
  #distance(link: Link): number {
    const from = this.#mendedBy.get(this.#between(link)) ?? this.#between(link)
    return this.#history.lines.slice(from + 1, this.#begun(link)).filter(({ length }) => length).length
  }

  /** The commit after which the link is broken, if it is true. */
  #between({ next }: Link): number {
    return this.#history.commitsOf(next).at(-1) ?? BASE
  }

  #spellers(link: Link, word: string): Line[] {
    return this.#history.words.linesWith(word).filter((line) => isIn(line, this.#between(link)))
  }

  /** Whether some piece declares the name by then, or still does. */
  #isDeclared(link: Link, side: Side, word: string): boolean {
    const isThere = (commit: number): boolean => (side === 'after') === commit <= this.#between(link)
    return (this.#declarers[side].get(word) ?? []).some(
      (piece) => piece[OTHER_SIDE[side]] ?? this.#history.commitsOf(piece).some(isThere),
    )
  }

  /** Whether `first` changes a word that nothing declares, and that cannot be there by chance. */
  #isKey({ first, next }: Link, side: Side, word: string): boolean {
    const makeSameEdit = first.swaps.some((swap) =>
      next.swaps.some(({ from, to }) => from && to && swap.from === from && swap.to === to),
    )
    return changes(first, side, word) && (makeSameEdit || isCompound(word))
  }

  /** `next` uses a name that nothing offers until `first` does. */
  #comesLate(link: Link, word: string): boolean {
    const { first, next } = link
    if (!changes(next, 'after', word) || this.#isDeclared(link, 'after', word)) return false
    const spellers = this.#spellers(link, word)
    if (!spellers.length || spellers.some(({ from }) => from === BASE)) return false
    if (namesOf(first, 'after').includes(word)) return !first.after?.member || !!next.after?.selected.has(word)
    return this.#isKey(link, 'after', word) && spellers.every(({ file }) => file.path === next.file.path)
  }

  /** `next` takes away a name that `first` still uses. */
  #goesEarly(link: Link, word: string): boolean {
    const { first, next } = link
    if (![first, next].every((piece) => changes(piece, 'before', word)) || this.#isDeclared(link, 'before', word))
      return false
    const spellers = this.#spellers(link, word)
    const isGivenUp = (): boolean => this.#isKey(link, 'before', word) && spellers.every(({ until }) => until !== NEVER)
    return spellers.length > 0 && (namesOf(next, 'before').includes(word) || isGivenUp())
  }

  /** `first` is a test that comes to expect a word or text which `next` brings or takes, and its own commit does not. */
  #repinsTest({ first, next }: Link): boolean {
    if (!first.file.isTest || !first.rewrites || next.file.isTest) return false
    const own = this.#history.commitsOf(first).flatMap((commit) => this.#history.lines[commit] ?? [])
    const isExplained = (word: string): boolean =>
      own.some(({ file, text }) => file.role === 'code' && text.includes(word))
    return SIDES.some((side) =>
      ownWords(first, side).some(
        (word) =>
          first[side]?.quoted.has(word) && word.length > 3 && hasOwnWord(next, side, word) && !isExplained(word),
      ),
    )
  }

  /** `first` changes what a test expects, in a commit with no code of its own to explain that. */
  #updatesTest({ first, next }: Link): boolean {
    const isExplained = this.#history.commitsOf(first).some((commit) => this.#hasCode[commit])
    return first.file.isTest && first.rewrites && !next.file.isTest && !isExplained
  }

  /** `first` decides who may do what, which `next` stops deciding or needs decided. No check would show it late. */
  #guards({ first, next }: Link, words: readonly string[]): boolean {
    if (droppedCalls(next).some((name) => GUARD.test(name))) return true
    const isGuard = GUARD.test(idOf(first)) || GUARD.test(first.after?.changedLines ?? '')
    const opensAddress = words.some(
      (word) => next.after?.changedLines.includes(`/${word}`) && next.after.quoted.has(word),
    )
    return isGuard && opensAddress && words.some((word) => changes(first, 'after', word))
  }

  /** A commit stops doing something, does it nowhere else, and the very next commit takes it up. */
  #lapses(link: Link, word: string): boolean {
    if (!changes(link.next, 'before', word) || wordsIn(idOf(link.next)).has(word) || this.#distance(link) > 0)
      return false
    const adders = new Set(this.#history.words.linesWith(word).map(({ from }) => from))
    return !adders.has(this.#between(link)) && adders.has(this.#begun(link))
  }
}
