import { groupBy, reach } from '../../collections.js'
import type { Use } from '../../languages/language.js'
import { type ChangedFile, OTHER_SIDE, type Side, SIDES } from '../changes/change.js'
import { keyOf, spell } from '../changes/places.js'
import { outlineOf } from '../changes/readings.js'
import type { Draft } from '../draft.js'
import { isTestFile, stemOf, subjectOf } from '../groups/file-kinds.js'
import { codeOf, ownWords, type Piece } from '../pieces/piece.js'
import { ImportWalk } from './import-walk.js'
import { labelOf, type Links } from './links.js'
import type { Vocabulary } from './vocabulary.js'

/** The changed code that a test file may run. */
interface Reach {
  all: Piece[]
  /** That of the file that it is named after, or else the nearest. */
  nearest: Piece[]
}

const isTestCode = ({ file }: Piece): boolean => file.isTest || isTestFile(file.path)

/** Whether the piece changes what code that was already there does. New code does nothing until an edit calls it. */
function changesBehaviour(piece: Piece): boolean {
  return piece.action === 'edits' || (piece.kind === 'member' && piece.within.length > 0)
}

class TestLinker {
  readonly #draft: Draft
  readonly #vocabulary: Vocabulary
  readonly #links: Links
  readonly #behaviour: Piece[]
  readonly #walk: ImportWalk

  constructor(draft: Draft, vocabulary: Vocabulary, links: Links) {
    this.#draft = draft
    this.#vocabulary = vocabulary
    this.#links = links
    this.#behaviour = vocabulary.pieces.filter((piece) => !isTestCode(piece) && changesBehaviour(piece))
    this.#walk = new ImportWalk(draft.change)
  }

