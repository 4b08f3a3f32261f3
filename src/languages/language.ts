import type { Bridge, BridgeSupport } from './bridges.js'
import type { Constraint, OpenChange } from './constraints.js'
import type { Lexicon } from './kit/tokens.js'
import type { ImportRequest, Layout } from './layout.js'
import type { SourceTree } from './source-tree.js'
import type { Span } from './spans.js'

/** A file, or one top-level name in it. */
export interface Place {
  path: string
  name?: string | undefined
}

export interface NamedPlace extends Place {
  name: string
}

/** A method or field. */
export interface Member {
  name: string
  signature: string
}

/** A top-level name of a file. */
export interface Definition {
  /** What other files call it: `default` for a default export. */
  name: string
  /** What its own file calls it, where that differs. */
  localName?: string | undefined
  /** An `alias` passes on a name that is defined elsewhere, as a re-export does. */
  kind: 'function' | 'class' | 'type' | 'constant' | 'variable' | 'alias'
  /** Meant for other files. Private names are listed too, since some languages let callers reach them. */
  exported: boolean
  span: Span
  /**
   * What a caller depends on, without comments or module qualifiers: parameters and result, a constructor's
   * parameters, a type's text. Empty where there is nothing of the kind.
   */
  signature: string
  members: Member[]
}

export interface Outline {
  /**
   * Equal for files that callers cannot tell apart: `a.js`, `a.d.ts` and `a/index.ts`, or the files of a Go
   * package. A name that moves between such files needs no stub, and the files land together.
   */
  module: string
  definitions: Definition[]
  /**
   * Text that porting a caller may change without changing what the file does: comments, imports, re-exports, and
   * module qualifiers (`old.` in `old.name`). Sorted, and not overlapping. The planner compares the rest to tell a
   * plain port from a real change.
   */
  inert: Span[]
  /** Why the file could not be read with confidence. The rest of the outline is then a best effort. */
  unsure?: string | undefined
}

/** One file's reliance on another. */
export interface Use {
  /** The module as the source spells it. */
  specifier: string
  /** The file that it leads to; missing for a third-party module, or one that is not in this tree. */
  path?: string | undefined
  /** No setting explains the specifier, and `path` is the one file that its tail fits. */
  inferred?: true | undefined
  /** It leads to no file, and is neither built in nor listed in a manifest. */
  unknown?: true | undefined
  /** Missing where only the module as a whole is needed. */
  name?: string | undefined
  /** The word that stands for it in this file once qualifiers are dropped, where that is not `name`. */
  localName?: string | undefined
  /** From 1. */
  line: number
  /** A test replaces the name at this very place, as `mock.patch` and `jest.mock` do, so a forwarder is bypassed. */
  patches?: boolean | undefined
}

/** A language's view of one tree. Safe to call many times at once; the tree batches the reads. */
export interface Project {
  /** Missing where the file is absent, binary or too large to parse. */
  outline(path: string): Promise<Outline | undefined>
  /** Missing where the file is absent or does not parse. */
  layout(path: string): Promise<Layout | undefined>
  /** Each distinct use once, at its first line. Includes those of names that the target does not have. */
  uses(path: string): Promise<Use[]>
  /** Files that lead, step by step, to all that it may load, found without a parse. For a language whose `uses` is slow. */
  loads?(path: string): Promise<string[]>
  /** The outline's `module`, where that is known without a parse. */
  module?(path: string): Promise<string | undefined>
  /** The files among `paths` with a use that may lead to one of `targets`, found without parsing them. */
  mayUse?(paths: readonly string[], targets: readonly string[]): Promise<string[]>
  /** The places that a name passes through, from the given one to its definition. Empty where it is not there. */
  trace(place: NamedPlace): Promise<NamedPlace[]>
}

/** An old name, and where it is now. `to.path` is the same file where it was only renamed. */
export interface Forward {
  name: string
  to: NamedPlace
  /** Another file assigns to it in its new place, so a copy of its value would go stale. */
  assigned?: boolean | undefined
}

/** An old place that forwards to new ones. */
export interface Stub {
  path: string
  /** The file exists only as a stub, so that any use of it is a use of the old place. */
  whole: boolean
  /** Set where the file moved as one piece. */
  movedTo?: string | undefined
  forwards: Forward[]
  /** Names whose old definition stays, because no forwarder can stand in. */
  kept: string[]
  /** Written apart from the rest, by `BridgeSupport`. */
  bridges?: Bridge[] | undefined
}

export interface StubRequest {
  stub: Stub
  /** The tree without the change, and with all of it. */
  before: SourceTree
  after: SourceTree
  /** Every stub of the plan, this one included: what kept code may rely on, and what may close a cycle. */
  stubs: readonly Stub[]
  /** The files that are known to use the stub's names or its whole module, and the new ones that spell a name. */
  users?: readonly string[] | undefined
}

