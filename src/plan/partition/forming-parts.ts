import type { Topic } from '../affinity/topics.js'
import type { Piece } from '../pieces/piece.js'
import { costOf, type Extent, extentOf, joined, type Limits, topicCost } from './cost.js'
import type { Block, PartGraph } from './pins.js'
import type { Unit } from './units.js'

/** A part as the search sees it. It is replaced when it grows. */
export interface Node {
  unit: Unit
  extent: Extent
  cost: number
  /** The topics that it shares with other parts, each with the number of its own pieces that have it. */
  topics: Map<Shared, number>
  isGone: boolean
}

interface Shared {
  weight: number
  isWhole: boolean
  holders: Map<Node, number>
}

/** A topic with more holders than this points to none of them, and counts only between parts that have more in common. */
const MOST_HOLDERS = 60

/** The parts that are still open to the search, with what each costs and shares with the others. */
export class FormingParts {
  readonly #graph: PartGraph
  readonly #limits: Limits
  readonly #nodes = new Map<Block, Node>()

  constructor(graph: PartGraph, open: readonly Block[], topics: readonly Topic[], limits: Limits) {
    this.#graph = graph
    this.#limits = limits
    const nodeOf = new Map<Piece, Node>()
    for (const block of open) {
      const pieces = block.members.flatMap(({ members }) => members)
      const node = this.#add(block, extentOf(pieces))
      for (const piece of pieces) nodeOf.set(piece, node)
    }
    for (const { weight, pieces, isWhole = false } of topics) {
      const shared: Shared = { weight, isWhole, holders: new Map() }
      for (const node of pieces.flatMap((piece) => nodeOf.get(piece) ?? []))
        shared.holders.set(node, (shared.holders.get(node) ?? 0) + 1)
      if (shared.holders.size > 1) for (const [node, count] of shared.holders) node.topics.set(shared, count)
    }
  }

  get size(): number {
    return this.#nodes.size
  }

  all(): Node[] {
    return [...this.#nodes.values()]
  }

  inOrder(): Node[] {
    return [...this.#nodes].sort(([a], [b]) => a.rank - b.rank).map(([, node]) => node)
  }

  /** Whether a link of its own makes `first` land no later than `next`. */
  leadsTo(first: Node, next: Node): boolean {
    return this.#graph.of(first.unit).later.has(this.#graph.of(next.unit))
  }

  /** The ends, and all that must land between them. Missing where some of that is not open, or `mayJoin` says no. */
  between(ends: readonly Node[], mayJoin: (blocks: readonly Block[]) => boolean): Node[] | undefined {
    const blocks = this.#graph.mergedByTie(ends.map(({ unit }) => unit))
    const nodes = blocks.flatMap((block) => this.#nodes.get(block) ?? [])
    return nodes.length === blocks.length && mayJoin(blocks) ? nodes : undefined
  }

  /** By how much the cost of the split falls if these become one part. */
  saving(nodes: readonly Node[]): number {
    let saving = -costOf(joined(nodes.map(({ extent }) => extent)), this.#limits)
    for (const { cost, topics } of nodes) {
      saving += cost
      for (const [{ weight }, count] of topics) saving += weight * topicCost(count)
    }
    for (const [{ weight }, count] of topicsOf(nodes)) saving -= weight * topicCost(count)
    return saving
  }

  join(nodes: readonly Node[]): Node {
    const topics = topicsOf(nodes)
    for (const node of nodes) {
      node.isGone = true
      this.#nodes.delete(this.#graph.of(node.unit))
      for (const { holders } of node.topics.keys()) holders.delete(node)
    }
    const units = nodes.map(({ unit }) => unit)
    this.#graph.tie(units)
    const whole = this.#add(this.#graph.of(units[0] as Unit), joined(nodes.map(({ extent }) => extent)))
    for (const [topic, count] of topics) {
      if (!topic.holders.size) continue
      topic.holders.set(whole, count)
      whole.topics.set(topic, count)
    }
    return whole
  }

  #add(block: Block, extent: Extent): Node {
    const cost = costOf(extent, this.#limits)
    const node: Node = { unit: block.members[0] as Unit, extent, cost, topics: new Map(), isGone: false }
    this.#nodes.set(block, node)
    return node
  }
}

/** What each neighbour of a part would save in topics by joining it. */
export function affinitiesOf(node: Node, skipped?: ReadonlySet<Node>): Map<Node, number> {
  const affinities = new Map<Node, number>()
  const add = (other: Node, { weight }: Shared, own: number, theirs: number): void => {
    const saving = weight * (topicCost(own) + topicCost(theirs) - topicCost(own + theirs))
    affinities.set(other, (affinities.get(other) ?? 0) + saving)
  }
  const wide: [Shared, number][] = []
  for (const [topic, own] of node.topics) {
    if (topic.holders.size > MOST_HOLDERS) wide.push([topic, own])
    else
      for (const [other, theirs] of topic.holders)
        if (other !== node && !skipped?.has(other)) add(other, topic, own, theirs)
  }
  for (const other of affinities.keys())
    for (const [topic, own] of wide) add(other, topic, own, other.topics.get(topic) ?? 0)
  return affinities
}

/** The topics of a part that are written as a whole. */
export const wholesOf = ({ topics }: Node): Shared[] => [...topics.keys()].filter(({ isWhole }) => isWhole)

function topicsOf(nodes: readonly Node[]): Map<Shared, number> {
  const counts = new Map<Shared, number>()
  for (const { topics } of nodes)
    for (const [topic, count] of topics) counts.set(topic, (counts.get(topic) ?? 0) + count)
  return counts
}
