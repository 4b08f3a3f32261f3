import { baseNameOf, type SourceTree } from '../../source-tree.js'
import type { Profile } from '../profile.js'
import { filesAt } from './lookup.js'

const PATH_IMPORT = /^\s*(?:#\s*include|require(?:_relative)?)[\s(]*["'<]([^"'>\n]+)/gm

/** The files that one may load, from its text alone: those that it imports by path, or whose names it spells. */
export async function findLoads(tree: SourceTree, profile: Profile, path: string): Promise<string[]> {
  const { lookup } = profile
  const text = (await tree.read(path)) ?? ''
  const imported = [...text.matchAll(PATH_IMPORT)].flatMap(([, specifier = '']) =>
    filesAt(tree, { path, profile }, specifier),
  )
  const names =
    lookup.by === 'include'
      ? lookup.extensions.map((extension) => baseNameOf(path).replace(/\.[^.]*$/, extension))
      : [...new Set(text.match(/\b[A-Z]\w+/g))].map((name) => lookup.fileOf(name))
  return [...imported, ...names.flatMap((name) => tree.named(name))]
}
