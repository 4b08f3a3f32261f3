import { groupBy } from '../../../collections.js'
import { SIDES } from '../../changes/change.js'
import { isNamed } from '../../changes/places.js'
import { usesOf } from '../../changes/readings.js'
import type { Draft } from '../../draft.js'
import { stemOf, subjectOf } from '../../changes/file-kinds.js'
import { codeOf, type Piece, type Swap } from '../../pieces/piece.js'
import { labelOf, type Links } from '../links.js'
import type { Vocabulary } from '../vocabulary.js'
import { causesOf, expectsOtherwise, likeliestFor, suspectsOf } from './causes.js'
import { linkPatches } from '../structure/patches.js'
import { behaviourChanges, isOfTests, type Reach, reachFinder } from './reach.js'
import { ownSwapsFinder } from '../edits/restyling.js'

/** A new test follows the code that it reaches, an old one goes before that changes, and a changed one lands with it. */
function linkTest(
  vocabulary: Vocabulary,
  test: Piece,
  { all, nearest, isNamesake }: Reach,
  swaps: readonly Swap[],
  links: Links,
): void {
  const why = { reason: `${labelOf(test)} tests code that changes`, inferred: true }
  const doubt = { ...why, doubt: true }
  if (test.action !== 'edits') {
    const side = test.action === 'adds' ? 'after' : 'before'
    links.serve(side, nearest, test, why)
    return links.serve(side, all, test, doubt)
  }
  const found = causesOf(vocabulary, links, test, all)
  const edits = (isNamesake ? nearest : all).filter(({ action }) => action === 'edits')
  // Where behaviour has changed and nothing says where, the likeliest place is taken for certain.
  const isExplained = found.length > 0 || links.after(test).some((piece) => all.includes(piece))
  const isRestyled = swaps.length < test.swaps.length
  const expects =
    expectsOtherwise(test) && (!isRestyled || swaps.some(({ from, to }) => from && to && /["'`]|\b\d/.test(from + to)))
  const tested = swaps.length && (isNamesake || (expects && !isExplained)) ? likeliestFor(test, edits) : []
  links.tie(test, tested, why)
  links.order(found, test, why)
  links.order(test, found, test.rewrites ? why : doubt)
  links.tie(test, suspectsOf(vocabulary, links, test, all), why)
  links.tie(test, nearest, doubt)
  links.order(all, test, doubt)
  if (test.rewrites) links.order(test, all, { ...doubt, faint: true })
}

/** The changed pieces of the one test file that a data file is named after. */
function ownersOf({ file }: Piece, tests: readonly Piece[]): Piece[] {
  const owners = tests.filter((test) => subjectOf(test.file.path) === subjectOf(file.path))
  return owners.every((owner) => owner.file === owners[0]?.file) ? owners : []
}

/** Snapshots and expected output change with the tests that they belong to, and with the behaviour that they pin. */
function linkData(
  vocabulary: Vocabulary,
  data: Piece,
  owners: readonly Piece[],
  changes: readonly Piece[],
  links: Links,
): void {
  const { path } = data.file
  const why = { reason: `${path} holds what tests expect`, inferred: true }
  const words = new Set(SIDES.flatMap((side) => [...codeOf(data, side).touched]))
  const isRecorded = ({ name = '' }: Piece): boolean => (name.match(/\w+/g) ?? []).every((word) => words.has(word))
  for (const test of owners) links.tie(data, test, { ...why, doubt: !isRecorded(test) && owners.some(isRecorded) })

  // Data that no changed test reads may be found by where it lies, and then any change may be what it pins.
  const isRead = links.after(data).length > 0 || links.before(data).length > 0
  if (data.action !== 'edits')
    return links.serve(data.action === 'adds' ? 'after' : 'before', changes, data, { ...why, doubt: isRead })
  const namesakes = owners.length ? [] : changes.filter(({ file }) => stemOf(file.path) === subjectOf(path))
  const causes = [...causesOf(vocabulary, links, data, changes), ...namesakes]
  const isExplained = causes.length > 0 || isRead
  links.tie(data, causes, why)
  links.order(changes, data, { ...why, doubt: isExplained })
  links.order(data, changes, { ...why, doubt: isExplained || !data.rewrites, faint: true })
}

/** What a test records depends on the fixtures that it imports, as much as on the code. */
async function tieInputs(
  { change, pieces }: Draft,
  data: Piece,
  owners: readonly Piece[],
  links: Links,
): Promise<void> {
  const { path } = data.file
  const recorders = owners[0] ? [owners[0].file.path] : change.after.named(stemOf(path)).slice(0, 1)
  const uses = (await Promise.all(recorders.map((test) => usesOf(change.after, test)))).flat().filter(isNamed)
  const inputs = uses
    .flatMap((use) => pieces.holding('after', use))
    .filter((piece) => isOfTests(piece) && piece.action === 'edits')
  links.tie(data, inputs, { reason: `${path} records what tests make of a fixture that changes`, inferred: true })
}

export async function linkByTests(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  const changes = behaviourChanges(vocabulary)
  const ofTests = vocabulary.pieces.filter(isOfTests)
  // A helper that comes or goes runs only as part of a test, which has links of its own.
  const runs = ({ kind, action }: Piece): boolean =>
    action === 'edits' || !['definition', 'member', 'suite'].includes(kind)
  const tests = ofTests.filter((piece) => piece.file.language && runs(piece) && !draft.moves.files.has(piece.file.path))
  const reachOf = reachFinder(draft, changes)
  const files = [...groupBy(tests, ({ file }) => file)]
  const reaches = new Map(await Promise.all(files.map(async ([file]) => [file, await reachOf(file)] as const)))

  const ownSwapsOf = ownSwapsFinder(vocabulary)
  for (const test of tests) linkTest(vocabulary, test, reaches.get(test.file) as Reach, ownSwapsOf(test), links)
  for (const data of ofTests.filter(({ file }) => !file.language)) {
    const owners = ownersOf(data, tests)
    if (data.action === 'edits') await tieInputs(draft, data, owners, links)
    linkData(vocabulary, data, owners, (owners[0] && reaches.get(owners[0].file)?.all) ?? changes, links)
  }
  for (const file of draft.change.files.values()) linkPatches(draft, file, links)
}
