import { groupBy } from '../../collections.js'
import { type Area, sharedArea } from './areas.js'

export interface Size {
  files: number
  lines: number
}

/** Something that is placed as one, such as a file with its test. */
export interface Item extends Size {
  area: Area
}

export interface BatchRules {
  limit: Size
  joinsSmall: boolean
  /** The lines that make a batch worth a pull request, however many files it has. */
  fewestLines: number
}

/** Up to this many areas are each worth a pull request, however small. */
const FEW_AREAS = 3
/** Beyond this many batches side by side, a few files are too little for one; up to it, only a single file is. */
const MANY_BATCHES = 6

/** A batch under this share of the limit has only a few files. */
export const SMALL_LOAD = 1 / 5

function sizeOf(items: readonly Size[]): Size {
  return {
    files: items.reduce((sum, { files }) => sum + files, 0),
    lines: items.reduce((sum, { lines }) => sum + lines, 0),
  }
}

/** The share of the limit that the items take together; above 1 they do not fit. */
export function load(limit: Size, items: readonly Size[]): number {
  const { files, lines } = sizeOf(items)
  return Math.max(files / limit.files, lines / limit.lines)
}

/** One batch for each of the widest areas, divided where it is too large. */
export function cutByArea<T extends Item>(items: T[], rules: BatchRules): T[][] {
  const batches = branchesOf(items).flatMap((branch) => cutToFit(branch, rules))
  return batches.length > FEW_AREAS ? withSmallJoined(batches, rules) : batches
}

/** One batch, or where that is too large, batches along its folders. */
export function cutToFit<T extends Item>(items: T[], rules: BatchRules): T[][] {
  if (items.length === 1 || load(rules.limit, items) <= 1) return [items]
  const branches = branchesOf(items)
  if (branches.length > 1)
    return withSmallJoined(
      branches.flatMap((branch) => cutToFit(branch, rules)),
      rules,
    )
  return evenRuns(
    items.map((item) => [item]),
    rules.limit,
  )
}

function branchesOf<T extends Item>(items: T[]): T[][] {
  const depth = sharedArea(items.map(({ area }) => area)).length
  return [...groupBy(items, ({ area }) => area[depth]).values()]
}

/** Joins neighbours into as few runs as fit, of about equal size: 21 files give 11 and 10, not 20 and 1. */
function evenRuns<T extends Item>(batches: readonly T[][], limit: Size): T[][] {
  const runsWithin = (share: number): T[][] => {
    const runs: T[][] = []
    let size: Size = { files: Infinity, lines: Infinity }
    for (const batch of batches) {
      if (load(limit, [size, ...batch]) > share) {
        runs.push([])
        size = { files: 0, lines: 0 }
      }
      runs.at(-1)?.push(...batch)
      size = sizeOf([size, ...batch])
    }
    return runs
  }
  let best = runsWithin(1)
  for (let low = 0, high = 1; high - low > 0.005;) {
    const share = (low + high) / 2
    const runs = runsWithin(share)
    if (runs.length > best.length) low = share
    else [best, high] = [runs, share]
  }
  return best
}

/** Small batches join each other. One that is left alone joins the smallest batch that has room. */
function withSmallJoined<T extends Item>(batches: T[][], { limit, joinsSmall, fewestLines }: BatchRules): T[][] {
  const isSmall = (batch: T[]): boolean =>
    joinsSmall &&
    (sizeOf(batch).lines < fewestLines ||
      (sizeOf(batch).files === 1 && sizeOf(batch).lines < limit.lines / 4) ||
      (batches.length > MANY_BATCHES && load(limit, batch) < SMALL_LOAD))
  const kept = batches.filter((batch) => !isSmall(batch))
  const [lone = [], ...others] = evenRuns(batches.filter(isSmall), limit)
  const [host] = kept
    .filter((batch) => !others.length && sizeOf(lone).files <= 1 && load(limit, [...batch, ...lone]) <= 1)
    .sort((a, b) => load(limit, a) - load(limit, b))
  if (host) return kept.map((batch) => (batch === host ? [...host, ...lone] : batch))
  return [...kept, lone, ...others].filter(({ length }) => length > 0)
}
