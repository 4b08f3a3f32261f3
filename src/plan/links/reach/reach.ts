import { groupBy } from '../../../collections.js'
import type { ChangedFile } from '../../changes/change.js'
import { moduleOf } from '../../changes/readings.js'
import type { Draft } from '../../draft.js'
import { isTestFile, subjectOf } from '../../changes/file-kinds.js'
import type { Piece } from '../../pieces/piece.js'
import type { Vocabulary } from '../vocabulary.js'
import { ImportWalk } from './import-walk.js'

/** Among more changes than this, a link from each to each test would be too many to keep. */
export const MOST_GUESSED = 200

/** The changed code that a test file may run. */
export interface Reach {
  all: readonly Piece[]
  /** That of the file that it is named after, or else the nearest. */
  nearest: readonly Piece[]
  /** Whether it is named after that. */
  isNamesake: boolean
}

/** A test, or what only tests read. */
export function isOfTests({ file, kind }: Piece): boolean {
  return kind === 'test' || file.isTest || isTestFile(file.path)
}

/** The pieces that change what code that was already there does. New code does nothing until an edit calls it. */
export function behaviourChanges({ pieces }: Vocabulary): Piece[] {
  // A method that a class gains or loses may override another.
  const changesBehaviour = ({ action, kind, within }: Piece): boolean =>
    action === 'edits' || (kind === 'member' && within.length > 0)
  return pieces.filter((piece) => !isOfTests(piece) && changesBehaviour(piece))
}

/** Finds which of the changes a test file reaches by its imports. */
export function reachFinder({ change }: Draft, changes: readonly Piece[]): (test: ChangedFile) => Promise<Reach> {
  const walk = new ImportWalk(change)
  const byModule = groupBy(changes, ({ file }) => file.after?.outline?.module ?? file.path)
  const moduleAt = async (path: string): Promise<string> => (await moduleOf(change.after, path)) ?? path
  const changesIn = async (paths: readonly string[]): Promise<Piece[]> =>
    [...new Set(await Promise.all(paths.map(moduleAt)))].flatMap((module) => byModule.get(module) ?? [])

  /**
   * The nearest changes are found by the names that code uses. Beyond them, what may be loaded is enough. Gives nothing
   * for a test that uses only other tests' code, and so can only run the program from outside.
   */
  const layersOf = async ({ path, before, after }: ChangedFile): Promise<Piece[][] | undefined> => {
    const layers = [await changesIn([path])]
    const uses = (after ?? before)?.uses ?? []
    // A file that imports nothing at all is a fixture, with no means to run anything.
    let isOutside = isTestFile(path) && uses.length > 0 && !layers.flat().length
    for await (const paths of walk.layersFrom(uses)) {
      isOutside &&= paths.every(isTestFile)
      layers.push(await changesIn(paths))
      if (!layers.some((layer) => layer.length)) continue
      const loaded = await walk.loadedBy(paths)
      return [...layers, await changesIn(loaded.filter((found) => change.files.has(found)))]
    }
    return isOutside ? undefined : layers
  }

  const usesNothingChanged = ({ path, after }: ChangedFile): boolean =>
    isTestFile(path) &&
    !!after?.uses.length &&
    after.uses.every((use) => !use.path || !change.files.has(use.path) || isTestFile(use.path))

  return async (test) => {
    if (!changes.length) return { all: [], nearest: [], isNamesake: false }
    const { path, language } = test
    const layers = await layersOf(test)
    const reached = new Set(layers?.flat() ?? changes.filter(({ file }) => file.language))
    const sharesName = ({ file }: Piece): boolean =>
      file.language === language && subjectOf(file.path) === subjectOf(path)
    // A test that imports nothing that changes may still run the program, or be handed the code behind an interface.
    const namesakes = (reached.size ? [...reached] : changes).filter(sharesName)
    if (!reached.size && !namesakes.length && usesNothingChanged(test)) {
      const all = changes.filter(({ file }) => file.language === language)
      return { all, nearest: all.length <= MOST_GUESSED ? all : [], isNamesake: false }
    }
    const nearest = namesakes.length ? namesakes : (layers?.find((layer) => layer.length) ?? [])
    return { all: [...new Set([...reached, ...namesakes])], nearest, isNamesake: namesakes.length > 0 }
  }
}
