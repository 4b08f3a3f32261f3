import { append, groupBy } from '../../collections.js'
import type { Config } from '../../config/config.js'
import { stronglyConnected } from '../components.js'
import type { Draft } from '../draft.js'
import type { Choice, Link, Links } from '../links/links.js'
import { pathsOf, type Piece } from '../pieces/piece.js'
import { type Cluster, ClusterGraph, linesIn } from './cluster-graph.js'

export type PieceCluster = Cluster<Piece>

export interface Clustering {
  graph: ClusterGraph<Piece>
  /** The doubts that were not followed, since that would have made a part too large. */
  overruled: Link[]
}

export interface ClusterRules extends Pick<Config, 'maxFiles' | 'maxLines'> {
  /** Whether reviewers already have these in several parts, which are not joined just to keep a file whole. */
  wereApart: (pieces: readonly Piece[]) => boolean
  /** Nor does a doubt join such parts. */
  keepsEarlier: boolean
}

/** What can only land at once is over the limit whatever is done, so it may grow by this share, up to `maxLines` more. */
const GROWTH = { safer: 0.5, whole: 0.15 }
/** How many of the pieces that could meet a choice are tried. */
const MOST_CANDIDATES = 12
/** Lines that a choice may cost to stay within one file. */
const SAME_FILE_BONUS = 20

/** Meets a choice with the pair of pieces that ties the fewest lines. */
function decide({ firsts, nexts, why }: Choice, graph: ClusterGraph<Piece>, links: Links): void {
  const rankOf = (piece: Piece): number => graph.of(piece).rank
  const earliest = firsts.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, MOST_CANDIDATES)
  const latest = nexts.toSorted((a, b) => rankOf(b) - rankOf(a)).slice(0, MOST_CANDIDATES)
  const isMet = (first: Piece): boolean => nexts.some((next) => graph.of(first) === graph.of(next))
  if (firsts.some(isMet)) return
  const options = earliest.flatMap((first) =>
    latest.map((next) => {
      const cost = linesIn(graph.mergedByOrder(first, next)) + (first.file === next.file ? 0 : SAME_FILE_BONUS)
      return { first, next, cost }
    }),
  )
  const { first, next } = options.reduce((a, b) => (b.cost < a.cost ? b : a))
  graph.order(first, next)
  links.order(first, next, why)
}

/** Cuts up what would be one cluster if all doubts were followed and all files were whole. */
class Divider {
  readonly overruled: Link[] = []
  readonly #graph: ClusterGraph<Piece>
  readonly #rules: ClusterRules
  /** For each piece, the lines that it is certainly tied to. */
  readonly #tiedLines = new Map<Piece, number>()

  constructor(graph: ClusterGraph<Piece>, rules: ClusterRules) {
    this.#graph = graph
    this.#rules = rules
  }

