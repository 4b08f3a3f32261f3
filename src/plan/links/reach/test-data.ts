import { memoize } from '../../../caches.js'
import { groupBy, indexBy } from '../../../collections.js'
import { baseNameOf, folderOf } from '../../../languages/source-tree.js'
import { type ChangedFile, SIDES } from '../../changes/change.js'
import { isNamed } from '../../changes/places.js'
import { usesOf } from '../../changes/readings.js'
import type { Draft } from '../../draft.js'
import { isDependencyList, stemOf, subjectOf, TEST_FOLDER } from '../../changes/file-kinds.js'
import { codeOf, pathsOf, type Piece } from '../../pieces/piece.js'
import { type Evidence, labelOf, type Links } from '../links.js'
import { isText, type Vocabulary } from '../vocabulary.js'
import { causesOf, onlyChecksMore } from './causes.js'

import { isOfTests, type Reach } from './reach.js'

/** Finds the changes that some test data is about: those around its test folder, where there are any. */
function surroundingsFinder(changes: readonly Piece[]): (data: Piece) => readonly Piece[] {
  const under = memoize((home) => changes.filter(({ file }) => file.path.startsWith(`${home}/`)))
  return ({ file }) => {
    const folders = file.path.split('/')
    const near = under(
      folders
        .slice(
          0,
          Math.max(
            0,
            folders.findIndex((folder) => TEST_FOLDER.test(folder)),
          ),
        )
        .join('/'),
    )
    return near.length ? near : changes
  }
}

/**
 * Finds the changed tests that a data file is named after, as a snapshot or a recorded request is: a test case, or else
 * the one test file that has the name of the data or of its folder.
 */
function ownerFinder(tests: readonly Piece[]): (data: Piece) => Piece[] {
  const cases = tests.filter(({ kind }) => kind === 'test')
  const byCase = groupBy(cases, ({ name = '' }) => plainName(name.split(' > ').at(-1) ?? ''))
  const [byFile, byStem] = [subjectOf, stemOf].map((nameOf) => groupBy(tests, ({ file }) => nameOf(file.path)))
  return ({ file: { path } }) => {
    const ofFolder = byStem?.get(baseNameOf(folderOf(path)))
    // A name may have the test's class or module before it, and its parameters after it.
    const named = stemOf(path)
      .split(/\[|\.|__/)
      .flatMap((name) => byCase.get(plainName(name)) ?? [])
    const found = [named.filter((test) => ofFolder?.includes(test) ?? true), byFile?.get(subjectOf(path)), ofFolder]
    return found.find((owners = []) => pathsOf(owners).length === 1) ?? []
  }
}

const plainName = (name: string): string => name.toLowerCase().replace(/^test|[\W_]/g, '')

/** Snapshots and expected output change with the tests that they belong to, and with the behaviour that they pin. */
function linkData(
  vocabulary: Vocabulary,
  data: Piece,
  owners: readonly Piece[],
  { all, nearest: changes }: Pick<Reach, 'all' | 'nearest'>,
  links: Links,
): void {
  const { path } = data.file
  const why: Evidence = { rule: 'tests', reason: `${path} holds what tests expect` }
  const unless = (isUnsure: boolean): Evidence => (isUnsure ? { ...why, rule: 'reaches' } : why)
  const words = new Set(SIDES.flatMap((side) => [...codeOf(data, side).touched]))
  const isRecorded = ({ name = '' }: Piece): boolean => (name.match(/\w+/g) ?? []).every((word) => words.has(word))
  for (const test of owners) links.tie(data, test, unless(!isRecorded(test) && owners.some(isRecorded)))

  // Data that no changed test reads may be found by where it lies, and then any change may be what it pins.
  const isRead = links.after(data).length > 0 || links.before(data).length > 0
  if (data.action !== 'edits')
    return links.serve(data.action === 'adds' ? 'after' : 'before', changes, data, unless(isRead))
  const namesakes = owners.length ? [] : changes.filter(({ file }) => stemOf(file.path) === subjectOf(path))
  const causes = [...causesOf(vocabulary, links, data, all), ...namesakes]
  const isExplained = causes.length > 0 || isRead
  links.tie(data, causes, why)
  links.order(changes, data, unless(isExplained))
  if (!isExplained && data.rewrites) links.order(data, changes, why)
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
  links.tie(data, inputs, { rule: 'tests', reason: `${path} records what tests make of a fixture that changes` })
}

/** A test that is named after a folder of the product's own data, as `demo_seed_test.go` is after `seed/`, reads that. */
function linkSeeds({ pieces }: Vocabulary, tests: readonly Piece[], links: Links): void {
  const data = pieces.filter(
    (piece) => isText(piece) && !isOfTests(piece) && /\.(?:sql|csv|json|ya?ml)$/.test(piece.file.path),
  )
  const byFolder = indexBy(data, ({ file }) => folderOf(file.path).split('/').slice(-2))
  for (const test of tests.filter(({ kind, after }) => kind === 'test' && after)) {
    const folders = test.file.path.split('/')
    const words = subjectOf(test.file.path)
      .split(/[_.-]/)
      .filter((word) => !folders.includes(word))
    const read = words.flatMap((word) => byFolder.get(word) ?? [])
    const why: Evidence = { rule: 'tests', reason: `${labelOf(test)} is named after data that changes` }
    links.order(read, test, why)
    if (test.action === 'edits' && !onlyChecksMore(test)) links.order(test, read, why)
  }
}

/** The changed tests, the changes of behaviour, and which of those each test file reaches. */
interface Testing {
  tests: readonly Piece[]
  changes: readonly Piece[]
  reaches: ReadonlyMap<ChangedFile, Reach>
}

export async function linkTestData(
  draft: Draft,
  vocabulary: Vocabulary,
  { tests, changes, reaches }: Testing,
  links: Links,
): Promise<void> {
  const [ownersOf, changesAround] = [ownerFinder(tests), surroundingsFinder(changes)]
  linkSeeds(vocabulary, tests, links)
  const ofTests = vocabulary.pieces.filter(isOfTests)
  for (const data of ofTests.filter(({ file }) => !file.language && !isDependencyList(file.path))) {
    const owners = ownersOf(data)
    if (data.action === 'edits') await tieInputs(draft, data, owners, links)
    const reached = owners[0] && reaches.get(owners[0].file)?.all
    linkData(vocabulary, data, owners, { all: reached ?? changes, nearest: reached ?? changesAround(data) }, links)
  }
}
