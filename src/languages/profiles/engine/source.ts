import type { Block, Reference, Signature } from '../../layout.js'
import type { Span } from '../../spans.js'
import type { Profile } from '../profile.js'

export const KINDS = ['import', 'namespace', 'conditional', 'type', 'function', 'field', 'value', 'statement'] as const
export const MARKS = ['private', 'abstract', 'override', 'constructor', 'test', 'wildcard', 'free'] as const

/** What one of a query's declaration captures matched, with its parts. */
export interface Declaration extends Span {
  kind: (typeof KINDS)[number]
  outer: Declaration | undefined
  inner: Declaration[]
  names: Span[]
  marks: Set<(typeof MARKS)[number]>
  parents: string[]
  annotations: Span[]
  alias?: string | undefined
  parameters?: Span | undefined
  body?: Span | undefined
}

/** One name that a file declares. */
export interface Entity extends Span {
  path: string
  name: string
  kind: 'type' | 'function' | 'value'
  /** With dots, whatever the language writes. */
  namespace: string
  /** The type that it is a member of. */
  owner: string | undefined
  /** Its own supertypes, or for a member those of its type. */
  parents: readonly string[]
  marks: Declaration['marks']
  /** It stands inside a function, where no other code can name it. */
  isLocal: boolean
  signature: Signature
}

export interface Import extends Span {
  /** A path, or a name with dots. */
  specifier: string
  /** Missing where it takes every name. */
  word: string | undefined
}

export interface Mention extends Reference {
  /** The word before its dot. */
  qualifier: string | undefined
}

/** All that the engine knows of one version of a file. */
export interface Source {
  path: string
  text: string
  profile: Profile
  entities: Entity[]
  imports: Import[]
  namespaces: string[]
  mentions: Mention[]
  blocks: Block[]
  inert: Span[]
  /** Each with the text that opens it. */
  conditionals: (Span & { condition: string })[]
  /** Each with the class or file that it acts on. */
  contexts: (Span & { scope: Span })[]
  /** Statements that give later code something without declaring it. */
  provisions: Span[]
  cases: Span[]
  /** The types of values whose fields are given by their order. */
  positionals: Span[]
  unsure: string | undefined
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end
}

/** The parts of a qualified name, without type arguments or sigils: `A`, `B` and `c` for `A<T>::B::c?`. */
export function segmentsOf(name: string): string[] {
  const operator = /(?:\boperator\b|~).*/s.exec(name)
  let plain = name.slice(0, operator?.index)
  for (let last = ''; plain !== last;) [last, plain] = [plain, plain.replace(/<[^<>]*>/g, '')]
  const words = plain.match(/[\w\u0080-\uffff]+/g) ?? []
  return operator ? [...words, operator[0].replace(/\s+/g, '')] : words.length ? words : [name]
}
