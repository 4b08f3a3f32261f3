import { perObject, remembered } from '../../caches.js'
import { groupBy } from '../../collections.js'
import { bareCode } from '../../languages/kit/tokens.js'
import type { Definition, NamedPlace, Outline } from '../../languages/language.js'
import { perTree, type SourceTree } from '../../languages/source-tree.js'
import { type Span, textOf } from '../../languages/spans.js'
import { outlineOf } from '../changes/readings.js'
import { fingerprint, type Fingerprint } from '../changes/likeness.js'
import { tokensOf } from '../changes/tokens.js'
import { keyOf, trace, wordFor } from '../changes/places.js'

/** A definition with its code. */
export class Defined implements NamedPlace {
  readonly path: string
  readonly name: string
  readonly definition: Definition
  readonly #text: string
  readonly #inert: readonly Span[]
  readonly #spans: readonly Span[]
  #words: string[] | undefined

  /** Overloads and declaration merging give one name several definitions. */
  constructor(path: string, text: string, inert: readonly Span[], all: readonly [Definition, ...Definition[]]) {
    const main = all.find(({ kind }) => kind !== 'alias' && kind !== 'type') ?? all[0]
    this.path = path
    this.name = main.name
    this.definition = all.length === 1 ? main : { ...main, members: all.flatMap(({ members }) => members) }
    this.#text = text
    this.#inert = inert
    this.#spans = all.map(({ span }) => span)
  }

  get source(): string {
    return this.#spans.map((span) => textOf(this.#text, span)).join('\n')
  }

  get words(): string[] {
    return (this.#words ??= tokensOf(this.path, this.#text, this.#inert, this.#spans).words)
  }

  /** Whether the two are spelt alike, which is far quicker to see than whether their words are. */
  isCopyOf(other: Defined): boolean {
    return wordFor(this.definition) === wordFor(other.definition) && this.#bareCode() === other.#bareCode()
  }

  #bareCode(): string {
    return bareCode(this.#text, this.#inert, this.#spans)
  }
}

const definedOf = perTree(() => new Map<string, Promise<Defined | undefined>>())
const definitionsByName = perObject((outline: Outline) => groupBy(outline.definitions, ({ name }) => name))

export function definitionsNamed(outline: Outline | undefined, name: string): readonly Definition[] {
  return (outline && definitionsByName(outline).get(name)) ?? []
}

async function readDefined(tree: SourceTree, { path, name }: NamedPlace): Promise<Defined | undefined> {
  const outline = await outlineOf(tree, path)
  const [first, ...others] = definitionsNamed(outline, name)
  if (!outline || !first) return undefined
  return new Defined(path, (await tree.read(path)) ?? '', outline.inert, [first, ...others])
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

export const fingerprintOf = perObject((defined: Defined): Fingerprint => fingerprint(anonymousWords(defined)))
