import { baseNameOf, type SourceTree } from '../../source-tree.js'
import type { Profile } from '../profile.js'
import { filesAt } from './lookup.js'

const PATH_IMPORT = /^\s*(?:#\s*include|require(?:_relative)?)[\s(]*["'<]([^"'>\n]+)/gm

const specifiersIn = (text: string): string[] => Array.from(text.matchAll(PATH_IMPORT), ([, path = '']) => path)
const capitalisedIn = (text: string): string[] => [...new Set(text.match(/\b[A-Z]\w*/g))]

/** The source files that are called as a header is, and so may define what it declares. */
function sourcesFor(tree: SourceTree, { lookup }: Profile, path: string): string[] {
  const extensions = lookup.by === 'include' ? lookup.extensions : []
  return extensions.flatMap((extension) => tree.named(baseNameOf(path).replace(/\.[^.]*$/, extension)))
}

/** The files that one may load, from its text alone: those that it imports by path, or whose names it spells. */
export async function findLoads(tree: SourceTree, profile: Profile, path: string): Promise<string[]> {
  const { lookup } = profile
  const specifiers = (await tree.analyse(path, specifiersIn)) ?? []
  const imported = specifiers.flatMap((specifier) => filesAt(tree, { path, profile }, specifier))
  if (lookup.by === 'include') return [...imported, ...sourcesFor(tree, profile, path)]
  const names = (await tree.analyse(path, capitalisedIn)) ?? []
  return [...imported, ...names.flatMap((name) => tree.named(lookup.fileOf(name)))]
}

/** The files among `paths` that load one of the targets themselves, or its header. */
export async function findLoaders(
  tree: SourceTree,
  profile: Profile,
  paths: readonly string[],
  targets: readonly string[],
): Promise<string[]> {
  const sought = new Set(targets)
  const leadsThere = (path: string): boolean =>
    [path, ...sourcesFor(tree, profile, path)].some((end) => sought.has(end))
  const loads = await Promise.all(paths.map((path) => findLoads(tree, profile, path)))
  return paths.filter((_, at) => loads[at]?.some(leadsThere))
}
