import { remembered } from '../../collections.js'
import { languageOf } from '../../languages/index.js'
import type { Definition, NamedPlace, Place, Use } from '../../languages/language.js'
import { perTree, type SourceTree } from '../../languages/source-tree.js'

/** `path` or `path#name`, as configuration and JSON spell a place. */
export function spell({ path, name }: Place): string {
  return name === undefined ? path : `${path}#${name}`
}

/** A map key. Unlike `spell`, it cannot confuse a name with part of a path. */
export function keyOf({ path, name }: Place): string {
  return `${path}\0${name ?? ''}`
}

/** The token that stands for a name in a file's text. */
export function wordFor({ name = '', localName = name }: Pick<Use | Definition, 'name' | 'localName'>): string {
  return localName.replace(/^[@%&*]/, '')
}

export type NamedUse = Use & NamedPlace

export function isNamed(use: Use): use is NamedUse {
  return use.path !== undefined && use.name !== undefined
}

const tracesOf = perTree(() => new Map<string, Promise<NamedPlace[]>>())

/** The places that a name passes through on the way to its definition; empty where the tree lacks it. */
export function trace(tree: SourceTree, { path, name }: NamedPlace): Promise<NamedPlace[]> {
  const place = { path, name }
  return remembered(tracesOf(tree), keyOf(place), () => {
    const language = languageOf(path)
    return language
      ? language.open(tree).then((project) => project.trace(place))
      : Promise.resolve(tree.has(path) ? [place] : [])
  })
}

export async function provides(tree: SourceTree, { path, name }: Place): Promise<boolean> {
  return name === undefined ? tree.has(path) : (await trace(tree, { path, name })).length > 0
}
