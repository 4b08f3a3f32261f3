import { stubbedNames } from '../../languages/kit/stub-index.js'
import type { Stub, Use } from '../../languages/language.js'
import { listOldCallers } from '../bridges/aftercare.js'
import { provides, spell } from '../changes/places.js'
import type { Snapshot } from '../changes/snapshot.js'
import { listMentions } from './mentions.js'
import type { Straggler } from '../plan.js'
import { mapFiles, usesOf } from '../changes/readings.js'

/** The uses and mentions of old places among `candidates`, in a tree that holds the stubs. */
export async function listStragglers(
  tree: Snapshot,
  stubs: readonly Stub[],
  candidates: readonly string[],
): Promise<Straggler[]> {
  const stubAt = new Map(stubs.map((stub) => [stub.path, stub]))
  // A file that only has bridges uses other stubs as any file does.
  const isStub = (path: string): boolean => {
    const stub = stubAt.get(path)
    return stub !== undefined && (!stub.bridges || stubbedNames(stub).length > 0)
  }
  const withoutStubs = tree.with(stubs.filter((stub) => stub.whole).map(({ path }) => ({ path })))

  const isStraggling = async (path: string, use: Use): Promise<boolean> => {
    const stub = use.path === undefined ? undefined : stubAt.get(use.path)
    if (!stub) return false
    const { name } = use
    if (name !== undefined && (stub.kept.includes(name) || stub.forwards.some((old) => old.name === name))) return true
    if (!stub.whole) return false
    // A module can outlive one of its files.
    const others = (await usesOf(withoutStubs, path)).filter((other) => other.specifier === use.specifier)
    const same = others.find((other) => other.name === name)
    return same?.path === undefined || !(await provides(withoutStubs, { path: same.path, name }))
  }

  const found = await mapFiles(
    tree,
    candidates.filter((path) => !isStub(path)),
    async (path): Promise<Straggler[]> => {
      const uses: Use[] = []
      for (const use of await usesOf(tree, path)) if (await isStraggling(path, use)) uses.push(use)
      const named = new Set(uses.filter((use) => use.name !== undefined).map((use) => use.path))
      return uses
        .filter((use) => use.name !== undefined || !named.has(use.path))
        .map(({ path: old = '', name, line }) => ({ path, line, uses: spell({ path: old, name }) }))
    },
  )
  const importers = new Set(found.flat().map(({ path }) => path))
  const mentions = await listMentions(
    tree,
    stubs,
    candidates.filter((path) => !isStub(path) && !importers.has(path)),
  )
  const oldCallers = await listOldCallers(tree, stubs, candidates)
  // Of each file's mentions of one place, the first that is more than advice is shown.
  const all = [
    ...found.flat(),
    ...oldCallers,
    ...mentions.toReversed().sort((a, b) => Number(!a.advice) - Number(!b.advice)),
  ]
  const distinct = new Map(all.map((straggler) => [`${straggler.path}\0${straggler.uses}`, straggler]))
  return [...distinct.values()].sort((a, b) => (a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1))
}
