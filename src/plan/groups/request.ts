import type { Config } from '../../config/config.js'
import type { SourceTree } from '../../languages/source-tree.js'

/** A change that must stay together: usually just one file. Several candidates can share a file. */
export interface Candidate {
  paths: string[]
  /** Lines to review. */
  lines: number
  /** It ports callers of moved code. */
  ports: boolean
  /** It lands before the foundation, and so in no group with what lands after. */
  isEarly?: boolean | undefined
  /** The group in which a previous split had it. */
  home?: string | undefined
}

export interface GroupRequest {
  candidates: readonly Candidate[]
  config: Config
  base: SourceTree
  head: SourceTree
  /** The path that most code moved to. */
  destination?: string | undefined
  /** How many other parts count toward `maxParts`. */
  reservedParts: number
  /** A previous split of the same change. Its automatic groups keep their names and titles. */
  earlier?: readonly { name: string; title: string }[] | undefined
  /** Rearranges automatic groups that would wait for each other, into at most `room`. */
  settle?:
    | ((wished: readonly Candidate[][], room: number, ownersOf: (candidate: Candidate) => string) => Candidate[][])
    | undefined
  /** Every changed path, in a candidate or not. */
  allPaths: readonly string[]
}

export interface Group {
  name: string
  title: string
  members: Candidate[]
  paths: string[]
  reviewers: string[]
  labels: string[]
  after: string[]
  /** Neither the configuration nor a previous split gave it its name. */
  isFreshlyNamed: boolean
  /** Most of its files are ported to where code has moved. */
  followsMove?: boolean
}
