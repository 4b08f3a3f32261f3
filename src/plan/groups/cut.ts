import { groupBy } from '../../collections.js'
import { sharedArea } from './areas.js'
import { isDocument } from './file-kinds.js'
import type { Unit } from './units.js'

export interface Size {
  files: number
  lines: number
}

/** A future group. */
export interface Piece extends Size {
  units: Unit[]
}

export interface CutRules {
  limit: Size
  mergeCrumbs: boolean
}

/** Up to this many areas are each worth a pull request, however small. */
const FEW_AREAS = 3
/** Beyond this many pieces side by side, a few files are a crumb; up to it, only a single file is. */
const MANY_PIECES = 6

export function pieceOf(units: Unit[]): Piece {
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

function merged(pieces: readonly Piece[]): Piece {
  return pieceOf(pieces.flatMap(({ units }) => units))
}

/** One piece for each of the widest areas, divided where it is too large. */
export function cutByArea(units: Unit[], rules: CutRules): Piece[] {
  const pieces = branchesOf(units).flatMap((branch) => cutToFit(branch, rules))
  return pieces.length > FEW_AREAS ? withoutCrumbs(pieces, rules) : pieces
}

/** One piece, or where that is too large, pieces along its folders. */
export function cutToFit(units: Unit[], rules: CutRules): Piece[] {
  const whole = pieceOf(units)
  if (units.length === 1 || load(rules.limit, whole) <= 1) return [whole]
  const branches = branchesOf(units)
  if (branches.length === 1)
    return evenRuns(
      units.map((unit) => pieceOf([unit])),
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
function evenRuns(pieces: readonly Piece[], limit: Size): Piece[] {
  let best = runsWithin(pieces, limit, 1)
  for (let low = 0, high = 1; high - low > 0.005;) {
    const share = (low + high) / 2
    const runs = runsWithin(pieces, limit, share)
    if (runs.length > best.length) low = share
    else [best, high] = [runs, share]
  }
  return best.map(merged)
}

function runsWithin(pieces: readonly Piece[], limit: Size, share: number): Piece[][] {
  const runs: Piece[][] = []
  let size: Size = { files: Infinity, lines: Infinity }
  for (const piece of pieces) {
    if (load(limit, size, piece) > share) {
      runs.push([])
      size = { files: 0, lines: 0 }
    }
    runs.at(-1)?.push(piece)
    size = { files: size.files + piece.files, lines: size.lines + piece.lines }
  }
  return runs
}

/** Crumbs join each other, prose apart from code; one that is left alone joins the smallest piece that has room. */
function withoutCrumbs(pieces: Piece[], { limit, mergeCrumbs }: CutRules): Piece[] {
  if (!mergeCrumbs) return pieces
  const isCrumb = (piece: Piece): boolean =>
    (piece.files === 1 && piece.lines < limit.lines / 4) || (pieces.length > MANY_PIECES && load(limit, piece) < 1 / 5)
  const kept = pieces.filter((piece) => !isCrumb(piece))
  const crumbs = pieces.filter(isCrumb)
  const documents = new Set(crumbs.filter(({ units }) => units.every(({ main }) => isDocument(main))))
  const apart = merged([...documents]).files > 1 && crumbs.length - documents.size > 1
  const gathered = [...groupBy(crumbs, (crumb) => apart && documents.has(crumb)).values()].flatMap((alike) =>
    evenRuns(alike, limit),
  )
  const [lone] = gathered
  if (gathered.length === 1 && lone?.files === 1) {
    const [host] = kept.filter((piece) => load(limit, piece, lone) <= 1).sort((a, b) => load(limit, a) - load(limit, b))
    if (host) return kept.map((piece) => (piece === host ? merged([host, lone]) : piece))
  }
  return [...kept, ...gathered]
}

/** Merges neighbours, the smallest and most closely related first, until at most `most` are left. */
export function mergeDownTo(most: number, pieces: readonly Piece[], limit: Size): Piece[] {
  const excess = pieces.length - most
  if (excess <= 0) return [...pieces]
  const costs = pieces.slice(1).map((next, at) => {
    const size = load(limit, pieces[at]!, next)
    const related = pieces[at]?.units[0]?.area[0] === next.units[0]?.area[0]
    return { at, cost: related && size <= 1 ? size / 2 : size }
  })
  // Many merges a round keep thousands of pieces from taking thousands of rounds.
  const firsts = new Set<number>()
  for (const { at } of costs.sort((a, b) => a.cost - b.cost).slice(0, Math.ceil(excess / 4))) {
    if (!firsts.has(at - 1) && !firsts.has(at + 1)) firsts.add(at)
  }
  const fewer = pieces.flatMap((piece, at) => {
    if (firsts.has(at - 1)) return []
    return firsts.has(at) ? [merged([piece, pieces[at + 1]!])] : [piece]
  })
  return mergeDownTo(most, fewer, limit)
}
