import type { Constraint, OpenChange } from '../constraints.js'
import type { Lexicon } from '../kit/tokens.js'

/**
 * A language as data. Its query says what the nodes of its grammar are, with these captures.
 *
 * Declarations, which may nest:
 * - `@type`, `@function`, `@value`: a definition or member. A value that has `@parameters` is a function
 * - `@field`: a member that a statement creates, even inside a function
 * - `@statement`: one that declares nothing, but can be told from its siblings by its `@name`. Without a `@body`,
 *   what is declared inside it is local
 * - `@namespace`: without a `@body`, it lasts to the end of the file
 * - `@conditional`: code that only some builds have
 * - `@import`: it takes the module or definition in `@name`, perhaps as `@alias`
 *
 * Parts, which belong to the innermost declaration around them:
 * - `@name`: there may be several, and each may be qualified
 * - `@parameters`, `@parent` (a supertype or mixin), `@annotation` (no part of a signature)
 * - `@body`: a function's code, or the node whose children can each be cut out
 * - `@private`, `@abstract`, `@override`, `@constructor`, `@test`, `@wildcard`: marks
 * - `@free`: a mark for a member that code can use without its type, such as an extension method
 *
 * Anywhere:
 * - `@reference`: a name. `@words`: text in which each word may be one, such as a macro's body or a doc comment
 * - `@forward`: a name that looks like a reference, but needs no definition yet
 * - `@case`: a label of a switch that may have to cover every case
 * - `@positional`: the type of a value whose fields are given by their order
 * - `@comment`; `@preamble`: what the file needs before any code
 * - `@context`: a statement that changes what its siblings mean, such as a mixin or `private:`
 * - `@provision`: one that only gives later code something, as an import does, such as a forward declaration
 * - `@attached`: a node that belongs to the statement before it, such as the text of a here document
 */
export interface Profile {
  name: string
  files: RegExp
  /** Where two profiles share an extension, this one takes the files whose text matches. */
  claims?: { files: RegExp; text: RegExp }
  tests: RegExp
  /** A key of `kit/grammars.json`. */
  grammar: string
  query: string
  lexicon: Lexicon
  /** Text that the grammar cannot read. It is blanked before the parse, and stays where it is in every state. */
  unreadable?: RegExp
  /** Matches a parameter that callers may leave out. */
  optional: RegExp
  lookup: Lookup
  /** A loader expects each file to define what it is named after. */
  autoloads?: boolean
  /** The base names of the files that list sources or dependencies for the folders below them. */
  buildFiles: RegExp
  /** A line of a build file that gives the code a library. */
  dependency: RegExp
  /** Order that only this language or its frameworks ask for. */
  constraints?(change: OpenChange): Promise<Constraint[]>
}

/** How a name leads to its definition. */
export type Lookup =
  /** It is imported by name or wildcard, or lies in the file's own namespace. */
  | { by: 'import'; fileOf(name: string): string }
  /** It lies in an imported or enclosing namespace. */
  | { by: 'namespace'; fileOf(name: string): string }
  /** Any file may define it or add to it, and a loader finds that file by the name. */
  | { by: 'global'; fileOf(name: string): string; extension: string }
  /** An included header declares it, and a source file with one of the extensions defines it. */
  | { by: 'include'; headers: RegExp; extensions: readonly string[] }
