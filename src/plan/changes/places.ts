import { remembered } from '../../caches.js'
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
  const sigil = localName[0]
  return sigil === '@' || sigil === '%' || sigil === '&' || sigil === '*' ? localName.slice(1) : localName
}

export type NamedUse = Use & NamedPlace

/** A file's own definitions, as a use of each would name it. */
export function placesOf(
  path: string,
  definitions: readonly Definition[] = [],
): (NamedPlace & Pick<Use, 'localName' | 'inferred'>)[] {
  return definitions.map(({ name, localName }) => ({ path, name, localName }))
}

export function isNamed(use: Use): use is NamedUse {
  return use.path !== undefined && use.name !== undefined
}

/** By path, and then by name: joining the two for a key would take longer than the look-up. */
const tracesOf = perTree(() => new Map<string, Map<string, Promise<NamedPlace[]>>>())

function traceAfresh(tree: SourceTree, place: NamedPlace): Promise<NamedPlace[]> {
  const language = languageOf(place.path)
  return language
    ? language.open(tree).then((project) => project.trace(place))
    : Promise.resolve(tree.has(place.path) ? [place] : [])
}

/** The places that a name passes through on the way to its definition; empty where the tree lacks it. */
export function trace(tree: SourceTree, { path, name }: NamedPlace): Promise<NamedPlace[]> {
  const traces = remembered(tracesOf(tree), path, () => new Map<string, Promise<NamedPlace[]>>())
  return remembered(traces, name, () => traceAfresh(tree, { path, name }))
}

/** Traces every name among the uses at once, so that the files on their ways are read in batches. */
export async function traceAll(tree: SourceTree, uses: readonly Use[]): Promise<NamedPlace[][]> {
  return Promise.all(new Set(uses.filter(isNamed).map((use) => trace(tree, use))))
}

export async function provides(tree: SourceTree, { path, name }: Place): Promise<boolean> {
  return name === undefined ? tree.has(path) : (await trace(tree, { path, name })).length > 0
}
