import { groupBy } from '../../collections.js'
import type { Links, SetLink } from '../links/links.js'
import { strengthOf } from '../links/rules.js'
import type { Piece } from '../pieces/piece.js'
import type { Claims } from './claims.js'
import { type Cluster, ClusterGraph, linesIn } from './cluster-graph.js'

/** Pieces that can only land at once: a strongly connected component of the certain and likely links. */
export type Unit = Cluster<Piece>

/** How many of the pieces that could meet a choice are tried. */
const MOST_CANDIDATES = 12
/** Lines that a choice may cost to stay within one file. */
const SAME_FILE_BONUS = 20
const AGAINST_GROUPS = 1e9

/** Meets a choice with the pair of pieces that ties the fewest lines, of those that keep to the order of the groups. */
function decide({ firsts, nexts, evidence }: SetLink, graph: ClusterGraph<Piece>, links: Links, claims?: Claims): void {
  const rankOf = (piece: Piece): number => graph.of(piece).rank
  const later = new Set(nexts.map((next) => graph.of(next)))
  if (firsts.some((first) => later.has(graph.of(first)))) return
  const groupOf = (piece: Piece): number => claims?.groups.findIndex((group) => group === claims.groupOf(piece)) ?? -1
  const candidates = (sorted: Piece[]): Piece[] => {
    const ofEachGroup = claims?.groups.length ? [...groupBy(sorted, groupOf).values()] : []
    return [...new Set([...sorted.slice(0, MOST_CANDIDATES), ...ofEachGroup.flatMap((own) => own.slice(0, 1))])]
  }
  const earliest = candidates(firsts.toSorted((a, b) => rankOf(a) - rankOf(b)))
  const latest = candidates(nexts.toSorted((a, b) => rankOf(b) - rankOf(a)))
  const options = earliest.flatMap((first) =>
    latest.map((next) => {
      const cost = linesIn(graph.mergedByOrder(first, next)) + (first.file === next.file ? 0 : SAME_FILE_BONUS)
      return { first, next, cost: groupOf(next) >= 0 && groupOf(first) > groupOf(next) ? cost + AGAINST_GROUPS : cost }
    }),
  )
  const { first, next } = options.reduce((a, b) => (b.cost < a.cost ? b : a))
  graph.order(first, next)
  links.order(first, next, evidence)
}

/** The units, with the order between them. Adds to `links` the link by which it meets each choice, and obeys `force`. */
export function formUnits(pieces: readonly Piece[], links: Links, claims?: Claims): ClusterGraph<Piece> {
  const cluster = (): ClusterGraph<Piece> =>
    new ClusterGraph(
      pieces,
      (piece) => links.before(piece),
      ({ lines }) => lines,
    )
  const graph = cluster()
  // Users come first, so that what they need is placed in the light of where they are.
  const latestOf = ({ nexts }: SetLink): number => nexts.reduce((rank, next) => Math.max(rank, graph.of(next).rank), 0)
  const choices = links.choices.map((choice) => ({ choice, rank: latestOf(choice) })).sort((a, b) => b.rank - a.rank)
  for (const { choice } of choices) decide(choice, graph, links, claims)
  if (!claims?.groups.some(({ force }) => force)) return graph
  for (const link of links.all().filter((one) => strengthOf(one) === 'likely')) {
    const [first, next] = [link.first, link.next].map(claims.groupOf)
    if (first !== next && (first?.force || next?.force)) links.overrule(link)
  }
  return cluster()
}
