import { perObject } from '../../../caches.js'
import { groupBy, reach } from '../../../collections.js'
import { type ChangedFile, OTHER_SIDE, SIDES } from '../../changes/change.js'
import { compoundsIn, stemsOf } from '../../changes/words.js'
import type { Draft } from '../../draft.js'
import { stemOf, topicOfFile } from '../../changes/file-kinds.js'
import { codeOf, decoratorsOf, type Piece, type Swap } from '../../pieces/piece.js'
import { type Evidence, labelOf, type Link, type Links } from '../links.js'
import { LIKELY } from '../rules.js'
import { isCompound, type Vocabulary } from '../vocabulary.js'
import { causesOf, subjectsOf, teachersOf } from './causes.js'

import { behaviourChanges, isOfTests, type Reach, reachFinder } from './reach.js'
import { ownSwapsFinder } from '../edits/restyling.js'
import { linkTestData } from './test-data.js'
import { linkChangedTest } from './changed-tests.js'

/** The pieces of the new files whose functions or classes a test file names, where it is named after the file or one of those. */
function targetsOf({ pieces }: Draft, { path }: ChangedFile, links: Links): Piece[] {
  const isCallable = ({ file, kind, after }: Piece): boolean =>
    !!file.after?.outline?.definitions.some(
      (found) => ['function', 'class'].includes(found.kind) && after?.declares.includes(found.name),
    ) || kind === 'file'
  const isTarget = ({ first, weight }: Link): boolean =>
    // A framework may hand a test the module that it is named after.
    weight >= (topicOfFile(path) === topicOfFile(first.file.path) ? LIKELY : Infinity) &&
    !first.file.before &&
    !isOfTests(first) &&
    [first.file.path, ...(first.after?.declares ?? [])].some((name) => topicOfFile(path).endsWith(topicOfFile(name))) &&
    isCallable(first)
  const named = pieces.in(path).flatMap((test) => [...links.into(test).values()].filter(isTarget))
  return [...new Set(named.map(({ first }) => first.file))].flatMap((file) => pieces.in(file.path))
}

const isCallOfNewCode = ({ first, weight }: Link): boolean =>
  weight === Infinity && first.action === 'adds' && !isOfTests(first) && !!first.after?.signature?.parameters

const sendsRequests = perObject(({ after }: ChangedFile) =>
  /\b(?:get|post|put|patch|delete|visit|client|request|fetch|reverse)\b|_(?:path|url)\b/i.test(after?.text ?? ''),
)

/** A setting takes effect though no test names it, and so does a route for a test that sends requests. */
function maySwitchOn({ kind, file }: Piece, testFile: ChangedFile): boolean {
  if (/^(?:routes|urls)$/.test(stemOf(file.path))) return sendsRequests(testFile)
  return kind === 'statement' || !file.language
}

/**
 * Tells which changes a test can run, where it calls the new files that it is named after: what it names, what they name,
 * and so on down. It does not wait for the edits that put them to use.
 */
function downwardTest(
  { pieces }: Draft,
  file: ChangedFile,
  targets: readonly Piece[],
  links: Links,
): (change: Piece) => boolean {
  const tests = pieces.in(file.path)
  const above = new Set(withUsers(targets, links))
  const isSpelt = (piece: Piece): boolean =>
    [...(piece.after?.declares ?? []), piece.after?.member?.name].some((name = '') =>
      tests.some(({ after }) => after?.words.has(name)),
    )
  const below = reach(tests, (piece) =>
    [...links.into(piece).values()].flatMap(({ first, evidence }) =>
      evidence.some(({ rule }) => rule !== 'tests') && (first.action === 'adds' || !above.has(first) || isSpelt(first))
        ? first
        : [],
    ),
  )
  return (change) => below.has(change) || maySwitchOn(change, file)
}

/** The code that puts new code to use, up to the first edits. */
function withUsers(pieces: readonly Piece[], links: Links): Piece[] {
  const usersOf = (piece: Piece): Piece[] =>
    piece.action === 'adds' ? links.after(piece).filter((user) => !isOfTests(user)) : []
  return [...reach(pieces, usersOf)]
}

const newFilesOf = perObject(({ pieces }: Vocabulary) =>
  groupBy(
    pieces.filter((piece) => !piece.file.before && piece.file.language && !isOfTests(piece)),
    ({ file }) => stemsOf(stemOf(file.path)).join(),
  ),
)

/**
 * A test that is named after no code drives a feature from outside, and waits until all of its new code is in use: what
 * it is known to need, and the new files that its title names.
 */
function featureOf(vocabulary: Vocabulary, test: Piece, links: Links): Piece[] {
  const stems = stemsOf(test.name ?? '')
  const phrases = stems.flatMap((_, at) => [1, 2, 3].map((length) => stems.slice(at, at + length).join()))
  const named = [...new Set(phrases)].flatMap((phrase) => newFilesOf(vocabulary).get(phrase) ?? [])
  const needed = [...links.before(test).filter((piece) => !isOfTests(piece)), ...named]
  const added = [...needed, ...needed.flatMap((piece) => links.before(piece))].filter(
    (piece) => piece.action === 'adds' && !isOfTests(piece),
  )
  return withUsers(added, links)
}

