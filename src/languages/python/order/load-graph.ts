import { memoize } from '../../../caches.js'
import { type LoadGraph, loadsWhileLanding, readGraph } from '../../kit/load-graph.js'
import type { Place, StubRequest } from '../../language.js'
import { folderOf, foldersAbove, perTree, type SourceTree } from '../../source-tree.js'
import { isPackageFile, isUnder, modulesOf } from '../resolution/modules.js'
import { reliancesOf } from '../resolution/reliances.js'
import { resolverOf } from '../resolution/resolver.js'

/** Whether `path` is the `__init__.py` of a package that holds `member`, and so starts to load before it. */
export function encloses(path: string, member: string): boolean {
  return isPackageFile(path) && isUnder(member, folderOf(path))
}

/** The files that start to load when `from` imports `target`: that, and its packages where they are not shared. */
export function loadedWith(tree: SourceTree, from: string, target: string): string[] {
  const packages = foldersAbove(target).flatMap((folder) => modulesOf(tree).packageFile(folder) ?? [])
  return [target, ...packages.filter((path) => !encloses(path, from))]
}

async function findNeeds(tree: SourceTree, from: string): Promise<Place[]> {
  const resolver = resolverOf(tree)
  const source = await resolver.source(from)
  const reliances = source ? await reliancesOf(resolver, from, source) : []
  return reliances.flatMap(({ path, name, atLoad }) =>
    path && atLoad && (name || !encloses(path, from)) ? { path, name } : [],
  )
}

const needsIn = perTree((tree) => memoize((path) => findNeeds(tree, path)))

/** What a file needs of others while it loads. */
export function needsAtLoad(tree: SourceTree, path: string): Promise<Place[]> {
  return needsIn(tree)(path)
}

const landingLoads = loadsWhileLanding(
  async (tree, path) => (await needsAtLoad(tree, path)).map((need) => need.path),
  loadedWith,
)

/** All that may start to load when the stub imports `target`. */
function loadedFor(request: StubRequest, target: string): Promise<LoadGraph> {
  const { stub, after } = request
  const loads = landingLoads(request)
  const started = new Set(
    loadedWith(after, '', target).filter((path) => path !== stub.path && encloses(path, stub.path)),
  )
  const unstarted = async (path: string): Promise<string[]> => (await loads(path)).filter((next) => !started.has(next))
  return readGraph(loadedWith(after, stub.path, target), unstarted)
}

/** Whether the stub's importing `target` may lead back to the stub before it has finished loading. */
export async function leadsBack(request: StubRequest, target: string): Promise<boolean> {
  return (await loadedFor(request, target)).has(request.stub.path)
}

/** Whether a file that `target` loads takes the name from the stub as it loads. Even a lazy forwarder then closes a cycle. */
export async function isTakenWhileLoading(request: StubRequest, name: string, target: string): Promise<boolean> {
  const { stub, before } = request
  for (const path of (await loadedFor(request, target)).keys()) {
    const needs = path === target || path === stub.path ? [] : await needsAtLoad(before, path)
    if (needs.some((need) => need.path === stub.path && need.name === name)) return true
  }
  return false
}