  async reachOf({ path, before, after, language }: ChangedFile): Promise<Reach> {
    if (!this.#behaviour.length) return { all: [], nearest: [] }
    const byModule = groupBy(this.#behaviour, ({ file }) => file.after?.outline?.module ?? file.path)
    const moduleOf = async (other: string): Promise<string> =>
      (await outlineOf(this.#draft.change.after, other))?.module ?? other
    const files = [[path], ...(await this.#walk.layersFrom((after ?? before)?.uses ?? []))]
    const layers = await Promise.all(
      files.map(async (layer) =>
        [...new Set(await Promise.all(layer.map(moduleOf)))].flatMap((module) => byModule.get(module) ?? []),
      ),
    )
    const reached = new Set(layers.flat())
    const own = this.#behaviour.filter(({ file }) => file.language === language)
    // A test that imports nothing that changes may still run the program.
    const namesakes = own.filter(
      (piece) => subjectOf(piece.file.path) === subjectOf(path) && (reached.has(piece) || !reached.size),
    )
    const nearest = namesakes.length ? namesakes : (layers.find((layer) => layer.length) ?? [])
    return { all: [...new Set([...reached, ...namesakes])], nearest }
  }

  /**
   * The changes that bring in, or take away, a word that a test newly expects or no longer does. Where several speak
   * of it, those that the others wait for make it, and the others only pass it on.
   */
  causesOf(test: Piece, candidates: readonly Piece[]): Piece[] {
    const [vocabulary, links] = [this.#vocabulary, this.#links]
    const possible = new Set(candidates.filter(({ action }) => action === 'edits'))
    const causesOfWord = (side: Side, word: string): Piece[] => {
      const isOwn = vocabulary.isAbsent(OTHER_SIDE[side], word)
      const isTextOfBoth = (piece: Piece): boolean =>
        [test, piece].every((found) => codeOf(found, side).quoted.has(word)) && ownWords(piece, side).includes(word)
      const speakers = vocabulary
        .touching(side, word)
        .filter(
          (piece) =>
            !isTestCode(piece) &&
            (isOwn || (side === 'before' && vocabulary.isRare('after', word) && isTextOfBoth(piece))),
        )
      const usersOf = (piece: Piece): Piece[] => (side === 'after' ? links.after(piece) : links.before(piece))
      const active = [
        ...reach(speakers, (piece) =>
          piece.action === 'edits' ? [] : usersOf(piece).filter((user) => !isTestCode(user)),
        ),
      ].filter((piece) => possible.has(piece))
      const waits = (piece: Piece, other: Piece): boolean =>
        usersOf(other).includes(piece) && !usersOf(piece).includes(other)
      const followers = (piece: Piece): boolean =>
        speakers.some((other) => other.action === 'edits' && waits(piece, other))
      const foremost = active.filter((piece) => !followers(piece))
      return foremost.length ? foremost : active
    }
    return [...new Set(SIDES.flatMap((side) => ownWords(test, side).flatMap((word) => causesOfWord(side, word))))]
  }

  /** A new test follows the code that it reaches, an old one goes before that changes, and one that expects otherwise lands with it. */
  linkTest(test: Piece, { all, nearest }: Reach): void {
    const links = this.#links
    const why = { reason: `${labelOf(test)} tests code that changes`, inferred: true }
    if (test.action !== 'edits') {
      const side = test.action === 'adds' ? 'after' : 'before'
      links.serve(side, nearest, test, why)
      return links.serve(side, all, test, { ...why, doubt: true })
    }
    const causes = this.causesOf(test, all)
    links.order(causes, test, why)
    links.order(test, causes, { ...why, doubt: !test.rewrites })
    links.tie(test, nearest, { ...why, doubt: true })
    links.order(all, test, { ...why, doubt: true })
    if (test.rewrites) links.order(test, all, { ...why, doubt: true, faint: true })
  }

  /** Snapshots and expected output change with the tests that they belong to, and with the behaviour that they pin. */
  async linkData(data: Piece, tests: readonly Piece[]): Promise<void> {
    const links = this.#links
    const { path } = data.file
    const why = { reason: `${path} holds what tests expect`, inferred: true }
    const owners = tests.filter(({ file }) => subjectOf(file.path) === subjectOf(path) && file.language)
    const [owner, ...others] = new Set(owners.map(({ file }) => file))
    const words = new Set(SIDES.flatMap((side) => [...codeOf(data, side).touched]))
    const isNamed = ({ name }: Piece): boolean =>
      name === undefined || (name.match(/\w+/g) ?? []).every((word) => words.has(word))
    if (!others.length)
      for (const test of owners) links.tie(data, test, { ...why, doubt: !isNamed(test) && owners.some(isNamed) })

    const { all } =
      owner && !others.length
        ? await this.reachOf(owner)
        : { all: this.#behaviour.filter(({ file }) => file.language || !isTestFile(file.path)) }
    const isRead = links.after(data).length > 0 || links.before(data).length > 0
    if (data.action !== 'edits')
      return links.serve(data.action === 'adds' ? 'after' : 'before', all, data, { ...why, doubt: isRead })
    const namesakes = owner ? [] : all.filter(({ file }) => stemOf(file.path) === subjectOf(path))
    const causes = [...this.causesOf(data, all), ...namesakes]
    links.tie(data, causes, why)
    links.order(all, data, { ...why, doubt: causes.length > 0 || isRead })
    links.order(data, all, { ...why, doubt: causes.length > 0 || isRead || !data.rewrites, faint: true })
  }
}

/** A patch replaces a name at one place only, so the test changes along with the code that looks the name up. */
function linkPatches({ change, moves, pieces }: Draft, test: ChangedFile, links: Links): void {
  const successor = change.files.get(moves.files.get(test.path) ?? test.path)
  const key = ({ path = '', name }: Use): string => keyOf({ path, name })
  const remaining = new Set(successor?.after?.uses.filter((use) => use.patches).map(key))
  const imported = new Set(test.before?.uses.flatMap((use) => use.path ?? []))
  for (const patch of test.before?.uses ?? []) {
    const { path, name } = patch
    if (!patch.patches || path === undefined || remaining.has(key(patch))) continue
    const looksItUp = (use: Use): boolean => use.path === path && (name ?? use.name) === use.name
    const callers = [...imported]
      .flatMap((other) => pieces.in(other))
      .filter(({ before }) => before?.uses.some(looksItUp))
    const namesIt = ({ before }: Piece): boolean =>
      name === undefined || !before || before.refers.has(name) || before.declares.includes(name)
    const patched = pieces.in(path).filter((piece) => piece.kind === 'file' || (piece.before && namesIt(piece)))
    // What stands in for a module is found beside it, under its name.
    const mocks = [...moves.files.keys()].filter(
      (from) => moves.files.has(path) && isTestFile(from) && stemOf(from) === stemOf(path),
    )
    // A whole module that is mocked never runs, so only those that import it matter.
    const affected = [
      ...(name === undefined && callers.length ? [] : patched),
      ...callers,
      ...mocks.flatMap((from) => pieces.in(from)),
    ]
    const own = pieces.in(test.path).filter(({ before }) => before?.uses.includes(patch))
    const why = { reason: `${test.path} patches ${spell({ path, name })}` }
    links.order(own, affected, why)
    links.order(
      affected,
      successor === test ? own.filter(({ after }) => after) : pieces.in(successor?.after && successor.path),
      why,
    )
  }
}

export async function linkByTests(draft: Draft, vocabulary: Vocabulary, links: Links): Promise<void> {
  const linker = new TestLinker(draft, vocabulary, links)
  const testCode = vocabulary.pieces.filter(isTestCode)
  // A helper that comes or goes runs only as part of a test, which has links of its own.
  const runs = ({ kind, action, file }: Piece): boolean =>
    !!file.language &&
    (action === 'edits' || !['definition', 'member', 'suite'].includes(kind)) &&
    !draft.moves.files.has(file.path)
  const tests = groupBy(testCode.filter(runs), ({ file }) => file)
  const reaches = await Promise.all([...tests.keys()].map((file) => linker.reachOf(file)))
  ;[...tests.values()].forEach((own, index) => {
    for (const test of own) linker.linkTest(test, reaches[index] as Reach)
  })
  for (const data of testCode.filter(({ file }) => !file.language))
    await linker.linkData(data, [...tests.values()].flat())
  for (const file of draft.change.files.values()) linkPatches(draft, file, links)
}
