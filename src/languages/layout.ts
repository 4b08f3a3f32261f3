import type { Span } from './spans.js'

/** One file in enough detail to divide its change into pieces. Read only for files whose code changes. */
export interface Layout {
  /** The top-level statements, in order. Comments between them are not blocks. */
  blocks: Block[]
  /** In the order of the text. Exact, since an import is written only where one of these needs it. */
  references: Reference[]
  /** In the order of the text. */
  members: MemberMention[]
}

/** A statement or class member, with its decorators and modifiers but without the comments around it. */
export interface Block extends Span {
  /**
   * - `preamble`: what the file needs before any code, such as a package clause, a directive or a docstring
   * - `import`: a statement that only takes names from a module, or passes them on
   * - `definition`: it declares top-level names, and does nothing else when the file loads
   * - `member`: a method or field of a class, or a method that stands at the top level as Go's do
   * - `test`: one test case
   * - `suite`: a group of test cases, as `describe` or a test class makes
   * - `statement`: anything else, such as a call, a hook or Go's `init`
   */
  kind: 'preamble' | 'import' | 'definition' | 'member' | 'test' | 'suite' | 'statement'
  /**
   * What tells it from its siblings in both versions of a file: a declared name, a test's title, an import's keyword
   * and module. Empty for a preamble or a statement. Overloads and accessors may share one.
   */
  name: string
  /** The names that it binds in its file, or in its suite. */
  declares: string[]
  /** The names under which it exports something, where a language exports by a keyword or a statement. */
  exports?: string[] | undefined
  /** A compiler or linter would call it unused if nothing referred to it. Never so for what a framework finds. */
  isPrivate?: boolean | undefined
  /** For a field that the compiler wants a value for, the name of the member that must give it one. */
  setBy?: string | undefined
  /** The type that a top-level method belongs to. */
  owner?: string | undefined
  /** For a function or method, and for a class its constructor's. */
  signature?: Signature | undefined
  /** For a type alias, each alternative of what it stands for, spelt as a parameter's types are. */
  alternatives?: string[] | undefined
  /** A class's or suite's own blocks. Any of them can be cut out of the text, and it still parses if one is left. */
  children?: Block[] | undefined
  /** What an `import` block takes. Never empty. */
  items?: ImportItem[] | undefined
}

/** One name, or one module, that an import statement takes. */
export interface ImportItem {
  /** The module, as `Use.specifier` spells it. */
  specifier: string
  /** The name that it binds or passes on. Missing where it is there for its effects, or takes every name. */
  word?: string | undefined
  /** Its source, in a form that `writeImport` can place in another statement of the same `name`. */
  text: string
  /** It is a re-export, and binds nothing in this file. */
  passesOn?: boolean | undefined
}

/** A name in code that no inner scope binds: an import, a top-level name of the module, or a global. */
export interface Reference {
  name: string
  /** What is selected from it: `b` in `a.b`. */
  selected?: string | undefined
  start: number
}

/** A place that names a field, method, key or keyword parameter, other than to read it. */
export interface MemberMention extends Span {
  name: string
  /**
   * - `requires`: a type demands it of every value, as an interface's method or a field with no default
   * - `declares`: a type offers it, or code creates it by assignment
   * - `supplies`: code gives it a value by name, as an object key, a JSX attribute or a keyword argument does
   */
  role: 'requires' | 'declares' | 'supplies'
  /** Where the declaration says what callers may do with it. */
  signature?: Signature | undefined
}

/** What callers depend on. Types are spelt as in the source, without comments or module qualifiers. */
export interface Signature {
  /** Missing for what is not called, such as a field. Without the receiver. */
  parameters?: Parameter[] | undefined
  /** The result's or field's type, after whatever else callers can tell, such as `async` or type parameters. */
  result: string
}

export interface Parameter {
  /** Only where callers can pass it by name. */
  name?: string | undefined
  /** Each alternative of its type. Empty where it has none. */
  types: string[]
  /** Callers may leave it out: it has a default, or takes the remaining arguments. */
  optional: boolean
  /** It takes any number of arguments. */
  takesRest?: boolean | undefined
  /** Callers can pass it only by name. */
  byNameOnly?: boolean | undefined
  /** In place of `types`, for an object whose fields the signature spells out. */
  fields?: Parameter[] | undefined
}

/** An import statement to write, for a state of a file that lies between its two versions. */
export interface ImportRequest {
  /** Not empty. Each comes from one of the models. */
  items: readonly ImportItem[]
  /** The statement as each version of the file has it, the newer first, with that version's whole text. */
  models: readonly { block: Block; text: string }[]
}