export interface WrittenStub {
  /** The file as `after` has it (if it does), plus the forwarders, the kept definitions and what those need. */
  text: string
  /**
   * Names left out of `text`: a forwarder that cannot work, or a definition that cannot safely exist twice. Each
   * reason is a clause, such as "a variable cannot be aliased". With no name, the file can have no stub at all.
   */
  refused: { name?: string | undefined; reason: string }[]
  /** Code that could tell the stub of this class from the class itself. There is none where the two may meet. */
  visibleTo?: { name: string; terms: string[] } | undefined
}

/** The change to `first` must land no later than the change to `next`. Two opposite ones tie the files. */
export interface Precedence {
  first: string
  next: string
  reason: string
  /** With `imports`, only the edits that drop an import in `first`, and that add one in `next`, are meant. */
  about?: 'imports' | undefined
}

export interface ChangeContext {
  before: SourceTree
  after: SourceTree
  /** This language's changed files, added and deleted ones included. */
  changed: readonly string[]
  stubs: readonly Stub[]
}

/** The third tier. Without it stubs never warn, and stragglers are left for a person. */
export interface Aftercare {
  /** The stub's file in `tree`, made to warn once with the old place, the new place and the caller. Idempotent. */
  deprecate(stub: Stub, tree: SourceTree): Promise<string>
  /** The file at `path` in `tree`, with each use of a forwarder that can safely be rewritten sent to the new place. */
  port(path: string, stubs: readonly Stub[], tree: SourceTree): Promise<string>
}

/** How code goes through all the names of a module, among which it would find a stub. */
export interface Listing {
  /** Code that does so holds one of these. */
  terms: readonly string[]
  /** What the text calls each module that it lists; the empty string for its own. */
  modulesIn(text: string): string[]
}

/** The second tier. Without it a deleted file stays until its callers have left, and other callers land with a move. */
export interface StubSupport {
  write(request: StubRequest): Promise<WrittenStub>
  /**
   * Settings that serve the old and the new places at once: `after`, plus what the old places need of `before`. With
   * `isLocked`, a lock file that gets no such version must go on matching them.
   */
  bridgeSettings(path: string, before: string, after: string, isLocked?: boolean): string
  /** Every file of `tree` that uses the stub holds one of these strings, or lies in the stub's own folder. */
  searchTerms(stub: Stub, tree: SourceTree): Promise<string[]>
  /** Each of those files holds one of these strings too. Missing where a user may spell nothing but the module. */
  narrowingTerms?(stub: Stub): string[] | undefined
  /** Whether a published package's entry points lead to the stub, so that it may have users that we cannot see. */
  isPublished(stub: Stub, tree: SourceTree): Promise<boolean>
  /**
   * Where a file counts only while another one declares it: the new text of each changed or deleted file that must go
   * on declaring a stub. `after` has the stubs in place.
   */
  declare?(stubs: readonly Stub[], before: SourceTree, after: SourceTree): Promise<Map<string, string>>
  listing?: Listing
  aftercare?: Aftercare
}

/**
 * What the planner asks of a language. The first tier, reading and resolving, is all that it must have.
 * Importing one must be cheap: parsers load in the async methods.
 */
export interface Language {
  name: string
  owns(path: string): boolean
  lexicon: Lexicon
  /** A test, or a file that only tests load. */
  isTest(path: string): boolean
  /** Build settings: a manifest, path aliases, a package list. */
  isSettings(path: string): boolean
  /** The name under which a manifest offers its folder, where no two folders of a repository may share one. */
  packageName?(path: string, text: string): string | undefined
  open(tree: SourceTree): Promise<Project>
  /** Whether the module comes with the language. Tools that sort imports put those first. */
  isStandard?(specifier: string): boolean
  /** The text to put in place of a model's span, formatted as the models are. */
  writeImport(request: ImportRequest): Promise<string>
  /** Order that uses do not show, such as an import cycle that only a half-landed change would have. */
  precedences?(change: ChangeContext): Promise<Precedence[]>
  /** The same between parts of files, for a compiler that asks more than that names resolve. */
  constraints?(change: OpenChange): Promise<Constraint[]>
  stubs?: StubSupport
  /** Without it, a renamed member or a changed signature lands with its callers. */
  bridges?: BridgeSupport
}

/** A language with every tier. */
export type FullLanguage = Language &
  Required<Pick<Language, 'precedences'>> & {
    stubs: StubSupport & Required<Omit<StubSupport, 'declare' | 'narrowingTerms' | 'listing'>>
  }
