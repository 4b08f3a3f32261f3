import { memoize } from '../../../caches.js'
import { loadsWhileLanding, readGraph } from '../../kit/load-graph.js'
import { indexStubs } from '../../kit/stub-index.js'
import type { ChangeContext } from '../../language.js'
import { perTree, type SourceTree } from '../../source-tree.js'
import { resolveLoad } from '../resolution/resolve.js'
import { summarise } from '../syntax/source.js'

const loadsIn = perTree((tree) => memoize((path) => readEagerLoads(tree, path)))

/** The files of the tree that load as soon as this one does. */
export function eagerLoads(tree: SourceTree, path: string): Promise<string[]> {
  return loadsIn(tree)(path)
}

async function readEagerLoads(tree: SourceTree, path: string): Promise<string[]> {
  const loads = (await tree.analyse(path, summarise))?.loads ?? []
  return loads.flatMap((load) => (load.eager ? (resolveLoad(tree, load, path) ?? []) : []))
}

const landingLoads = loadsWhileLanding(eagerLoads)

/**
 * Every file that the new file `start` may load while the change is half landed, when each of the others can be in
 * its old or its new form. The search does not go on through `boundary`.
 */
export async function reachableFrom(
  start: string,
  boundary: string,
  change: Pick<ChangeContext, 'before' | 'after' | 'stubs'>,
): Promise<Set<string>> {
  const loads = landingLoads(change)
  const isStub = indexStubs(change.stubs).at(start) !== undefined
  const graph = await readGraph([start], async (path) => {
    if (path === boundary) return []
    return path === start && !isStub ? eagerLoads(change.after, path) : loads(path)
  })
  return new Set(graph.keys())
}
