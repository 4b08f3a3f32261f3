import { perObject } from '../../caches.js'
import { indexBy } from '../../collections.js'
import { OTHER_SIDE, type Side } from '../changes/change.js'
import { wordsIn } from '../changes/words.js'
import type { Piece } from '../pieces/piece.js'
import type { History } from './history.js'
import { BASE, isIn, type Line, NEVER } from './weave.js'
import { isCompound } from './words.js'

/** A certain or likely link whose `next` the author finished before beginning its `first`. */
export interface BackwardLink {
  first: Piece
  next: Piece
  reason: string
}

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

/** Whether one of the pieces changes how many parameters a function has, and the other how many a call passes. */
function isRecast({ first, next }: BackwardLink, word: string): boolean {
  const commasIn = (piece: Piece, side: Side): number => piece[side]?.changedLines.split(/,|\(\)/).length ?? 0
  const recasts = (piece: Piece): boolean =>
    changes(piece, 'before', word) &&
    changes(piece, 'after', word) &&
    (commasIn(piece, 'before') !== commasIn(piece, 'after') ||
      piece.before?.changedLines.includes(`${word}()`) !== piece.after?.changedLines.includes(`${word}()`))
  const declares = ({ after }: Piece): boolean =>
    !!after?.signature && (after.member?.name === word || after.declares.includes(word))
  return [first, next].every(recasts) && [first, next].some(declares)
}

/**
 * Gives a test of whether the history bears a backward link out. Links are drawn for a change that has no order, and
 * err towards caution; that the author made `next` without `first` is evidence against one. So it stands only where the
 * lines show, for a word that its reason names, that the state between the two commits is broken.
 */
export function linkJudge(history: History, pieces: readonly Piece[]): (link: BackwardLink) => boolean {
  const { commitsOf, words, lines } = history
  const declarers = {
    before: indexBy(pieces, (piece) => namesOf(piece, 'before')),
    after: indexBy(pieces, (piece) => namesOf(piece, 'after')),
  }
  const hasCode = lines.map((own) => own.some(({ file }) => file.role === 'code'))

  return (link) => {
    const { first, next, reason } = link
    const between = commitsOf(next).at(-1) ?? BASE
    const spellers = (word: string): Line[] => words.linesWith(word).filter((line) => isIn(line, between))
    const isDeclared = (side: Side, word: string): boolean =>
      (declarers[side].get(word) ?? []).some(
        (piece) =>
          piece[OTHER_SIDE[side]] ?? commitsOf(piece).some((commit) => (side === 'after') === commit <= between),
      )
    const makeSameEdit = first.swaps.some((swap) =>
      next.swaps.some(({ from, to }) => from && to && swap.from === from && swap.to === to),
    )
    const isKey = (side: Side, word: string): boolean =>
      changes(first, side, word) && (makeSameEdit || isCompound(word))

    /** `next` uses a name that nothing offers until `first` does. */
    const comesLate = (word: string): boolean =>
      changes(next, 'after', word) &&
      !isDeclared('after', word) &&
      spellers(word).length > 0 &&
      spellers(word).every(
        ({ from, file }) =>
          from > BASE &&
          (namesOf(first, 'after').includes(word) || (isKey('after', word) && file.path === next.file.path)),
      )
    /** `next` takes away a name that `first` still uses. */
    const goesEarly = (word: string): boolean =>
      changes(next, 'before', word) &&
      changes(first, 'before', word) &&
      !isDeclared('before', word) &&
      spellers(word).length > 0 &&
      (namesOf(next, 'before').includes(word) ||
        (isKey('before', word) && spellers(word).every(({ until }) => until !== NEVER)))
    // Where a commit changes code too, that explains the change to its tests.
    const updatesTest =
      first.file.isTest && first.rewrites && !next.file.isTest && !commitsOf(first).some((commit) => hasCode[commit])
    return (
      updatesTest || [...wordsIn(reason)].some((word) => comesLate(word) || goesEarly(word) || isRecast(link, word))
    )
  }
}
