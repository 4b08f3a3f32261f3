import type { Edit, Oid } from '../git/objects.js'
import type { Place, Stub } from '../languages/language.js'

export type PartKind = 'foundation' | 'group' | 'deprecate' | 'port' | 'remove-stubs' | 'restore'

/** Each end is `path` or `path#name`. */
export interface Move {
  from: string
  to: string
}

/** A use of an old place that no part ports. */
export interface Straggler {
  path: string
  line: number
  /** The old place: `path` or `path#name`. */
  uses: string
  /** It may be prose, and so holds nothing back. */
  advice?: boolean | undefined
}

export interface PlannedCommit {
  subject: string
  /** The author's message below the subject, without its trailers. */
  body?: string | undefined
  /** The author's commits that it is made of, whose writers it credits. Missing where it may hold anyone's work. */
  origins?: Oid[] | undefined
  /** Against the commit before it. New blobs are in the store that the plan was made with, not yet written. */
  edits: Edit[]
}

/** Code that moved, for the reviewer of the foundation. */
export interface MovedCode extends Move {
  /** A unified diff of the old code against the new; missing where it moved unchanged. */
  difference?: string | undefined
}

/** What a part's place in the order rests on: names as the language resolves them, words, or a run of a check. */
export type OrderBasis = 'resolved' | 'inferred' | 'verified'

/** Each end is a file, or one piece of it. `first` lands no later than `next`. */
export interface PlaceLink {
  first: Place
  next: Place
}

/** What running a check has shown about a change that reading it did not. */
export interface Lessons {
  /** The links without which a check fails. */
  links: PlaceLink[]
  /** The likely links without which a check passes. */
  needless?: PlaceLink[] | undefined

  /** Files that fail as a stub, or when kept. */
  unbridged: string[]
  /** Each end is the key of a step of the history. `first` must land no later than `next`. */
  steps?: { first: string; next: string }[] | undefined
}

/** A part of a previous split. Without a kind, it is a group. */
export interface EarlierPart {
  name: string
  /** Missing where the part is to be titled anew. */
  title: string | undefined
  kind?: PartKind | undefined
  files: readonly string[]
  pieces?: readonly string[] | undefined
  step?: string | undefined
  lines?: number | undefined
  /** Those of its files that it, or a follow-up to it, has changed on the base. */
  landedFiles?: readonly string[] | undefined
  /** It has landed, or can no longer change, so a part of its name is a follow-up. */
  isSettled?: boolean | undefined
}

/** The pieces that `move` has put in a part. It is stored with the split. */
export interface StoredPin {
  part: string
  /** Each is the id of a piece, a file or a folder. */
  pieces: readonly string[]
  /** It has just been asked for, so an id that matches nothing is refused, and not dropped. */
  isNew?: boolean | undefined
}

/** What a group needs, besides the part's files and pieces, to give the part again. */
export interface Recipe {
  title: string
  /** What opens the description. The rest follows from the contents. */
  body?: string | undefined
  /** The commits of the step that the part is, or that it is cut from. */
  commits?: Oid[] | undefined
  within?: Oid[] | undefined
  /** The foundation needs it, so only pins can name its files. */
  isEarly?: boolean | undefined
}

/** How to read a part. */
export interface Guide {
  /** Its largest real changes, as `path` or `path#name`. Tests and docs come last. */
  focus: readonly string[]
  /** How many of its files change only imports, comments or moved names. */
  ported: number
  /** Those of its notes that say why it is over the limit. */
  cautions: readonly string[]
  /** The later parts that it may need, though nothing shows it for sure. Joining the two is a person's choice. */
  choices?: readonly { partner: string; reason: string }[] | undefined
}

/** All texts are plain and may quote user input: escape them for display. */
export interface PlannedPart {
  /** Safe as one component of a ref. */
  name: string
  kind: PartKind
  title: string
  /** Why the part exists and what it changes, in the author's words where there are any. */
  body?: string | undefined
  /** The key of the step of the author's history that it is cut from. It outlasts a rebase. */
  step?: string | undefined
  /** Direct prerequisites. */
  after: string[]
  commits: PlannedCommit[]
  /** Sorted; both ends of a rename. */
  files: string[]
  /** Its pieces of the files that it shares with other parts, each as `path#name`. */
  pieces?: string[] | undefined
  /** For a part that was made by joining others: those parts. The planner itself joins none. */
  members?: Pick<PlannedPart, 'name' | 'title' | 'kind' | 'files' | 'pieces' | 'step'>[] | undefined
  /** Lines to review. */
  lines: number
  order?: OrderBasis | undefined
  reviewers: string[]
  labels: string[]
  /** Paths that conflict with the base. They hold back this part and those after it, and have no edit. */
  conflicts: string[]
  /** Why files are here against expectation, and which names got a fallback. Sentences. */
  notes: string[]
  guide?: Guide | undefined
  /** Changed source files that no test imports or is named after. */
  untested: string[]
  movedCode: MovedCode[]
  /** Missing for a part that no group can stand for, as the foundation. */
  recipe?: Recipe | undefined
}

/** Plain data, fit for JSON. */
export interface Plan {
  base: Oid
  head: Oid
  mergeBase: Oid
  /** What all the parts give together: the merge of the head into the base, with conflicting paths as on the base. */
  tree: Oid
  /** Lines to review in the original. */
  lines?: number | undefined
  /** In an order that can land. With `layout: stack`, each comes after the one before. */
  parts: PlannedPart[]
  moves: Move[]
  stubs: Stub[]
  stragglers: Straggler[]
  /** Where prose may name an old place. */
  mentions?: Straggler[] | undefined
  /** Stubs that a published package's entry points lead to. */
  published: string[]
  warnings: string[]
  /** For the next plan of the same change. */
  lessons?: Lessons | undefined
  pins?: readonly StoredPin[] | undefined
  /** The planner's choice of stubs, as the configuration would fix it. A key is missing where there was no choice. */
  stubbing?: { staged?: boolean; bridges?: string[] } | undefined
}
