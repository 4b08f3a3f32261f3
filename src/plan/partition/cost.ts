import type { Config } from '../../config/config.js'
import type { ChangedFile } from '../changes/change.js'
import { isCompanion, isDocument } from '../changes/file-kinds.js'
import type { Piece } from '../pieces/piece.js'

// A split costs what its parts cost their reviewers. One part costs
//
//   each of its topics  +  its weight, which counts for more the more there is  +  being a pull request at all
//
// Joining two parts saves the topics that they share, and one pull request. It costs the growth in weight. So two
// parts become one if they have enough in common for their size, and a few lines join whatever is nearest.

export const COSTS = {
  /** A pull request has to be opened, reviewed and landed, however small it is. */
  part: 0.7,
  /** For a weight of 100. It grows faster than the weight does, as a reader must keep all of a part in mind. */
  weight: 11,
  weightExponent: 1.9,
  /** A topic that several pieces of a part have is mostly learnt once. */
  topicExponent: 0.5,
  /** For as many lines over `maxLines` as that allows. Only a part's own tests and docs can take it there. */
  overLimit: 20,

  // Leftovers mean nothing apart from the part that they belong to.
  /** New tests with no code. */
  orphan: 40,
  /** Docs, or edits to tests, with no code. They may be a change of their own. */
  companion: 12,
  /** A few lines of code. It costs less the nearer it is to the share of `maxLines` below. */
  fragment: 20,
  fragmentShare: 0.1,
  /** Parts with this much in common belong together, as parts with a link between them do. */
  kinship: 2.5,
}

/** A piece weighs `base` and its lines to the power of `exponent`, times the factor for its kind. */
export const LINE_WEIGHTS = { base: 0.9, exponent: 0.78, test: 1.7, document: 2, port: 1.1, removal: 2.2 }

export type Limits = Pick<Config, 'maxLines' | 'maxFiles'>

export interface Extent {
  weight: number
  lines: number
  /** The lines and the files that are not tests, test data or docs. */
  code: number
  files: ReadonlySet<ChangedFile>
  /** The lines of new tests and test data. */
  newTests: number
}

export function isCode({ file, kind }: Piece): boolean {
  return kind !== 'test' && !file.isTest && !isCompanion(file.path) && !isDocument(file.path)
}

function lineWeightOf(piece: Piece): number {
  if (!isCode(piece)) return isDocument(piece.file.path) ? LINE_WEIGHTS.document : LINE_WEIGHTS.test
  return piece.action === 'ports' ? LINE_WEIGHTS.port : piece.action === 'removes' ? LINE_WEIGHTS.removal : 1
}

export function extentOf(pieces: readonly Piece[]): Extent {
  const extent = { weight: 0, lines: 0, code: 0, newTests: 0, files: new Set<ChangedFile>() }
  for (const piece of pieces) {
    extent.weight += (LINE_WEIGHTS.base + piece.lines ** LINE_WEIGHTS.exponent) * lineWeightOf(piece)
    extent.lines += piece.lines
    if (!isCode(piece)) {
      if (!isDocument(piece.file.path) && !piece.rewrites && piece.action !== 'ports') extent.newTests += piece.lines
      continue
    }
    extent.code += piece.lines
    extent.files.add(piece.file)
  }
  return extent
}

export function joined(extents: readonly Extent[]): Extent {
  const sum = (key: 'weight' | 'lines' | 'code' | 'newTests'): number =>
    extents.reduce((total, extent) => total + extent[key], 0)
  let files: ReadonlySet<ChangedFile> | undefined
  return {
    weight: sum('weight'),
    lines: sum('lines'),
    code: sum('code'),
    newTests: sum('newTests'),
    // Most joins are only weighed, and never made.
    get files() {
      return (files ??= new Set(extents.flatMap((extent) => [...extent.files])))
    },
  }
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
export function leftoverCost({ code, lines, files, newTests }: Extent, { maxLines }: Limits): number {
  if (!files.size) return newTests * 2 > lines ? COSTS.orphan : COSTS.companion
  // A small fix with its own test stands alone.
  return COSTS.fragment * Math.max(0, 1 - (code + (lines - code) * 2) / (maxLines * COSTS.fragmentShare))
}

/**
 * Whether parts may become one: the code keeps within the limits, and its tests and docs within as much again. What
 * is over a limit already may take in only what does not count toward that.
 */
export function fits(extents: readonly Extent[], { maxLines, maxFiles }: Limits): boolean {
  const whole = joined(extents)
  const within = (limit: number, measure: (extent: Extent) => number): boolean =>
    measure(whole) <= extents.reduce((most, extent) => Math.max(most, measure(extent)), limit)
  return (
    within(maxLines, ({ code }) => code) &&
    within(whole.code > 0 ? 2 * Math.max(maxLines, whole.code) : maxLines, ({ lines }) => lines) &&
    within(maxFiles, ({ files }) => files.size)
  )
}
