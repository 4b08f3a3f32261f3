import type { SourceTree } from './source-tree.js'

/** Some code in one version of a changed file. It stands for the piece that holds it, if it changes. */
export interface Spot {
  path: string
  side: 'before' | 'after'
  /** Missing for all of the file. */
  offset?: number | undefined
  /** Within an import statement, the `word` of the item that is meant, or the `specifier` of one that has none. */
  imported?: string | undefined
}

/** The changes at `firsts` must land no later than those at `nexts`. */
export interface Constraint {
  firsts: readonly Spot[]
  nexts: readonly Spot[]
  reason: string
  /** It is enough that one of `firsts` lands no later than one of `nexts`. */
  isChoice?: boolean | undefined
  /** It rests on a name alone, which may mean something else. */
  isGuess?: boolean | undefined
  /** Nothing shows that it is needed, or that it is not. */
  doubt?: boolean | undefined
}

/** What is still to land. Unlike in a `ChangeContext`, `after` has the stubs in place. */
export interface OpenChange {
  before: SourceTree
  after: SourceTree
  /** This language's changed files, added and deleted ones included. */
  changed: readonly string[]
}
