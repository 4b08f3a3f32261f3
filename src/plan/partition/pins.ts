import { reach } from '../../collections.js'
import type { Cluster, ClusterGraph } from './cluster-graph.js'
import { linesIn } from './cluster-graph.js'
import type { Unit } from './units.js'

/** The parts as they form. At first each unit is one. */
export type PartGraph = ClusterGraph<Unit>
export type Block = Cluster<Unit>

/**
 * Makes one part of as many of the units as can be one, and gives those. Where something else must land between two of
 * them, the units fall into layers, and the heaviest is the part:
 *
 *     a1 ──> b ──> a2      with b in another part, a1 and a2 cannot be in one
 */
export function gather(graph: PartGraph, units: readonly Unit[]): Unit[] {
  const wanted = new Set(units)
  const join = (some: readonly Unit[]): boolean => {
    const isAllowed = graph.mergedByTie(some).every(({ members }) => members.some((unit) => wanted.has(unit)))
    if (isAllowed) graph.tie(some)
    return isAllowed
  }
  if (!units.length || join(units)) return [...units]
  const layers: Unit[] = []
  for (const unit of units.toSorted((a, b) => graph.of(a).rank - graph.of(b).rank)) {
    if (!layers.findLast((layer) => join([layer, unit]))) layers.push(unit)
  }
  const heaviest = graph.clusters(layers).reduce((a, b) => (linesIn([b]) > linesIn([a]) ? b : a))
  return units.filter((unit) => graph.of(unit) === heaviest)
}

/** Adds to the part of `host` as many of the units as can join it. What must land between comes along if `mayTake`. */
export function gatherInto(
  graph: PartGraph,
  host: Unit,
  units: readonly Unit[],
  mayTake: (others: Block[]) => boolean,
): void {
  const wanted = new Set([host, ...units])
  for (const some of [units, ...units.map((unit) => [unit])]) {
    const others = graph.mergedByTie([host, ...some]).filter(({ members }) => !members.some((unit) => wanted.has(unit)))
    if (!others.length || mayTake(others)) graph.tie([host, ...some])
  }
}

/** The parts that must land before any of these, and these themselves. */
export function withPrerequisites(blocks: Iterable<Block>): Set<Block> {
  return reach(blocks, ({ earlier }) => earlier)
}
