import { type Piece, type Swap } from '../../pieces/piece.js'
import { type Evidence, isBinding, labelOf, type Links } from '../links.js'
import type { Vocabulary } from '../vocabulary.js'
import { editsAmong, expectsOtherwise, kinOf, onlyChecksMore, reversersOf, rewordersOf, suspectsOf } from './causes.js'

import { isOfTests, MOST_GUESSED, type Reach } from './reach.js'

/** Where nothing tells which edit changed what a test expects, it is tied to all that it may mean, if they are few. */
const FEW_EDITS = { namesake: 8, other: 3 }

/** A test that was there before, with what seems to explain its change. */
interface ChangedTest {
  test: Piece
  /** Its edits, without those that many tests make alike, which are about how they are written. */
  swaps: readonly Swap[]
  causes: readonly Piece[]
  subjects: readonly Piece[]
  why: Evidence
}

/** Whether most of what changes in a test is the strings and numbers that it expects. */
function isRepinned({ test, swaps }: ChangedTest): boolean {
  const isOfTitle = ({ to }: Swap): boolean => /[a-z]{2}/i.test(to) && !!test.name?.includes(to)
  return swaps.filter((swap) => swap.isOfLiteral && !isOfTitle(swap)).length * 2 >= test.swaps.length
}

/** Ties a test that is rewritten to the edits that it may mean. One that is repinned fails on one side of some edit. */
function tieByGuess(changed: ChangedTest, { all, nearest, isNamesake }: Reach, links: Links): void {
  const { test, swaps, subjects, why } = changed
  const hasCause = isRepinned(changed)
  if (links.after(test).some((piece) => editsAmong(all).has(piece) || (hasCause && !isOfTests(piece)))) return
  const isRestyled = swaps.length < test.swaps.length
  const expects =
    expectsOtherwise(test) && (!isRestyled || swaps.some(({ from, to }) => from && to && /["'`]|\b\d/.test(from + to)))
  const edited = subjects.filter(({ action }) => action === 'edits')
  const candidates = editsAmong(isNamesake ? nearest : all)
  const areFew = candidates.size <= FEW_EDITS[isNamesake && expects ? 'namesake' : 'other']
  const kin = hasCause && candidates.size <= MOST_GUESSED ? kinOf(test, [...candidates]) : []
  const tested = edited.length ? edited : areFew ? [...candidates] : kin
  links.tie(test, tested, isNamesake || expects || hasCause ? why : { ...why, rule: 'uses' })
}

/** A check that is turned around fails on one side of an edit to its field. Unless one is known, any may be it. */
function tieReversed(test: Piece, reached: readonly Piece[], links: Links): void {
  const edits = reversersOf(test, reached)
  if (!edits.some((edit) => isBinding(links.between(test, edit))))
    links.tie(test, edits, { rule: 'tests', reason: `${labelOf(test)} comes to expect the opposite` })
}

/** A changed test lands with the edits that it follows, or after them if it only checks more. */
export function linkChangedTest(vocabulary: Vocabulary, changed: ChangedTest, reached: Reach, links: Links): void {
  const { test, swaps, causes, subjects, why } = changed
  const isExtended = onlyChecksMore(test)
  const reworders = rewordersOf(vocabulary, test)
  links.order(causes, test, why)
  links.order(test, causes, isExtended ? { ...why, rule: 'uses' } : why)
  links.tie(test, [...suspectsOf(vocabulary, links, test, reached.all), ...reworders], why)
  if (!swaps.length) return
  if (isExtended) links.order(subjects.length ? subjects : reached.nearest, test, why)
  else if (!causes.length && !reworders.length) tieByGuess(changed, reached, links)
  tieReversed(test, reached.all, links)
}
