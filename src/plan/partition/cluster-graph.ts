import { reach } from '../../collections.js'
import { stronglyConnected } from '../components.js'

/** Things that land together. */
export interface Cluster<T> {
  members: T[]
  lines: number
  /** The clusters that it directly follows, and those that directly follow it. */
  earlier: Set<Cluster<T>>
  later: Set<Cluster<T>>
  /** Its place in an order that can land. */
  rank: number
}

interface Search<T> {
  /** What would have to land with both ends. */
  cycle: Cluster<T>[]
  /** What else lies between them in rank, and must stay before, or after, that. */
  ahead: Cluster<T>[]
  behind: Cluster<T>[]
}

const byRank = <T>(a: Cluster<T>, b: Cluster<T>): number => a.rank - b.rank

export function linesIn<T>(clusters: Iterable<Cluster<T>>): number {
  let lines = 0
  for (const cluster of clusters) lines += cluster.lines
  return lines
}

/**
 * Clusters with no cycle between them. Order that would close a cycle merges the clusters on it. Ranks are kept up as
 * Pearce and Kelly do it, so that a search looks only between its two ends.
 */
export class ClusterGraph<T> {
  readonly #clusterOf = new Map<T, Cluster<T>>()

  constructor(members: Iterable<T>, earlier: (member: T) => readonly T[], linesOf: (member: T) => number) {
    stronglyConnected(members, earlier).forEach((component, rank) => {
      const lines = component.reduce((sum, member) => sum + linesOf(member), 0)
      const cluster: Cluster<T> = { members: component, lines, earlier: new Set(), later: new Set(), rank }
      for (const member of component) this.#clusterOf.set(member, cluster)
      for (const member of component) for (const first of earlier(member)) connect(this.of(first), cluster)
    })
  }

  of(member: T): Cluster<T> {
    return this.#clusterOf.get(member) as Cluster<T>
  }

  /** The clusters of the members, or else all, in an order that can land. */
  clusters(members: Iterable<T> = this.#clusterOf.keys()): Cluster<T>[] {
    return [...new Set(Array.from(members, (member) => this.of(member)))].sort(byRank)
  }

  /** The clusters that would become one if `first` had to land no later than `next`. */
  mergedByOrder(first: T, next: T): Cluster<T>[] {
    const [a, b] = [this.of(first), this.of(next)]
    return a.rank <= b.rank ? [] : this.#search([a, b], false).cycle
  }

  /** The clusters that would become one if these members had to land together. */
  mergedByTie(members: Iterable<T>): Cluster<T>[] {
    return this.#search(this.clusters(members), true).cycle
  }

  order(first: T, next: T): void {
    const [a, b] = [this.of(first), this.of(next)]
    if (a.rank > b.rank) this.#rearrange(this.#search([a, b], false))
    connect(this.of(first), this.of(next))
  }

  tie(members: Iterable<T>): void {
    this.#rearrange(this.#search(this.clusters(members), true))
  }

  /** With `ties`, `ends` are in order of rank. Without, they are to land in the order given, against their ranks. */
  #search(ends: readonly Cluster<T>[], ties: boolean): Search<T> {
    const ranks = ends.map(({ rank }) => rank)
    const [lowest = 0, highest = 0] = ties ? [ranks[0], ranks.at(-1)] : ranks.toReversed()
    const ahead = reach(ties ? ends : ends.slice(0, 1), ({ earlier }) =>
      [...earlier].filter(({ rank }) => rank >= lowest),
    )
    const behind = reach(ties ? ends : ends.slice(1), ({ later }) => [...later].filter(({ rank }) => rank <= highest))
    const cycle = [...ahead].filter((cluster) => behind.delete(cluster) && ahead.delete(cluster))
    return { cycle: cycle.sort(byRank), ahead: [...ahead].sort(byRank), behind: [...behind].sort(byRank) }
  }

  #rearrange({ cycle, ahead, behind }: Search<T>): void {
    const ranks = [...ahead, ...cycle, ...behind].map(({ rank }) => rank).sort((a, b) => a - b)
    const merged = cycle.length ? [this.#merge(cycle)] : []
    for (const [at, cluster] of [...ahead, ...merged].entries()) cluster.rank = ranks[at] ?? 0
    for (const [at, cluster] of behind.entries()) cluster.rank = ranks[ranks.length - behind.length + at] ?? 0
  }

  #merge(clusters: readonly Cluster<T>[]): Cluster<T> {
    const host = clusters.reduce((a, b) => (b.members.length > a.members.length ? b : a))
    for (const guest of clusters.filter((cluster) => cluster !== host)) {
      for (const member of guest.members) {
        host.members.push(member)
        this.#clusterOf.set(member, host)
      }
      host.lines += guest.lines
      for (const first of guest.earlier) if (first.later.delete(guest)) connect(first, host)
      for (const next of guest.later) if (next.earlier.delete(guest)) connect(host, next)
    }
    return host
  }
}

function connect<T>(first: Cluster<T>, next: Cluster<T>): void {
  if (first === next) return
  first.later.add(next)
  next.earlier.add(first)
}