  divide(pieces: readonly Piece[], doubts: readonly Link[]): void {
    const graph = this.#graph
    for (const piece of pieces) this.#tiedLines.set(piece, graph.of(piece).lines)
    // Clusters only grow, so what did not fit once never will.
    const refused = new Map<PieceCluster, PieceCluster[]>()
    for (const doubt of doubts) {
      const [first, next] = [graph.of(doubt.first), graph.of(doubt.next)]
      if (
        !refused.get(first)?.includes(next) &&
        this.#fits(graph.mergedByOrder(doubt.first, doubt.next), GROWTH.safer)
      ) {
        graph.order(doubt.first, doubt.next)
        continue
      }
      if (!refused.get(first)?.includes(next)) append(refused, first, next)
      this.overruled.push(doubt)
    }
    const files = [...groupBy(pieces, ({ file }) => file).values()].filter((own) => own.length > 1)
    for (const own of files.filter((whole) => !this.#join(whole))) this.#joinWhatFits(own)
  }

  /** Joins a file's pieces into as few clusters as fit, each with those nearest to it in order. */
  #joinWhatFits(pieces: readonly Piece[]): void {
    const hosts: Piece[] = []
    const leaders = this.#graph
      .clusters(pieces)
      .flatMap(({ members }) => members.find((member) => pieces.includes(member)) ?? [])
    for (const piece of leaders) {
      const [alike, others] = [true, false].map((same) =>
        hosts.filter((host) => (host.action === piece.action) === same).reverse(),
      )
      if (![...(alike ?? []), ...(others ?? [])].some((host) => this.#join([host, piece]))) hosts.push(piece)
    }
  }

  #join(pieces: readonly Piece[]): boolean {
    const merged = this.#graph.mergedByTie(pieces)
    const filesIn = (clusters: readonly PieceCluster[]): number =>
      pathsOf(clusters.flatMap(({ members }) => members)).length
    const mostFiles = Math.max(this.#rules.maxFiles, ...merged.map((cluster) => filesIn([cluster])))
    const wereApart = merged.length > 1 && this.#rules.wereApart(merged.flatMap(({ members }) => members))
    const fits = this.#fits(merged, GROWTH.whole) && filesIn(merged) <= mostFiles && !wereApart
    if (fits) this.#graph.tie(pieces)
    return fits
  }

  #fits(clusters: readonly PieceCluster[], growth: number): boolean {
    if (clusters.length < 2) return true
    const { maxLines, wereApart, keepsEarlier } = this.#rules
    const pieces = clusters.flatMap(({ members }) => members)
    const tied = pieces.reduce((most, piece) => Math.max(most, this.#tiedLines.get(piece) ?? 0), 0)
    const most = tied > maxLines ? tied + Math.min(tied * growth, maxLines) : maxLines
    return linesIn(clusters) <= most && !(keepsEarlier && wereApart(pieces))
  }
}

/**
 * Gathers the pieces into clusters that can land one by one. Doubts are followed, and files are whole, wherever that
 * keeps within the limits. Adds the links by which it meets each choice.
 */
export function formClusters({ pieces, bridges }: Draft, links: Links, rules: ClusterRules): Clustering {
  const graph = new ClusterGraph(
    pieces.all,
    (piece) => links.before(piece),
    ({ lines }) => lines,
  )
  // Users come first, so that what they need is placed in the light of where they are.
  const latestOf = ({ nexts }: Choice): number => nexts.reduce((rank, next) => Math.max(rank, graph.of(next).rank), 0)
  const choices = links.choices.map((choice) => ({ choice, rank: latestOf(choice) })).sort((a, b) => b.rank - a.rank)
  for (const { choice } of choices) decide(choice, graph, links)

  const neighbours = (piece: Piece): Piece[] => {
    const own = pieces.in(piece.file.path)
    return [...links.into(piece).keys(), own[(own.indexOf(piece) + 1) % own.length] as Piece]
  }
  const knots = stronglyConnected(pieces.all, neighbours).filter((knot) => knot.length > 1)
  const knotOf = new Map(knots.flatMap((knot) => knot.map((piece) => [piece, knot] as const)))
  const doubts = groupBy(links.doubts(), ({ first, next }) =>
    knotOf.get(first) === knotOf.get(next) ? knotOf.get(first) : undefined,
  )
  for (const { first, next } of doubts.get(undefined) ?? []) graph.order(first, next)

  const divider = new Divider(graph, rules)
  for (const knot of knots) {
    const fitsLines = linesIn(graph.clusters(knot)) <= rules.maxLines && !rules.wereApart(knot)
    const paths = pathsOf(knot)
    // A move is read as one, however many files it takes.
    const mayStay = paths.length <= rules.maxFiles || paths.some((path) => bridges.edits.has(path))
    if (!fitsLines || !mayStay) divider.divide(knot, doubts.get(knot) ?? [])
    const isStillWide = graph.clusters(knot).some(({ members }) => pathsOf(members).length > rules.maxFiles)
    if (fitsLines && (mayStay || isStillWide)) graph.tie(knot)
  }
  return { graph, overruled: divider.overruled }
}
