import * as z from 'zod'
import { DEFAULT_CONFIG, HISTORY_MODES, MERGE_METHODS } from './config.js'
import { DURATION } from './duration.js'
import { LIMITS } from './limits.js'
import { cleanPattern, isTooCostly } from './paths.js'

// Every scalar arrives as the text that was typed, so that `007` and `1e45678` stay a name and a commit.
// Each error text here is the fix that the user is shown.

const TRUTH = new Map([
  ...['true', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', 'no', 'off'].map((word) => [word, false] as const),
])

function fromText<T extends z.ZodType>(read: (text: string) => unknown, schema: T): z.ZodPreprocess<T> {
  return z.preprocess((value) => (typeof value === 'string' ? read(value) : value), schema)
}

/** One item may stand for a list of one. With `separator`, so may several on a line. */
function listOf<T extends z.ZodType>(item: T, separator?: RegExp): z.ZodPreprocess<z.ZodArray<T>> {
  const toList = (value: unknown): unknown => {
    if (value === undefined) return value
    if (typeof value === 'string' && separator) return value.split(separator).filter((piece) => piece.trim() !== '')
    return Array.isArray(value) ? value : [value]
  }
  return z.preprocess(toList, z.array(item, 'Write a list, such as [first, second].'))
}

function text(fix: string): z.ZodString {
  return z.string(fix).trim().min(1, fix)
}

function count(most: number): z.ZodType<number> {
  const fix = `Write a whole number from 1 to ${most}.`
  const read = (typed: string): unknown =>
    /^\+?(\d+|\d{1,3}([,_ ]\d{3})+)(\.0)?$/.test(typed.trim()) ? Number(typed.replace(/[,_ ]/g, '')) : typed
  return fromText(read, z.int(fix).min(1, fix).max(most, fix))
}

function choice<const T extends readonly string[]>(words: T): z.ZodType<T[number]> {
  return fromText((typed) => typed.trim().toLowerCase(), z.enum(words, `Write one of: ${words.join(', ')}.`))
}

const flag = fromText((typed) => TRUTH.get(typed.trim().toLowerCase()) ?? typed, z.boolean('Write true or false.'))

const pattern = z
  .string('Write a path or a gitignore pattern, in quotes if it holds brackets or a colon.')
  .overwrite((typed) => typed.trimStart().replace(/(?<![\\ ]) +$/, ''))
  .min(1, 'Write a path or a gitignore pattern.')
  .overwrite(cleanPattern)
  .refine((path) => !/(^!?|\/)\.\.(\/|$)|^[a-z]:\//i.test(path), "Write the path from the repository's root.")
  .refine(
    (path) => !isTooCostly(path),
    `Use a simpler pattern: at most ${LIMITS.starsInPattern} stars, ${LIMITS.starsInName} between two slashes, and ${LIMITS.patternLength} characters.`,
  )

const patterns = listOf(pattern, /\n/)
const name = text('Write a name, such as billing.').meta({ type: ['string', 'number'] })
const labels = listOf(text('Write a label.').max(50, 'GitHub allows 50 characters in a label.'), /,/)

const reviewer = text('Write a user or a team, such as octocat or acme/payments.')
  .regex(/^@?[\w-]+(\[bot\]|\/[\w.-]+)?$/, 'Write a user or a team, such as octocat or acme/payments.')
  .overwrite((login) => login.replace(/^@/, ''))

const place = text('Write a path, or path#name.')
  .regex(/^[^#]/, 'Write a path, or path#name.')
  .overwrite((typed) => typed.replaceAll('\\', '/').replace(/^(\.?\/)+/, ''))

const commit = text('Write a commit id.')
  .regex(/^[0-9a-fA-F]{4,64}$/, 'Write a commit id of at least 4 hex digits, such as 1a2b3c4.')
  .toLowerCase()
  .meta({ type: ['string', 'number'] })

const commits = listOf(commit, /[\s,;]+/)
const piece = z.string('Write an id from `splitbot pieces`, in quotes.').min(1, 'Write an id from `splitbot pieces`.')

const titlePrefix = z
  .string('Write the prefix in quotes, such as "refactor: ".')
  .max(100, 'Write a prefix of at most 100 characters.')
  .overwrite((typed) => `${typed} `.replace(/\s+/g, ' ').trimStart())

const DURATION_FIX = 'Write a number and a unit (s, m, h, d or w), such as 2d.'
const duration = text(DURATION_FIX).toLowerCase().regex(DURATION, DURATION_FIX)

const groupFields = z.strictObject(
  {
    name: name.describe('Names the part and its branch.'),
    paths: patterns.default([]).describe('The files of the group. They give way only to certain and likely links.'),
    title: text('Write the title on one line, in quotes if it holds a colon.')
      .max(256, 'GitHub allows 256 characters in a title.')
      .overwrite((title) => title.replace(/\s+/g, ' '))
      .optional()
      .describe("The pull request's title."),
    reviewers: listOf(reviewer, /[\s,;]+/)
      .default([])
      .describe('Users and teams to ask for a review.'),
    labels: labels.default([]).describe('Labels for this part.'),
    after: listOf(name, /,/).default([]).describe('Groups that must land first, on top of the order from imports.'),
    pieces: listOf(piece, /\n/).optional().describe('Pins: ids from `splitbot pieces`, or whole files and folders.'),
    commits: commits.optional().describe('Pins: the commits that the group is made of.'),
    within: commits.optional().describe("The commits of the step that this group's paths and pieces divide."),
    body: z.string('Write the description as text.').trim().optional().describe('Opens the description.'),
    force: flag.optional().describe('Whether the group overrules likely links.'),
  },
  'Give each group a name and paths, such as "- { name: billing, paths: [src/billing/] }".',
)

const group = groupFields.refine(({ paths, pieces, commits: own }) => paths.length > 0 || !!(pieces ?? own), {
  path: ['paths'],
  message: 'Give a list of at least one path, or give the group "pieces" or "commits".',
})

const move = z.strictObject(
  { from: place.describe('The old place: path or path#name.'), to: place.describe('The new place.') },
  'Write each move as { from: "old.ts#name", to: "new.ts#name" }.',
)

export const configSchema = z.strictObject(
  {
    groups: listOf(group).default([]).describe('Named groups. A file goes to the first that matches.'),
    foundation: patterns.default([]).describe('More paths that must land first.'),
    last: patterns.default([]).describe('Paths whose change waits for the final part.'),
    rest: choice(['auto', 'codeowners', 'directory', 'single'])
      .default(DEFAULT_CONFIG.rest)
      .describe('How files in no named group are grouped.'),
    maxFiles: count(1_000_000).default(DEFAULT_CONFIG.maxFiles).describe('Most files in an automatic group.'),
    maxLines: count(1_000_000_000).default(DEFAULT_CONFIG.maxLines).describe('Most lines in an automatic group.'),
    maxParts: count(LIMITS.parts).default(DEFAULT_CONFIG.maxParts).describe('Automatic groups grow to fit this.'),
    layout: choice(['parallel', 'stack']).default(DEFAULT_CONFIG.layout).describe('Side by side, or one chain.'),
    stubs: flag.default(DEFAULT_CONFIG.stubs).describe('Whether old names forward to the new ones.'),
    moves: listOf(move).default([]).describe('Moves that detection misses or gets wrong.'),
    commits: commits.default([]).describe('Split only what these commits change.'),
    draft: flag.default(DEFAULT_CONFIG.draft).describe('Whether every part opens as a draft.'),
    labels: labels.default([]).describe('Labels for every part.'),
    history: choice(HISTORY_MODES)
      .optional()
      .describe('Follow the commits where they are a guide, keep a part for each, or ignore them.'),
    mend: choice(['auto', 'manual'])
      .optional()
      .describe('Mend a red part unasked and ask reviewers once it is green, or do neither.'),
    divide: flag.optional().describe('Whether automatic groups may share a file.'),
    titlePrefix: titlePrefix
      .optional()
      .describe("Starts each title and commit subject, in place of the original's conventional type or ticket id."),
    maxOpen: count(LIMITS.parts).optional().describe('Most open pull requests at a time.'),
    mergeMethod: choice(MERGE_METHODS).optional().describe('How `/split land` merges a part.'),
    remindAfter: duration.optional().describe('How long a ready part waits before its silent reviewers are reminded.'),
    staged: flag.optional().describe('Whether the callers of moved code may land after it, behind stubs.'),
    bridges: listOf(text('Write a name, such as Cart.total.'), /,/)
      .optional()
      .describe('The renamed members and changed signatures that get a bridge.'),
    parts: count(LIMITS.parts).optional().describe('How many parts to make, if the links allow.'),
  },
  'Write "key: value" lines, such as "maxFiles: 20".',
)

/** The keys of each kind of mapping, by the top-level key that it stands under. */
export const KEYS = {
  top: Object.keys(configSchema.shape),
  groups: Object.keys(groupFields.shape),
  moves: Object.keys(move.shape),
}
