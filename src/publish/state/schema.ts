import * as z from 'zod'
import { MERGE_METHODS } from '../../config/config.js'
import type { Stub } from '../../languages/language.js'
import type { Lessons, Move, Straggler } from '../../plan/plan.js'

const oid = z.string().regex(/^(?:[0-9a-f]{40}|[0-9a-f]{64})$/)
const texts = z.array(z.string())
/** One component of a ref, so that a forged state cannot steer a write out of the split's own prefix. */
const partName = z.string().regex(/^[^./\s~^:?*[\\][^/\s~^:?*[\\]*$/)
const move = z.object({ from: z.string(), to: z.string() })
const place = z.object({ path: z.string(), name: z.string().optional() })
const placeLinks = z.array(z.object({ first: place, next: place }))
const straggler = z.object({ path: z.string(), line: z.number(), uses: z.string(), advice: z.boolean().optional() })

const slots = z.array(
  z.object({
    name: z.string().optional(),
    optional: z.boolean(),
    byNameOnly: z.boolean().optional(),
    takesRest: z.boolean().optional(),
  }),
)

const bridge = z.object({
  kind: z.enum(['method', 'property', 'parameters']),
  owner: z.string().optional(),
  name: z.string(),
  to: z.string(),
  parameters: z.object({ old: slots, next: slots }).optional(),
  keywords: z.array(z.tuple([z.string(), z.string()])).optional(),
  helpers: texts.optional(),
  namesakes: texts.optional(),
})
const partKind = z.enum(['foundation', 'group', 'deprecate', 'port', 'remove-stubs', 'restore'])

const stub = z.object({
  path: z.string(),
  whole: z.boolean(),
  movedTo: z.string().optional(),
  forwards: z.array(z.object({ name: z.string(), to: z.object({ path: z.string(), name: z.string() }) })),
  kept: texts,
  bridges: z.array(bridge).optional(),
})

/** A change, as the commits after `parent` up to `tip`. */
const range = z.object({ parent: oid, tip: oid })

/** A part's branch. */
const branchRecord = range.extend({
  /** The parts whose changes `parent` has, each as `name@revision`. */
  holds: texts,
  /** `parent` is the tip of the part's helper branch. */
  onHelper: z.boolean(),
  /** Goes up when the part's own change does, and not when it is only restacked. */
  revision: z.number(),
  /** The planned change that the branch carries. */
  source: range,
  /** For a removal, the deprecations that it takes back along with the stubs. */
  undoes: z.array(range),
  /** Nobody has added to it or changed it, so it can be made again from `source`. */
  pristine: z.boolean(),
  /** The tips that this revision had before it was restacked. An approval of one still holds. */
  earlierTips: z.array(oid).optional(),
  /** The tips of the parts that were joined into this one, whose people's commits it has. */
  absorbed: z.array(oid).optional(),
})

/** How a part ended. */
const fate = z.discriminatedUnion('is', [
  z.object({ is: z.literal('landed'), commit: oid, date: z.string() }),
  z.object({ is: z.literal('merged'), into: partName }),
  z.object({ is: z.literal('closed') }),
  /** `landedIn` is for a part that was reverted, and then opened again as another. */
  z.object({ is: z.literal('dropped'), landedIn: oid.optional(), joinedInto: partName.optional() }),
  /** It landed, but the base lacks its change. `unseen` where the base lacks the very commit. */
  z.object({ is: z.literal('reverted'), commit: oid, date: z.string(), unseen: z.boolean().optional() }),
])

/** Saved before the host is asked to merge a head, so that no crash hides that it was. */
const mergeAttempt = z.object({
  head: oid,
  date: z.string(),
  /** The pull request's last departure from the merge queue before this. A later one is an ejection. */
  lastDequeue: z.string().optional(),
  /** A person put it in the merge queue, so splitbot does not take it out. */
  byPerson: z.boolean().optional(),
  /** Missing until the host has decided. */
  outcome: z.enum(['merged', 'queued']).optional(),
  /** `under` is a digest of the circumstances. It is tried again once they change. */
  refusal: z.object({ message: z.string(), fix: z.string(), under: z.string() }).optional(),
})

/** Exists from the first `/split land` on. */
const landing = z.object({
  paused: z
    .discriminatedUnion('by', [
      z.object({ by: z.literal('command') }),
      z.object({ by: z.literal('red-base'), part: partName, commit: oid, checks: texts }),
      z.object({ by: z.literal('revert'), part: partName, paths: texts.optional() }),
      z.object({ by: z.literal('closed-original') }),
    ])
    .optional(),
  /** The parts that are known to have landed, and to have been reverted. Only a new one is news. */
  landed: z.array(partName),
  reverted: z.array(partName),
  /** The files in which some of a landed part is known to have been undone. Missing until that has been looked for. */
  undone: z.array(z.object({ part: partName, paths: texts })).optional(),
  /** When the original was closed, if it was at `/split land` and has stayed so. */
  closedOriginal: z.string().optional(),
  /** The base's checks that failed before the last landing, and so are not its doing. */
  failing: texts,
  /** Checks have been seen on the base, so a landing is expected to get some. */
  baseHasCi: z.boolean(),
  /** The last landing since `/split land`. It is `cleared` once the base's CI no longer holds up the next. */
  last: z.object({ part: partName, commit: oid, date: z.string(), cleared: z.boolean() }).optional(),
  /** The part that follows the base's tip, since a rule lets only such a branch merge. */
  following: partName.optional(),
})

/** What has been done to a pull request. None of it is done twice, so a person can undo any of it. */
const pullRecord = z.object({
  number: z.number(),
  /** Digests of the title, the description and the check, as last written. */
  title: z.string(),
  body: z.string(),
  check: z.string().optional(),
  asked: texts,
  unaskable: texts,
  labelled: texts,
  /** How it shows that it must not land yet. */
  blockedBy: z.enum(['draft', 'title']).optional(),
  /** It was a person's draft before it had to wait, and stays one afterwards. */
  keepsDraft: z.boolean().optional(),
  /** Its head has not been pushed since it targeted the base, so CI that runs only there has not run. */
  offBase: z.boolean().optional(),
  /** It was closed by the loss of its base branch, and is to be reopened. */
  reviving: z.boolean().optional(),
  /** splitbot is known to have opened it, under whichever identity. */
  opened: z.boolean().optional(),
  attempt: mergeAttempt.optional(),
  /** Since when it has been ready, and its reviewers silent. */
  silentSince: z.string().optional(),
  reminded: z.boolean().optional(),
})

/** How far CI has proved a part. */
const proof = z.object({
  /** The head whose CI is waited for. `isReadied` once it is no draft, for the sake of CI that skips those. */
  awaited: z.object({ head: oid, since: z.string(), isReadied: z.boolean().optional() }).optional(),
  /** Why it went to review, and at which revision. Missing while its reviewers wait. */
  outcome: z.enum(['passed', 'no-ci', 'slow-ci', 'token', 'red-base', 'red-original', 'not-the-cut']).optional(),
  revision: z.number().optional(),
  /** The last head that was given a second run, which is counted once however often a crash repeats it. */
  rerunOf: oid.optional(),
  /** How often it has been mended unasked. */
  rounds: z.number(),
  /** Why nothing more is done unasked about the failure of the awaited head. */
  stop: z.enum(['people', 'rounds', 'runs', 'no-mend', 'configuration', 'token', 'not-the-cut']).optional(),
})

const part = z.object({
  name: partName,
  /** Its name in the plan, which a follow-up shares. Missing for a part that a later command opened. */
  planned: z.string().optional(),
  kind: partKind,
  title: z.string(),
  body: z.string().optional(),
  /** The key of the step of the author's history that it was cut from. */
  step: z.string().optional(),
  after: z.array(partName),
  files: texts,
  /** Its pieces of the files that it shares with other parts. */
  pieces: texts.optional(),
  /** The planner's parts that `join` has made this one of. */
  members: z
    .array(
      z.object({
        name: z.string(),
        title: z.string(),
        kind: partKind,
        files: texts,
        pieces: texts.optional(),
        step: z.string().optional(),
      }),
    )
    .optional(),
  order: z.enum(['resolved', 'inferred', 'verified']).optional(),
  lines: z.number(),
  reviewers: texts,
  labels: texts,
  /** Paths of the original that conflicted with the base when it was planned. */
  conflicts: texts,
  notes: texts,
  guide: z
    .object({
      focus: texts,
      ported: z.number(),
      cautions: texts,
      choices: z.array(z.object({ partner: z.string(), reason: z.string() })).optional(),
    })
    .optional(),
  untested: texts,
  movedCode: z.array(move.extend({ difference: z.string().optional() })),
  source: range,
  /** Why the host would not take the commits of its planned change. `source` is then empty. */
  unwritten: z.object({ message: z.string(), fix: z.string() }).optional(),
  /** It was merged without its latest planned change, so it is owed a follow-up. */
  outdated: z.boolean().optional(),
  /** Left for a later run. */
  deferred: z.boolean().optional(),
  placed: branchRecord.optional(),
  /** Saved before the branch moves; the next run sees from the branch whether it did. */
  intended: branchRecord.optional(),
  /** Missing while it is open. */
  fate: fate.optional(),
  /** Pull requests from its branch name up to this number belong to an earlier split. */
  pullFloor: z.number().optional(),
  pull: pullRecord.optional(),
  /** Missing where its reviewers are asked at once. */
  proof: proof.optional(),
})

const refusedWrite = z.object({ failure: z.string(), warning: z.string() })

export const stateSchema = z.object({
  version: z.literal(3),
  /** What verifying or mending the split showed, for later plans. */
  lessons: z
    .object({
      links: placeLinks,
      needless: placeLinks.optional(),
      unbridged: texts,
      steps: z.array(z.object({ first: z.string(), next: z.string() })).optional(),
    })
    .optional(),
  /** What `move` has put where, the oldest first. */
  pins: z.array(z.object({ part: partName, pieces: texts })).optional(),
  /** Each mend: the failed heads that it answered, what it did and, where nobody asked for it, the parts that say so. */
  mends: z.array(z.object({ heads: z.array(oid), told: texts, parts: texts.optional() })).optional(),
  /** `mend: manual`. */
  mendsManually: z.boolean().optional(),
  /** How many more runs of CI may be started unasked for this head of the original. Missing until the first. */
  spareRuns: z.number().optional(),
  /** Missing for a local split. */
  original: z.number().optional(),
  baseBranch: z.string(),
  /** A tip of the base up to which reverts and, for a local split, landings have been looked for. */
  seenBase: oid.optional(),
  head: oid,
  /** A digest of the configuration. Missing, which is stored as an empty text, where no plan holds for the parts. */
  config: z.string().transform((digest) => digest || undefined),
  /** The comment that the configuration came from, if it came from one. */
  configComment: z.string().optional(),
  /** For a local split, the configuration itself as JSON, since it may have come from options. */
  localConfig: z.string().optional(),
  layout: z.enum(['parallel', 'stack']),
  draft: z.boolean(),
  maxOpen: z.int().min(1).optional(),
  mergeMethod: z.enum(MERGE_METHODS).optional(),
  remindAfter: z.string().optional(),
  landing: landing.optional(),
  /** As `Name <address>`. */
  authors: texts,
  signOffs: texts.optional(),
  subjectStyle: z.object({ prefix: z.string(), lowerCase: z.boolean() }).optional(),
  /** The parts that break callers, by planned name and with their footers' texts, and whether a `!` says so too. */
  breaking: z
    .object({ parts: z.array(z.object({ name: z.string(), notes: texts })), isMarked: z.boolean() })
    .optional(),
  closes: texts,
  /** The original's title and description at the last `/split`. */
  originalText: z.object({ title: z.string(), body: z.string() }).optional(),
  /** Lines to review in the original. */
  lines: z.number().optional(),
  /** In an order that can land. */
  parts: z.array(part),
  moves: z.array(move),
  stubs: z.array(stub),
  published: texts,
  warnings: texts,
  /** The last search of the base, and the parts that were laid over it, as `name@revision`. */
  search: z.object({ commit: oid, overlaid: texts, stragglers: z.array(straggler) }).optional(),
  /** Files that `port` could not finish. */
  manual: texts,
  otherPulls: z.array(z.object({ number: z.number(), head: oid, stragglers: z.array(straggler) })),
  /** Keys of the notices that have been posted. */
  notices: texts,
  /** Optional writes that the host refused, and the warning for each. */
  refused: z.array(refusedWrite).optional(),
  dashboard: z.number().optional(),
  /** The chain of pull requests that was last offered as a native stack. */
  offeredStack: z.array(z.number()).optional(),
  /** The verdict for this head and this many parts. */
  finished: z.object({ head: oid, parts: z.number(), leftOver: texts }).optional(),
  /** The original was merged, and that was reverted. */
  originalReverted: z.boolean().optional(),
  aborted: z.boolean().optional(),
})

/** The planner's own values pass through the state untouched, so they keep their types. */
type Frozen<T> = T extends Stub[] | Straggler[] | Move[] | Lessons ? T : { readonly [Key in keyof T]: Frozen<T[Key]> }

// All of it is read-only: only the functions in transitions/ change a state.
export type SplitState = Frozen<z.infer<typeof stateSchema>>
export type Part = Frozen<z.infer<typeof part>>
export type BranchRecord = Frozen<z.infer<typeof branchRecord>>
export type Proof = Frozen<z.infer<typeof proof>>
export type PullRecord = Frozen<z.infer<typeof pullRecord>>
export type MergeAttempt = Frozen<z.infer<typeof mergeAttempt>>
export type Landing = Frozen<z.infer<typeof landing>>
export type Pause = NonNullable<Landing['paused']>
export type RefusedWrite = Frozen<z.infer<typeof refusedWrite>>
export type CommitRange = Frozen<z.infer<typeof range>>
