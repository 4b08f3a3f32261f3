import type { Use } from '../../languages/language.js'
import type { ChangedFile } from '../changes/change.js'
import { isNamed, keyOf, spell, trace } from '../changes/places.js'
import { groupBy, remembered } from '../../collections.js'
import { isTestFile, subjectOf } from '../groups/file-kinds.js'
import { usesOf } from '../stubs/users.js'
import type { Draft } from './draft.js'
import type { Precedences } from './precedences.js'

/** How many unchanged files may be read to find what tests reach. */
const MAX_FILES_WALKED = 1500

/** The files whose code a file runs, looking through re-exports. */
class ImportWalk {
  readonly #draft: Draft
  readonly #targets = new Map<string, Promise<string[]>>()
  #walked = 0

  constructor(draft: Draft) {
    this.#draft = draft
  }

  /** Files by their distance from the start, nearest first. */
  async layersFrom(start: string): Promise<string[][]> {
    const seen = new Set([start])
    const layers: string[][] = []
    for (let layer = [start]; layer.length; layers.push(layer)) {
      const targets = await Promise.all(layer.map((path) => this.#targetsOf(path)))
      layer = [...new Set(targets.flat())].filter((path) => !seen.has(path))
      for (const path of layer) seen.add(path)
    }
    return layers
  }

  #targetsOf(path: string): Promise<string[]> {
    return remembered(this.#targets, path, () => this.#read(path))
  }

  async #read(path: string): Promise<string[]> {
    const { after, files } = this.#draft.change
    if (!files.has(path) && ++this.#walked > MAX_FILES_WALKED) return []
    const uses = await usesOf(after, path)
    const named = new Set(uses.filter(isNamed).map((use) => use.path))
    const ends = await Promise.all(
      uses.map(async (use) => {
        if (isNamed(use)) return (await trace(after, use)).at(-1)?.path ?? use.path
        return named.has(use.path ?? '') ? undefined : use.path
      }),
    )
    return ends.filter((end) => end !== undefined)
  }
}

/** A test that expects something new follows the code that it reaches; one that expects otherwise lands with it. */
async function orderExpectations(draft: Draft, order: Precedences): Promise<void> {
  const { change, effects } = draft
  const real = [...change.files.values()].filter((file) => file.after && effects.realChanges.has(file.path))
  const sources = real.filter((file) => !file.isTest)
  if (!sources.length) return
  const isSource = new Set(sources.map(({ path }) => path))
  const bySubject = groupBy(isSource, subjectOf)
  const walk = new ImportWalk(draft)
  const tests = real.filter((file) => file.isTest)
  const reached = await Promise.all(tests.map(({ path }) => walk.layersFrom(path)))

  tests.forEach(({ path, language }, index) => {
    const layers = (reached[index] ?? []).map((layer) => layer.filter((target) => isSource.has(target)))
    const all = new Set(layers.flat())
    const namesakes = (bySubject.get(subjectOf(path)) ?? []).filter(
      (source) => all.has(source) || (!all.size && change.files.get(source)?.language === language),
    )
    for (const first of [...all, ...namesakes]) order.add({ first, next: path, reason: `${path} tests ${first}` })
    if (!effects.realChanges.get(path)?.rewrites) return
    const oldTest = draft.moves.origins.get(path) ?? path
    for (const source of namesakes.length ? namesakes : (layers.find((layer) => layer.length) ?? [])) {
      const next = draft.moves.origins.get(source) ?? source
      if (!change.files.get(next)?.before) continue
      order.add({ first: oldTest, next, reason: `${oldTest} expects the old behaviour of ${next}` })
    }
  })
}

/** A patch replaces a name at one place only, so the test changes along with the code that looks the name up. */
function orderPatches({ change, moves }: Draft, test: ChangedFile, order: Precedences): void {
  const successor = change.files.get(moves.files.get(test.path) ?? test.path)
  const key = ({ path = '', name }: Use): string => keyOf({ path, name })
  const remaining = new Set(successor?.after?.uses.filter((use) => use.patches).map(key))
  const imported = new Set(test.before?.uses.flatMap((use) => use.path ?? []))
  for (const patch of test.before?.uses ?? []) {
    if (!patch.patches || patch.path === undefined || remaining.has(key(patch))) continue
    const reason = `${test.path} patches ${spell({ path: patch.path, name: patch.name })}`
    const looksItUp = (use: Use): boolean => use.path === patch.path && (patch.name ?? use.name) === use.name
    const callers = [...imported].filter((path) => change.files.get(path)?.before?.uses.some(looksItUp))
    // A whole module that is mocked never runs, so only those that import it matter.
    for (const path of patch.name === undefined && callers.length ? callers : [patch.path, ...callers]) {
      order.add({ first: test.path, next: path, reason })
      if (successor?.after) order.add({ first: path, next: successor.path, reason })
    }
  }
}

/** Snapshots and expected output change with the test, or the code, that they are named after. */
function orderTestData({ change, effects }: Draft, order: Precedences): void {
  const bySubject = groupBy(effects.realChanges.keys(), subjectOf)
  for (const { path, language } of change.files.values()) {
    if (language || !isTestFile(path)) continue
    const owners = (bySubject.get(subjectOf(path)) ?? []).filter((owner) => change.after.has(owner))
    const tests = owners.filter((owner) => change.files.get(owner)?.isTest)
    const [owner, ...others] = tests.length ? tests : owners
    if (owner !== undefined && !others.length) order.tie(path, owner, `${path} holds what is expected of ${owner}`)
  }
}

export async function orderByTests(draft: Draft, order: Precedences): Promise<void> {
  await orderExpectations(draft, order)
  for (const file of draft.change.files.values()) orderPatches(draft, file, order)
  orderTestData(draft, order)
}
