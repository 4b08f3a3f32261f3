import type { Refused } from './kit/kept-code.js'
import type { MemberMention, Parameter } from './layout.js'
import type { SourceTree } from './source-tree.js'
import type { Replacement, Span } from './spans.js'

/** What decides whether a call fits a parameter list. */
export type Slot = Pick<Parameter, 'name' | 'optional' | 'byNameOnly' | 'takesRest'>

/** A stub that stands beside a changed member or function, so that its old and its new callers both work. */
export interface Bridge {
  /** A renamed `method` or `property` forwards its old name. With `parameters`, old calls keep their old behaviour. */
  kind: 'method' | 'property' | 'parameters'
  /** The name of the block that it belongs to. Missing for a top-level function. */
  owner?: string | undefined
  name: string
  /** The new name; for `parameters` the same one. */
  to: string
  /** For `parameters`. No call fits both with a different meaning. */
  parameters?: { old: Slot[]; next: Slot[] } | undefined
  /** From old name to new, where the parameters differ in nothing but their names and the body does the same. */
  keywords?: [string, string][] | undefined
  /** The other definitions or members that it adds to its file. The first is what old calls run. */
  helpers?: string[] | undefined
  /** Set where the old name also means something else: the files that had it, and the owner's, in the original. */
  namesakes?: string[] | undefined
}

/** A member's or function's declaration, in the whole text of one version of its file. */
export interface Declaration extends Span, Pick<MemberMention, 'role' | 'signature'> {
  text: string
}

export interface BridgeRequest {
  path: string
  bridge: Bridge
  old: Declaration
  /** Its text is the one to edit. */
  next: Declaration
  /** The other types that rename the same member. All of them get their bridges at once. */
  kin: readonly string[]
  /** The trees that hold `old` and `next`. */
  before: SourceTree
  after: SourceTree
}

export interface WrittenBridge {
  /** To `next.text`, with `\n` for line ends. Empty where this type needs no code, as one that inherits the bridge. */
  edits: Replacement[]
  /** Code that would show the bridge by reflection, such as `dir(`. There is none where such code may meet its owner. */
  visibleTo?: string[] | undefined
  helpers?: string[] | undefined
}

export interface BridgeDeprecation {
  path: string
  bridge: Bridge
  /** What old callers run: the first helper, or else what has the old name and, if it is overloaded, parameters. */
  stub: Declaration
  /** A sentence such as "Cart.total is deprecated; use Cart.sum instead." */
  message: string
}

/**
 * The text of bridges. The planner finds what changed, sees that a copy of the old body would still work and imports
 * what that needs, orders the callers, and finds and ports stragglers.
 */
export interface BridgeSupport {
  /** A refusal's reason is a clause, such as "Go cannot alias a field". It stops the bridges of the kin too. */
  write(request: BridgeRequest): Promise<WrittenBridge | Refused>
  /** Edits to `stub.text` that make old callers get a warning. None where they already do. */
  deprecate(request: BridgeDeprecation): Promise<Replacement[]>
}
