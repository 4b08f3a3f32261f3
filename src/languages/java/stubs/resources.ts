import { memoize } from '../../../caches.js'
import { groupBy } from '../../../collections.js'
import type { ChangeContext, Precedence } from '../../language.js'
import { baseNameOf, folderOf, perTree, type SourceTree } from '../../source-tree.js'

const resourcesByStem = perTree((tree) =>
  memoize((folder) =>
    groupBy(
      tree.filesIn(folder).filter((file) => !file.endsWith('.java')),
      (file) => baseNameOf(file).split(/[._]/).at(0),
    ),
  ),
)

/** The files that are found by the name of a file's class: a list of its providers, or a resource in its package. */
export function resourcesOf(tree: SourceTree, path: string): string[] {
  const parts = path.slice(0, -'.java'.length).split('/')
  const fullNames = parts.slice(0, -1).map((_, start) => parts.slice(start).join('.'))
  const folders = new Set([folderOf(path), folderOf(path.replace(/(^|\/)java\//, '$1resources/'))])
  const beside = [...folders].flatMap((folder) => resourcesByStem(tree)(folder).get(parts.at(-1)) ?? [])
  return [...fullNames.flatMap((name) => tree.named(name)), ...beside]
}

/** Where classes and their resources go, each goes at once with its own, and so does each that takes their place. */
export async function tieResources({ before, after, changed }: ChangeContext): Promise<Precedence[]> {
  const pairsOnlyIn = (tree: SourceTree, other: SourceTree): [string, string][] =>
    changed
      .filter((path) => tree.has(path) && !other.has(path))
      .flatMap((path) => resourcesOf(tree, path).map((resource): [string, string] => [path, resource]))
      .filter(([, resource]) => !other.has(resource))
  const going = pairsOnlyIn(before, after)
  return [...going, ...(going.length ? pairsOnlyIn(after, before) : [])].flatMap(([path, resource]) => {
    const reason = `${resource} is found by the name of the class in ${path}`
    return [
      { first: path, next: resource, reason },
      { first: resource, next: path, reason },
    ]
  })
}
