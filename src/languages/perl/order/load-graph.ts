import { remembered } from '../../../collections.js'
import type { Stub } from '../../language.js'
import { perTree, type SourceTree } from '../../source-tree.js'
import { resolveLoad } from '../resolution/resolve.js'
import { summarise } from '../syntax/source.js'

const loadsIn = perTree(() => new Map<string, Promise<string[]>>())

/** The files of the tree that load as soon as this one does. */
export function eagerLoads(tree: SourceTree, path: string): Promise<string[]> {
  return remembered(loadsIn(tree), path, () => readEagerLoads(tree, path))
}

async function readEagerLoads(tree: SourceTree, path: string): Promise<string[]> {
  const loads = (await tree.analyse(path, summarise))?.loads ?? []
  return loads.flatMap((load) => (load.eager ? (resolveLoad(tree, load, path) ?? []) : []))
}

export function targetsOf(stub: Stub): string[] {
  const targets = [...(stub.movedTo === undefined ? [] : [stub.movedTo]), ...stub.forwards.map(({ to }) => to.path)]
  return [...new Set(targets)].filter((path) => path !== stub.path)
}

/**
 * Every file that the new file `start` may load while the change is half landed, when each of the others can be in
 * its old or its new form. The search does not go on through `boundary`.
 */
export async function reachableFrom(
  start: string,
  boundary: string,
  { before, after, stubs }: { before: SourceTree; after: SourceTree; stubs: readonly Stub[] },
): Promise<Set<string>> {
  const stubAt = new Map(stubs.map((stub) => [stub.path, stub]))
  const reached = new Set([start])
  for (let level = [start]; level.length > 0;) {
    const loads = await Promise.all(
      level.flatMap((path) => [eagerLoads(after, path), ...(path === start ? [] : [eagerLoads(before, path)])]),
    )
    const next = new Set([...loads.flat(), ...level.flatMap((path) => stubAt.get(path) ?? []).flatMap(targetsOf)])
    level = [...next].filter((path) => !reached.has(path) && path !== boundary)
    for (const path of next) reached.add(path)
  }
  return reached
}
