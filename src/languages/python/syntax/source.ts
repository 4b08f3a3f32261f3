import type { Definition, Member } from '../../language.js'
import type { PackedTree } from '../../kit/packed-tree.js'
import type { Span } from '../../spans.js'

/** One item of an import statement: `from a import b, c` has two. */
export interface Import {
  line: number
  statement: Span
  span: Span
  /** The module, with its leading dots. */
  specifier: string
  specifierSpan: Span
  /** What follows `from a import`, which may be `*`. Missing in a plain `import a`. */
  name: string | undefined
  alias: string | undefined
  /** The name that it binds. */
  local: string
  /** The function or class body that it is bound in; missing at the top level. */
  scope: Span | undefined
  /** Runs while the module loads: not in a function, a `TYPE_CHECKING` block or the main guard. */
  atLoad: boolean
}

/** One word of a dotted name. */
export interface Part {
  name: string
  start: number
}

/** A dotted name in code whose first word is not a local variable. */
export interface Reference {
  line: number
  parts: Part[]
  /** The imports that may have bound the first word. */
  imports: Import[]
  atLoad: boolean
  /** The last part is assigned, deleted or mocked. */
  patches: boolean
  /** The last part is a separate argument, as in `getattr(module, "name")`. */
  detached: boolean
  /** It stands in a string within an annotation. */
  quoted?: boolean
}

/** A dotted name in a string. A `mention` is one that no known function is given, so it may be anything. */
export interface DottedString {
  line: number
  parts: Part[]
  kind: 'import' | 'patch' | 'mention'
}

/** One place where a top-level name gets a value. */
export interface Binding {
  kind: Definition['kind']
  span: Span
  /** The top-level statement around it. */
  statement: Span
  signature: string
  members: Member[]
  import?: Import
  /** The other name in `name = other`. */
  sameAs?: string
  /** A second copy could not be told from the first. */
  copyable: boolean
  /** A plain value under a lower-case name, which other modules are likely to assign. */
  setting?: boolean
}

/** What the statements that touch `__all__` say. */
export interface ExportList {
  names: string[]
  /** The names are all literals, so there are no others. */
  complete: boolean
  isList: boolean
  spans: Span[]
  /** The end of the last top-level statement that touches it. */
  end: number
}

/** The facts about one file that do not depend on any other. */
export interface Source {
  imports: Import[]
  bindings: Map<string, Binding[]>
  exportList: ExportList | undefined
  /** Only those that may lead to another file, unless the file was read in full. */
  references: Reference[]
  strings: DottedString[]
  /** Names in `global` statements. */
  globals: Part[]
  /** Comments and docstrings. */
  prose: Span[]
  /** It makes names at run time, so it may have any. */
  dynamic: boolean
  hasMainGuard: boolean
  unsure: string | undefined
  syntax: PackedTree
}

export function endOf(part: Part): number {
  return part.start + part.name.length
}

export function dotted(parts: readonly Part[]): string {
  return parts.map((part) => part.name).join('.')
}

export function contains(span: Span, offset: number): boolean {
  return span.start <= offset && offset < span.end
}

export function starsOf(source: Source): Import[] {
  return source.imports.filter((item) => item.name === '*')
}

/** The binding that stands for a name: its last definition, or else its last import. */
export function mainBinding(source: Source | undefined, name: string): Binding | undefined {
  const bindings = source?.bindings.get(name)
  return bindings?.findLast((binding) => !binding.import) ?? bindings?.at(-1)
}

export function isRebound(source: Source, name: string): boolean {
  return source.globals.some((part) => part.name === name)
}

/** Whether `from module import *` would take the name, if the module has it. */
export function starTakes({ exportList }: Source, name: string): boolean {
  if (exportList?.names.includes(name)) return true
  return !exportList?.complete && !name.startsWith('_')
}
