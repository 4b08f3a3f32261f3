import type { Place } from '../../language.js'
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

const knownNeeds = perTree(() => new Map<string, Promise<Place[]>>())

async function findNeeds(tree: SourceTree, from: string): Promise<Place[]> {
  const resolver = resolverOf(tree)
  const source = await resolver.source(from)
  const reliances = source ? await reliancesOf(resolver, from, source) : []
  return reliances.flatMap(({ path, name, atLoad }) =>
    path && atLoad && (name || !encloses(path, from)) ? { path, name } : [],
  )
}

/** What a file needs of others while it loads. */
export function needsAtLoad(tree: SourceTree, path: string): Promise<Place[]> {
  const known = knownNeeds(tree)
  let needs = known.get(path)
  if (!needs) known.set(path, (needs = findNeeds(tree, path)))
  return needs
}

/** Reads a graph outwards from the starts, a level at a time so that the tree can batch the reads. */
export async function explore<T>(
  graph: Map<string, T>,
  starts: Iterable<string>,
  read: (path: string) => Promise<T>,
  edgesOf: (node: T) => Iterable<string>,
): Promise<void> {
  const seen = new Set(starts)
  for (let level = [...seen]; level.length > 0;) {
    await Promise.all(level.filter((path) => !graph.has(path)).map(async (path) => graph.set(path, await read(path))))
    const next: string[] = []
    for (const path of level) {
      for (const edge of edgesOf(graph.get(path) as T)) {
        if (!seen.has(edge)) next.push(edge)
        seen.add(edge)
      }
    }
    level = next
  }
}
