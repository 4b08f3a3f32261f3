import type { Config } from '../../config/config.js'
import type { SourceTree } from '../../languages/source-tree.js'

/** Files that must stay together; usually just one. */
export interface Cluster {
  paths: string[]
  /** Lines to review. */
  lines: number
  /** It ports callers of moved code. */
  ports: boolean
}

export interface GroupRequest {
  clusters: readonly Cluster[]
  config: Config
  base: SourceTree
  head: SourceTree
  /** The path that most code moved to. */
  destination?: string | undefined
  /** How many other parts count toward `maxParts`. */
  reservedParts: number
  /** A previous split of the same change. Its automatic groups keep their names and files. */
  earlier?: readonly { name: string; title: string; files: readonly string[] }[] | undefined
  /** Every changed path, in a cluster or not. */
  allPaths: readonly string[]
}

export interface Group {
  name: string
  title: string
  paths: string[]
  reviewers: string[]
  labels: string[]
  after: string[]
  /** It comes from the configuration. */
  named: boolean
}
