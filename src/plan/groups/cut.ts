import { groupBy } from '../../collections.js'
import { sharedArea } from './areas.js'
import { isDocument } from '../changes/file-kinds.js'
import type { Unit } from './units.js'

export interface Size {
  files: number
  lines: number
}

/** A future group. */
export interface Batch extends Size {
  units: Unit[]
}

export interface CutRules {
  limit: Size
  mergeCrumbs: boolean
}

/** Up to this many areas are each worth a pull request, however small. */
const FEW_AREAS = 3
/** Beyond this many batches side by side, a few files are a crumb; up to it, only a single file is. */
const MANY_BATCHES = 6

export function batchOf(units: Unit[]): Batch {
  return {
    units,
    files: units.reduce((sum, unit) => sum + unit.paths.length, 0),
    lines: units.reduce((sum, unit) => sum + unit.lines, 0),
  }
}

/** The share of the limit that the sizes take together; above 1 they do not fit. */
export function load(limit: Size, a: Size, b: Size = { files: 0, lines: 0 }): number {
  return Math.max((a.files + b.files) / limit.files, (a.lines + b.lines) / limit.lines)
}

function merged(batches: readonly Batch[]): Batch {
  return batchOf(batches.flatMap(({ units }) => units))
}

/** One batch for each of the widest areas, divided where it is too large. */
export function cutByArea(units: Unit[], rules: CutRules): Batch[] {
  const batches = branchesOf(units).flatMap((branch) => cutToFit(branch, rules))
  return batches.length > FEW_AREAS ? withoutCrumbs(batches, rules) : batches
}

/** One batch, or where that is too large, batches along its folders. */
export function cutToFit(units: Unit[], rules: CutRules): Batch[] {
  const whole = batchOf(units)
  if (units.length === 1 || load(rules.limit, whole) <= 1) return [whole]
  const branches = branchesOf(units)
  if (branches.length === 1)
    return evenRuns(
      units.map((unit) => batchOf([unit])),
      rules.limit,
    )
  return withoutCrumbs(
    branches.flatMap((branch) => cutToFit(branch, rules)),
    rules,
  )
}

function branchesOf(units: Unit[]): Unit[][] {
  const depth = sharedArea(units.map(({ area }) => area)).length
  return [...groupBy(units, ({ area }) => area[depth]).values()]
}

/** Joins neighbours into as few runs as fit, of about equal size: 21 files give 11 and 10, not 20 and 1. */
function evenRuns(batches: readonly Batch[], limit: Size): Batch[] {
  let best = runsWithin(batches, limit, 1)
  for (let low = 0, high = 1; high - low > 0.005;) {
    const share = (low + high) / 2
    const runs = runsWithin(batches, limit, share)
    if (runs.length > best.length) low = share
    else [best, high] = [runs, share]
  }
  return best.map(merged)
}

function runsWithin(batches: readonly Batch[], limit: Size, share: number): Batch[][] {
  const runs: Batch[][] = []
  let size: Size = { files: Infinity, lines: Infinity }
  for (const batch of batches) {
    if (load(limit, size, batch) > share) {
      runs.push([])
      size = { files: 0, lines: 0 }
    }
    runs.at(-1)?.push(batch)
    size = { files: size.files + batch.files, lines: size.lines + batch.lines }
  }
  return runs
}

/** Crumbs join each other, prose apart from code; one that is left alone joins the smallest batch that has room. */
function withoutCrumbs(batches: Batch[], { limit, mergeCrumbs }: CutRules): Batch[] {
  if (!mergeCrumbs) return batches
  const isCrumb = (batch: Batch): boolean =>
    (batch.files === 1 && batch.lines < limit.lines / 4) ||
    (batches.length > MANY_BATCHES && load(limit, batch) < 1 / 5)
  const kept = batches.filter((batch) => !isCrumb(batch))
  const crumbs = batches.filter(isCrumb)
  const documents = new Set(crumbs.filter(({ units }) => units.every(({ main }) => isDocument(main))))
  const apart = merged([...documents]).files > 1 && crumbs.length - documents.size > 1
  const gathered = [...groupBy(crumbs, (crumb) => apart && documents.has(crumb)).values()].flatMap((alike) =>
    evenRuns(alike, limit),
  )
  const [lone] = gathered
  if (gathered.length === 1 && lone?.files === 1) {
    const [host] = kept.filter((batch) => load(limit, batch, lone) <= 1).sort((a, b) => load(limit, a) - load(limit, b))
    if (host) return kept.map((batch) => (batch === host ? merged([host, lone]) : batch))
  }
  return [...kept, ...gathered]
}

/** Merges neighbours, the smallest and most closely related first, until at most `most` are left. */
export function mergeDownTo(most: number, batches: readonly Batch[], limit: Size): Batch[] {
  const excess = batches.length - most
  if (excess <= 0) return [...batches]
  const costs = batches.slice(1).map((next, at) => {
    const size = load(limit, batches[at]!, next)
    const related = batches[at]?.units[0]?.area[0] === next.units[0]?.area[0]
    return { at, cost: related && size <= 1 ? size / 2 : size }
  })
  // Many merges a round keep thousands of batches from taking thousands of rounds.
  const firsts = new Set<number>()
  for (const { at } of costs.sort((a, b) => a.cost - b.cost).slice(0, Math.ceil(excess / 4))) {
    if (!firsts.has(at - 1) && !firsts.has(at + 1)) firsts.add(at)
  }
  const fewer = batches.flatMap((batch, at) => {
    if (firsts.has(at - 1)) return []
    return firsts.has(at) ? [merged([batch, batches[at + 1]!])] : [batch]
  })
  return mergeDownTo(most, fewer, limit)
}
