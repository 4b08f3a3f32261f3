import type { Topic } from '../affinity/topics.js'
import { AFFINITY } from '../affinity/weights.js'
import type { Piece } from '../pieces/piece.js'
import type { Candidate } from './cost.js'
import { type Extent, extentOf, joined } from './extent.js'
import type { Block, PartGraph } from './pins.js'
import type { Unit } from './units.js'

/** A part as the search sees it. It is replaced when it grows. */
export interface Node {
  unit: Unit
  extent: Extent
  /** Its greatest affinity with any part. */
  closest: number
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

/** The parts that are still open to the search, with what each shares with the others. */
export class FormingParts {
  readonly #graph: PartGraph
  readonly #nodes = new Map<Block, Node>()

  constructor(graph: PartGraph, open: readonly Block[], topics: readonly Topic[]) {
    this.#graph = graph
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
    for (const node of this.#nodes.values()) meetNeighbours(node)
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

  candidate(node: Node, other: Node): Candidate {
    const { extent, closest } = node
    const leads = this.leadsTo(node, other)
    const linked = this.#graph.of(node.unit)[leads ? 'later' : 'earlier']
    const peers = (): number => [...linked].filter((block) => this.#nodes.get(block)?.extent.code).length
    return { extent, closest, leads, peers }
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
    meetNeighbours(whole)
    return whole
  }

  #add(block: Block, extent: Extent): Node {
    const node: Node = { unit: block.members[0] as Unit, extent, closest: 0, topics: new Map(), isGone: false }
    this.#nodes.set(block, node)
    return node
  }
}

/** What a topic of weight 1 costs a part in which this many pieces have it: it is mostly learnt once. */
const topicCost = (pieces: number): number => (pieces < 2 ? pieces : pieces ** AFFINITY.repeatExponent)

/** Affinities only grow as parts do, so a new part is all that can come closer to another. */
function meetNeighbours(node: Node): void {
  for (const [other, affinity] of affinitiesOf(node))
    for (const end of [node, other]) end.closest = Math.max(end.closest, affinity)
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
