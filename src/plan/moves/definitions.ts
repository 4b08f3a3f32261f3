import { remembered } from '../../collections.js'
import type { Definition, NamedPlace } from '../../languages/language.js'
import { perTree, type SourceTree } from '../../languages/source-tree.js'
import { outlineOf } from '../changes/readings.js'
import { fingerprint, type Fingerprint } from '../changes/likeness.js'
import { tokensOf } from '../changes/tokens.js'
import { keyOf, trace, wordFor } from '../changes/places.js'

/** A definition with its code. */
export interface Defined extends NamedPlace {
  definition: Definition
  source: string
  words: string[]
}

const definedOf = perTree(() => new Map<string, Promise<Defined | undefined>>())

async function readDefined(tree: SourceTree, place: NamedPlace): Promise<Defined | undefined> {
  const outline = await outlineOf(tree, place.path)
  const text = await tree.read(place.path)
  // Overloads and declaration merging give one name several definitions.
  const all = outline?.definitions.filter(({ name }) => name === place.name) ?? []
  const main = all.find(({ kind }) => kind !== 'alias' && kind !== 'type') ?? all[0]
  if (!main || text === undefined) return undefined
  return {
    path: place.path,
    name: place.name,
    definition: { ...main, members: all.flatMap(({ members }) => members) },
    source: all.map(({ span }) => text.slice(span.start, span.end)).join('\n'),
    words: all.flatMap(({ span }) => tokensOf(place.path, text, outline?.inert, span).words),
  }
}

export function definedAt(tree: SourceTree, place: NamedPlace): Promise<Defined | undefined> {
  return remembered(definedOf(tree), keyOf(place), () => readDefined(tree, place))
}

/** Whether the name leads to a definition. A file with computed exports is assumed to provide any name at all. */
export async function isCertain(tree: SourceTree, place: NamedPlace): Promise<boolean> {
  const end = (await trace(tree, place)).at(-1)
  return end !== undefined && (await definedAt(tree, end)) !== undefined
}

const MODIFIERS = new Set(['export', 'default', 'declare'])

/** The code without its own name or what only exports it, so that a renamed copy compares equal. */
export function anonymousWords({ words, definition }: Defined): string[] {
  const own = wordFor(definition)
  return words.filter((word) => !MODIFIERS.has(word)).map((word) => (word === own ? '\0' : word))
}

const fingerprints = new WeakMap<Defined, Fingerprint>()

export function fingerprintOf(defined: Defined): Fingerprint {
  return remembered(fingerprints, defined, () => fingerprint(anonymousWords(defined)))
}
