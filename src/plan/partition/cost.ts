import type { Config } from '../../config/config.js'
import { isUnanalysedSource } from '../../languages/index.js'
import { isDocument, isExample, isTranslation } from '../changes/file-kinds.js'
import { isCode, linesOf, type Piece } from '../pieces/piece.js'

// A split costs what its parts cost their reviewers. One part costs
//
//   each of its topics  +  its weight, which counts for more the more there is  +  being a pull request at all
//
// Joining two parts saves the topics that they share, and one pull request. It costs the growth in weight. So two
// parts become one if they have enough in common for their size, and a few lines join whatever is nearest.

export const COSTS = {
  /** A pull request has to be opened, reviewed and landed, however small it is. */
  part: 0.9,
  /** For a weight of 100. It grows faster than the weight does, as a reader must keep all of a part in mind. */
  weight: 9.5,
  weightExponent: 1.9,
  /** A topic that several pieces of a part have is mostly learnt once. */
  topicExponent: 0.55,
  /** For as many lines over `maxLines` as that allows. Only what would else be a leftover can take it there. */
  overLimit: 60,

  /** For joining parts that have no link. */
  mixing: 4,

  // Leftovers mean nothing apart from the part that they belong to.
  /** New tests with no code. */
  orphan: 20,
  /** Docs, settings or edits to tests, with no code. They may be a change of their own. */
  companion: 10,
  /** A few lines of code. It costs less the nearer it is to the share of `maxLines` below. */
  fragment: 15,
  fragmentShare: 0.1,
  /** With this share of `maxLines` in code, and tests of its own, a part is no leftover of another such. */
  stepShare: 0.15,
  /** New code with neither a test nor a use, apart from the part that uses it. */
  idle: 6,
  /** The share of `maxLines` that is kept free for leftovers. */
  reserve: 0.1,
  /** The factor by which leftovers may enlarge what is over the limit anyway, or unused code the part that uses it. */
  slack: 1.35,
  /** How much nearer new tests are to code that they have a link with. */
  tested: 3,
  /** Parts with this much in common belong together, as parts with a link between them do. */
  kinship: 1.75,

  // A change whose title speaks of what it holds, or a branch, is most likely one concern with some things mixed in.
  // There a leftover joins the part that it belongs to whatever that costs, if it fits.
  /** The factor for its topics. */
  concernTopic: 1.4,
  /** The share of `maxLines` below which its code is a fragment. New code of this size goes to its use in any change. */
  smallShare: 0.25,
  /** It is about its code while it has at most this many lines of tests for each line of that. */
  testsToCode: 15,
  /** New tests that are this many times as long as the code of their part are about other code. */
  lopsided: 10,
  /** So few lines of settings or docs join the nearest part, even if that has little in common with them. */
  trifleShare: 0.05,
  /** The same for code, which is more likely the missing half of something than a change of its own. */
  tinyShare: 0.015,
}

/** A piece weighs `base` and its lines to the power of `exponent`, times the factor for its kind. */
export const LINE_WEIGHTS = { base: 0.9, exponent: 0.78, test: 1.7, document: 2, port: 1.1, removal: 2.2 }

export type Limits = Pick<Config, 'maxLines' | 'maxFiles'>

export interface Extent {
  weight: number
  lines: number
  /** The lines and the files that are not tests, test data or docs. */
  code: number
  files: ReadonlySet<string>
  /** Its pieces of code in a programming language, as opposed to settings, data and examples. */
  sources: number
  /** Its pieces of code that arrive from another place. */
  moved: number
  /** The lines of tests and test data, and of those that are new. */
  tests: number
  newTests: number
  /** The lines of test data alone. */
  data: number
  /** The lines of code that change or remove what was there. */
  edits: number
  /** The most lines, and lines of code, of a unit or pinned part that it is made of. */
  indivisible: Record<'lines' | 'code', number>
}

function lineWeightOf(piece: Piece): number {
  if (!isCode(piece)) return isDocument(piece.file.path) ? LINE_WEIGHTS.document : LINE_WEIGHTS.test
  return piece.action === 'ports' ? LINE_WEIGHTS.port : piece.action === 'removes' ? LINE_WEIGHTS.removal : 1
}

/** Whether a person wrote it, in a programming language. A file that stays and has no lines is generated. */
const isSource = ({ file, lines }: Piece): boolean =>
  (!!file.language || isUnanalysedSource(file.path)) && !isExample(file.path) && (lines > 0 || !file.after)

export function extentOf(pieces: readonly Piece[]): Extent {
  const code = pieces.filter(isCode)
  const tests = pieces.filter((piece) => !isCode(piece) && !isDocument(piece.file.path))
  const weightOf = (piece: Piece): number =>
    (LINE_WEIGHTS.base + piece.lines ** LINE_WEIGHTS.exponent) * lineWeightOf(piece)
  return {
    weight: pieces.reduce((sum, piece) => sum + weightOf(piece), 0),
    lines: linesOf(pieces),
    code: linesOf(code),
    // The same strings in ten languages are one thing to review.
    files: new Set(code.map(({ file: { path } }) => (isTranslation(path) ? '' : path))),
    sources: code.filter(isSource).length,
    moved: code.filter(
      ({ action, kind, file }) => action === 'ports' && !file.before && kind !== 'preamble' && kind !== 'import',
    ).length,
    tests: linesOf(tests),
    newTests: linesOf(tests.filter(({ rewrites, action }) => !rewrites && action !== 'ports')),
    data: linesOf(tests.filter(({ file }) => !file.language)),
    edits: linesOf(code.filter(({ before, file }) => before && file.before)),
    indivisible: { lines: linesOf(pieces), code: linesOf(code) },
  }
}