/** A new test follows the code that it is about, an old one goes before that changes, and a changed one lands with it. */
function linkTest(
  vocabulary: Vocabulary,
  test: Piece,
  reached: Reach,
  mayRun: ((change: Piece) => boolean) | undefined,
  swaps: readonly Swap[],
  links: Links,
): void {
  const { all, nearest, isNamesake } = reached
  const why: Evidence = { rule: 'tests', reason: `${labelOf(test)} tests code that changes` }
  const side = test.action === 'removes' ? 'before' : 'after'
  links.serve(side, all, test, { ...why, rule: 'reaches' })
  const teachers = test.action === 'adds' ? teachersOf(vocabulary, links, test, all) : []
  links.order(mayRun ? teachers.filter(mayRun) : teachers, test, why)
  const causes = causesOf(vocabulary, links, test, all).filter((cause) => mayRun?.(cause) ?? true)
  const callsNewCode = test.action === 'adds' && [...links.into(test).values()].some(isCallOfNewCode)
  const named = subjectsOf(test, nearest, callsNewCode ? '' : test.name)
  const subjects = causes.length ? causes : named
  const isSwitch = (piece: Piece): boolean => maySwitchOn(piece, test.file)
  if (mayRun) {
    links.order(subjects, test, { ...why, rule: 'uses' })
    return links.order(causes.length ? causes : subjects.filter(isSwitch), test, why)
  }
  if (test.action === 'edits')
    return linkChangedTest(vocabulary, { test, swaps, causes, subjects, why }, reached, links)
  // A test that is named after a new file or function is about that, which it names.
  const isNamedAfter = ({ file, before, after }: Piece): boolean =>
    !file.isTest &&
    (file.before
      ? !before && !!after?.declares.some((name) => isCompound(name) && test.name?.includes(name))
      : topicOfFile(test.file.path).includes(topicOfFile(file.path)))
  const isOfNewCode = callsNewCode || links.before(test).some(isNamedAfter)
  links.serve(side, subjects.length || isOfNewCode ? subjects : nearest, test, why)
  if (test.action === 'removes') return
  if (isNamesake) links.order([...named, ...withUsers(named, links).filter(isSwitch)], test, why)
  else if (!isOfNewCode) links.order(featureOf(vocabulary, test, links), test, why)
}

/** Where code and its test file both move and are rewritten, the old tests do not fit the new code. */
function tieMovedTogether({ moves }: Draft, tests: readonly Piece[], subjects: readonly Piece[], links: Links): void {
  const isRemade = ({ file, rewrites }: Piece): boolean => rewrites && moves.origins.has(file.path)
  for (const test of tests.filter(isRemade))
    links.tie(test, subjects.filter(isRemade), { rule: 'tests', reason: `${labelOf(test)} moves with its code` })
}

/** Code that registers itself under a string, as `@handles('pow')` does, is run by the tests and data that spell it. */
function linkRegistered(vocabulary: Vocabulary, links: Links): void {
  for (const piece of vocabulary.pieces.filter((one) => one.file.language && !isOfTests(one))) {
    for (const side of SIDES.filter((at) => !piece[OTHER_SIDE[at]])) {
      for (const key of compoundsIn(decoratorsOf(piece, side))) {
        if (!codeOf(piece, side).quoted.has(key) || !vocabulary.isAbsent(OTHER_SIDE[side], key)) continue
        const tests = vocabulary.touching(side, key).filter(isOfTests)
        links.serve(side, piece, tests, { rule: 'tests', reason: `tests ask for ${labelOf(piece)} as “${key}”` })
      }
    }
  }
}

export async function linkByTests(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  const changes = behaviourChanges(vocabulary)
  // A helper that comes or goes runs only as part of a test, which has links of its own.
  const runs = ({ kind, action }: Piece): boolean =>
    action === 'edits' || !['definition', 'member', 'suite'].includes(kind)
  const tests = vocabulary.pieces.filter(
    (piece) => isOfTests(piece) && piece.file.language && runs(piece) && !draft.moves.files.has(piece.file.path),
  )
  const reachOf = reachFinder(draft, changes)
  const files = [...groupBy(tests, ({ file }) => file)]
  const reaches = new Map(await Promise.all(files.map(async ([file]) => [file, await reachOf(file)] as const)))

  const ownSwapsOf = ownSwapsFinder(vocabulary)
  for (const [file, own] of files) {
    const targets = file.before ? [] : targetsOf(draft, file, links)
    const mayRun = targets.length ? downwardTest(draft, file, targets, links) : undefined
    const reached = reaches.get(file) as Reach
    for (const test of own) linkTest(vocabulary, test, reached, mayRun, ownSwapsOf(test), links)
    if (reached.isNamesake) tieMovedTogether(draft, own, reached.nearest, links)
  }
  await linkTestData(draft, vocabulary, { tests, changes, reaches }, links)
  linkRegistered(vocabulary, links)
}
