import { groupBy, reach } from '../../collections.js'
import { stronglyConnected } from '../components.js'
import { pathsOf } from '../pieces/piece.js'
import type { PieceCluster } from './clustering.js'

/** From each grouped cluster to its group. */
export type Assignment = Map<PieceCluster, string>

type GroupOf = (cluster: PieceCluster) => string | undefined

interface Edge {
  first: PieceCluster
  next: PieceCluster
}

/** Clusters to take from their groups: into another one, or with no `to` into the foundation. */
interface Transfer {
  clusters: Set<PieceCluster>
  to?: string | undefined
}

/** For each group, those that it must follow. */
export function prerequisitesOf(
  edges: readonly Edge[],
  groupOf: GroupOf,
  configured: ReadonlyMap<string, readonly string[]>,
): Map<string, string[]> {
  const needs = new Map([...configured].map(([name, after]) => [name, new Set(after)]))
  for (const { first, next } of edges) {
    const [earlier, later] = [groupOf(first), groupOf(next)]
    if (earlier !== undefined && later !== undefined && earlier !== later) needs.get(later)?.add(earlier)
  }
  return new Map([...needs].map(([name, after]) => [name, [...after]]))
}

export function edgesWithin(assignment: Assignment): Edge[] {
  return [...assignment.keys()].flatMap((next) =>
    [...next.earlier].filter((first) => assignment.has(first)).map((first) => ({ first, next })),
  )
}

function edgesInCycles(
  edges: readonly Edge[],
  groupOf: GroupOf,
  configured: ReadonlyMap<string, readonly string[]>,
): Edge[] {
  const needs = prerequisitesOf(edges, groupOf, configured)
  const cycleOf = new Map<string | undefined, string[]>()
  for (const cycle of stronglyConnected(needs.keys(), (name) => needs.get(name) ?? [])) {
    for (const name of cycle) cycleOf.set(name, cycle)
  }
  return edges.filter(({ first, next }) => {
    const [earlier, later] = [groupOf(first), groupOf(next)]
    return earlier !== later && cycleOf.has(earlier) && cycleOf.get(earlier) === cycleOf.get(later)
  })
}

/** The ways to cut all edges from one group to another. */
function transfersFor(edges: readonly Edge[], assignment: Assignment): Transfer[] {
  const [needed, needing] = [edges.map(({ first }) => first), edges.map(({ next }) => next)]
  const [earlier, later] = [needed, needing].map(([cluster]) => cluster && assignment.get(cluster))
  const within = (group: string | undefined) => (cluster: PieceCluster) => assignment.get(cluster) === group
  return [
    { clusters: reach(needed, (cluster) => [...cluster.earlier].filter(within(earlier))), to: later },
    { clusters: reach(needing, (cluster) => [...cluster.later].filter(within(later))), to: earlier },
    { clusters: reach(needed, (cluster) => [...cluster.earlier].filter((other) => assignment.has(other))) },
  ]
}

function filesIn({ clusters }: Transfer): number {
  return pathsOf([...clusters].flatMap(({ members }) => members)).length
}

/**
 * Moves clusters until no groups wait for each other, and gives those moved. Each round takes the move that removes
 * edges from cycles at the lowest cost in files, and spares the foundation among equals.
 */
export function breakCycles(
  assignment: Assignment,
  configured: ReadonlyMap<string, readonly string[]>,
): PieceCluster[] {
  const edges = edgesWithin(assignment)
  const moved: PieceCluster[] = []
  for (;;) {
    const cyclic = edgesInCycles(edges, (cluster) => assignment.get(cluster), configured)
    if (!cyclic.length) return moved
    const pairs = groupBy(cyclic, ({ first, next }) => `${assignment.get(first)}\0${assignment.get(next)}`)
    const bySize = groupBy(
      [...pairs.values()]
        .flatMap((between) => transfersFor(between, assignment))
        .sort((a, b) => filesIn(a) - filesIn(b) || Number(!a.to) - Number(!b.to)),
      filesIn,
    )
    const remainingAfter = ({ clusters, to }: Transfer): number =>
      edgesInCycles(edges, (cluster) => (clusters.has(cluster) ? to : assignment.get(cluster)), configured).length

    for (const equals of bySize.values()) {
      const [best] = equals
        .map((transfer) => ({ transfer, left: remainingAfter(transfer) }))
        .sort((a, b) => a.left - b.left)
      // A move into the foundation always removes edges, so some size is sure to pass.
      if (!best || best.left >= cyclic.length) continue
      const { clusters, to } = best.transfer
      for (const cluster of clusters) {
        if (to === undefined) assignment.delete(cluster)
        else assignment.set(cluster, to)
        moved.push(cluster)
      }
      break
    }
  }
}