export function joined(extents: readonly Extent[]): Extent {
  const sum = (key: Exclude<keyof Extent, 'files' | 'indivisible'>): number =>
    extents.reduce((total, extent) => total + extent[key], 0)
  const most = (key: keyof Extent['indivisible']): number =>
    extents.reduce((largest, { indivisible }) => Math.max(largest, indivisible[key]), 0)
  let files: ReadonlySet<string> | undefined
  return {
    weight: sum('weight'),
    lines: sum('lines'),
    code: sum('code'),
    // Most joins are only weighed, and never made.
    get files() {
      return (files ??= new Set(extents.flatMap((extent) => [...extent.files])))
    },
    sources: sum('sources'),
    moved: sum('moved'),
    tests: sum('tests'),
    newTests: sum('newTests'),
    data: sum('data'),
    edits: sum('edits'),
    indivisible: { lines: most('lines'), code: most('code') },
  }
}

export const isOrphan = ({ sources, newTests, lines }: Extent): boolean => !sources && newTests * 2 > lines

export const isMostlyTests = ({ code, newTests }: Extent): boolean => newTests > code * COSTS.lopsided

/** Whether a part is only docs and test data, which nothing runs. */
export const isPassive = ({ code, tests, data }: Extent): boolean => !code && tests === data

export const isData = ({ data, lines }: Extent): boolean => data > 0 && data === lines

export const isTrifling = ({ sources, lines }: Extent, { maxLines }: Limits): boolean =>
  lines <= maxLines * (sources ? COSTS.tinyShare : COSTS.trifleShare)

/** Whether a part does little but add code, strings or styles, and no test of them. */
export const isIdle = ({ code, edits, moved, newTests }: Extent): boolean => edits * 10 < code && !newTests && !moved

/** What it costs to join two parts that have no link, where each could be sent alone. */
export function mixingCost(extents: readonly Extent[], { maxLines }: Limits): number {
  const standsAlone = ({ sources, lines, moved }: Extent): boolean =>
    sources > 0 && (moved > 0 || lines >= maxLines * COSTS.fragmentShare)
  return extents.every(standsAlone) ? COSTS.mixing : 0
}

/** What a topic of weight 1 costs a part in which this many pieces have it. */
export function topicCost(pieces: number): number {
  return pieces < 2 ? pieces : pieces ** COSTS.topicExponent
}

/** What a part costs besides its topics. */
export function costOf({ weight, lines }: Extent, { maxLines }: Limits): number {
  return (
    COSTS.part +
    COSTS.weight * (weight / 100) ** COSTS.weightExponent +
    COSTS.overLimit * Math.max(0, lines / maxLines - 1)
  )
}

/** What a part costs besides, for as long as it is apart from one that it belongs to. */
export function leftoverCost(extent: Extent, { maxLines }: Limits, isOneConcern: boolean): number {
  const { code, edits, tests, newTests, sources, moved } = extent
  // A document that fills a part is a review of its own.
  if (!code && !tests && extent.indivisible.lines > maxLines) return 0
  if (!sources) return isOrphan(extent) ? COSTS.orphan : COSTS.companion
  if (moved) return 0
  if (isOneConcern && isMostlyTests(extent)) return COSTS.companion
  const share = isOneConcern ? COSTS.smallShare : COSTS.fragmentShare
  // A small fix with its own test stands alone.
  return COSTS.fragment * Math.max(0, 1 - (code + (edits ? tests : newTests) * 2) / (maxLines * share))
}

/**
 * Whether parts may become one: the code keeps within the limits, and with tests and docs within twice `maxLines`, unless
 * those `areOwn` and would be orphans elsewhere. What can only land at once is over the limit whatever is done, and may
 * grow by `slack`.
 */
export function fits(
  extents: readonly Extent[],
  { maxLines, maxFiles }: Limits,
  { slack = 1, areOwn = false } = {},
): boolean {
  const whole = joined(extents)
  const within = (limit: number, measure: (extent: Extent) => number): boolean =>
    measure(whole) <= extents.reduce((most, extent) => Math.max(most, measure(extent)), limit)
  const slackOf = (size: number): number => (size > maxLines ? size * slack : maxLines)
  const withTests = whole.code && (areOwn ? Infinity : 2 * maxLines)
  return (
    within(slackOf(whole.indivisible.code), ({ code }) => code) &&
    within(Math.max(slackOf(whole.indivisible.lines), withTests), ({ lines }) => lines) &&
    ((slack > 1 && whole.indivisible.code > maxLines) || within(maxFiles, ({ files }) => files.size))
  )
}
