export interface GroupConfig {
  /** Safe as one component of a ref. */
  name: string
  paths: string[]
  title?: string | undefined
  reviewers: string[]
  labels: string[]
  after: string[]
  // The keys below are absent unless given, for the same reason as those of `Config`.
  /** Pins: each is the id of a piece, a file or a folder. */
  pieces?: string[] | undefined
  /** Pins: commit ids, perhaps short. */
  commits?: string[] | undefined
  /** The commits of the step that `paths` and `pieces` divide. */
  within?: string[] | undefined
  /** Opens the description. */
  body?: string | undefined
  /** Whether it overrules likely links. */
  force?: boolean | undefined
}

export function hasPins({ groups }: Pick<Config, 'groups'>): boolean {
  return groups.some(({ pieces, commits, within }) => pieces ?? commits ?? within)
}

/** In order of preference. */
export const MERGE_METHODS = ['squash', 'merge', 'rebase'] as const
export type MergeMethod = (typeof MERGE_METHODS)[number]

export const HISTORY_MODES = ['auto', 'keep', 'ignore'] as const
export type HistoryMode = (typeof HISTORY_MODES)[number]

/** A validated configuration, with defaults filled in. */
export interface Config {
  groups: GroupConfig[]
  foundation: string[]
  last: string[]
  rest: 'auto' | 'codeowners' | 'directory' | 'single'
  maxFiles: number
  maxLines: number
  maxParts: number
  layout: 'parallel' | 'stack'
  stubs: boolean
  /** Each end is `path` or `path#name`. */
  moves: { from: string; to: string }[]
  commits: string[]
  draft: boolean
  labels: string[]
  // The keys below are absent unless given: splits store a digest of the configuration, which an upgrade must keep.
  /** How far the author's commits decide the parts. Missing means `auto`. */
  history?: HistoryMode | undefined
  /** Whether automatic groups may share a file. They may unless this is `false`. */
  divide?: boolean | undefined
  /** Starts every title and commit subject. It ends in a space, or is empty to ask for no prefix. */
  titlePrefix?: string | undefined
  /** The most pull requests that are open at a time. */
  maxOpen?: number | undefined
  mergeMethod?: MergeMethod | undefined
  /** A duration, such as `2d`. */
  remindAfter?: string | undefined
  /** Whether the callers of moved code may land after it, behind stubs. Missing leaves that to the planner. */
  staged?: boolean | undefined
  /** The renamed members and changed signatures that get a bridge. Missing leaves that to the planner. */
  bridges?: string[] | undefined
  /** Whether a red part is mended unasked, and its reviewers wait for CI. Missing means `auto`. */
  mend?: 'auto' | 'manual' | undefined
  /** How many parts to aim for. */
  parts?: number | undefined
}

export const DEFAULT_CONFIG: Config = {
  groups: [],
  foundation: [],
  last: [],
  rest: 'auto',
  maxFiles: 20,
  maxLines: 400,
  maxParts: 30,
  layout: 'parallel',
  stubs: true,
  moves: [],
  commits: [],
  draft: false,
  labels: [],
}

/** Where a repository keeps its configuration, in order of preference. */
export const CONFIG_PATHS: readonly string[] = ['.github/split.yml', '.github/split.yaml']
