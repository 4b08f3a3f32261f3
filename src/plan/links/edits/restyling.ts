import { indexBy } from '../../../collections.js'
import { wordsIn } from '../../changes/words.js'
import { pathsOf, type Piece, type Swap } from '../../pieces/piece.js'
import type { Vocabulary } from '../vocabulary.js'
import { isOfTests } from '../reach/reach.js'

/** An edit that this many test files make alike is about how tests are written. */
const MANY_FILES = 4

const keyOf = ({ from, to }: Swap): string => `${from}\0${to}`

/**
 * Gives the edits of a test that may be about what it tests. Many files going over to another assertion are not, as
 * long as that drops no expected value and spells nothing that only the changed code has.
 */
export function ownSwapsFinder(vocabulary: Vocabulary): (test: Piece) => Swap[] {
  const makers = indexBy(vocabulary.pieces.filter(isOfTests), ({ swaps }) => swaps.map(keyOf))
  const isOfCode = (word: string): boolean =>
    !/^\d/.test(word) &&
    [...vocabulary.touching('before', word), ...vocabulary.touching('after', word)].some((piece) => !isOfTests(piece))
  const isRestyling = (swap: Swap): boolean =>
    pathsOf(makers.get(keyOf(swap)) ?? []).length >= MANY_FILES &&
    !/["'`]|\b\d/.test(swap.from) &&
    ![...wordsIn(keyOf(swap))].some(isOfCode)
  return ({ swaps }) => swaps.filter((swap) => !isRestyling(swap))
}
