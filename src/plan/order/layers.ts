import { stronglyConnected } from '../components.js'
import { pathsOf } from '../pieces/piece.js'
import { type Cluster, ClusterGraph, linesIn } from './cluster-graph.js'
import type { PieceCluster } from './clustering.js'

interface Limits {
  maxFiles: number
  maxLines: number
  /** The most groups that there may be. */
  room: number
}

interface Audience {
  /** Whether reviewers already know the group. */
  isSettled: (wish: PieceCluster[]) => boolean
  /** The same for clusters that may be gathered into one group. */
  ownersOf: (cluster: PieceCluster) => string
}

/** A group under this share of the line limit is not worth a pull request of its own, if it has a neighbour with room. */
const CRUMB = 1 / 3

function pathsIn(groups: readonly Cluster<PieceCluster>[]): string[] {
  return pathsOf(groups.flatMap(({ members }) => members).flatMap(({ members }) => members))
}

/** The wished groups that wait for each other. */
export function inCycles(wishes: readonly PieceCluster[][]): PieceCluster[][] {
  const wishOf = new Map(wishes.flatMap((wish) => wish.map((cluster) => [cluster, wish] as const)))
  const needs = (wish: PieceCluster[]): PieceCluster[][] => [
    ...new Set(
      wish
        .flatMap(({ earlier }) => [...earlier])
        .flatMap((first) => (wishOf.has(first) ? [wishOf.get(first) as PieceCluster[]] : [])),
    ),
  ]
  return stronglyConnected(wishes, needs)
    .filter((cycle) => cycle.length > 1)
    .flat()
}

/**
 * Makes groups that do not wait for each other, as near to the wished ones as can be. A group in a cycle falls into
 * layers, and what is then too small joins a neighbour.
 */
export function inLayers(
  wishes: readonly PieceCluster[][],
  { maxFiles, maxLines, room }: Limits,
  { isSettled, ownersOf }: Audience,
): PieceCluster[][] {
  const all = new Set(wishes.flat())
  const graph = new ClusterGraph(
    all,
    ({ earlier }) => [...earlier].filter((first) => all.has(first)),
    ({ lines }) => lines,
  )
  const cyclic = new Set(inCycles(wishes))
  const sizeOf = (groups: readonly Cluster<PieceCluster>[]): number => {
    return Math.max(linesIn(groups) / maxLines, pathsIn(groups).length / maxFiles)
  }
  const join = (clusters: readonly PieceCluster[], wish?: readonly PieceCluster[]): boolean => {
    const merged = graph.mergedByTie(clusters)
    const takesNoOthers = merged.every(({ members }) => members.every((member) => wish?.includes(member)))
    const fits = merged.length < 2 || takesNoOthers || sizeOf(merged) <= 1
    if (fits) graph.tie(clusters)
    return fits
  }

  for (const wish of wishes) if (!cyclic.has(wish)) graph.tie(wish)
  for (const wish of [...cyclic].filter((tangled) => !join(tangled, tangled))) {
    const hosts: PieceCluster[] = []
    for (const cluster of wish.toSorted((a, b) => graph.of(a).rank - graph.of(b).rank)) {
      if (!hosts.findLast((host) => join([host, cluster], wish))) hosts.push(cluster)
    }
  }

  // Where files are shared or groups were cut, parts land one after another anyway, so each extra one costs a wait.
  const settled = new Set(wishes.filter((wish) => isSettled(wish) && !cyclic.has(wish)).flat())
  const leaderOf = ({ members }: Cluster<PieceCluster>): PieceCluster => members[0] as PieceCluster
  const isFree = ({ members }: Cluster<PieceCluster>): boolean => !members.some((member) => settled.has(member))
  const smallestFirst = graph
    .clusters()
    .filter(isFree)
    .sort((a, b) => a.lines - b.lines)
  for (const leader of smallestFirst.map(leaderOf)) {
    const crumb = graph.of(leader)
    if (crumb.lines >= maxLines * CRUMB) continue
    const paths = new Set(pathsIn([crumb]))
    const closeness = (other: Cluster<PieceCluster>): number =>
      2 * Number(pathsIn([other]).some((path) => paths.has(path))) +
      Number(crumb.earlier.has(other) || crumb.later.has(other))
    const neighbours = graph
      .clusters()
      .filter(
        (other) =>
          other !== crumb && isFree(other) && ownersOf(leaderOf(other)) === ownersOf(leader) && closeness(other) > 0,
      )
      .sort((a, b) => closeness(b) - closeness(a) || a.lines - b.lines)
    neighbours.map(leaderOf).some((other) => join([leader, other]))
  }

  for (let groups = graph.clusters(); groups.length > Math.max(room, wishes.length); groups = graph.clusters()) {
    const pairs = groups.slice(1).map((next, at) => [groups[at] as Cluster<PieceCluster>, next])
    graph.tie(pairs.reduce((a, b) => (sizeOf(b) < sizeOf(a) ? b : a)).map(leaderOf))
  }
  return [...new Set([...all].map((cluster) => graph.of(cluster)))].map(({ members }) => members)
}
