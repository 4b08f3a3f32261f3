import TinyQueue from 'tinyqueue'
import type { Topic } from '../affinity/topics.js'
import type { Piece } from '../pieces/piece.js'
import {
  costOf,
  COSTS,
  leftoverCost,
  type Extent,
  extentOf,
  fits,
  hasOneHost,
  isData,
  isIdle,
  isOrphan,
  isPassive,
  isTrifling,
  joined,
  type Limits,
  mixingCost,
  topicCost,
} from './cost.js'
import type { Block, PartGraph } from './pins.js'
import type { Unit } from './units.js'

export interface SearchRules {
  limits: Limits
  /** Whether the change has a title that speaks of it. */
  isTitled: boolean
  /** The most parts that there may be among the open ones. */
  room: number
  /** The fewest. */
  least: number
  /** Whether some parts may become one, by a unit of each. `isForced` where there are too many. */
  mayJoin: (blocks: readonly Block[], isForced: boolean) => boolean
}

/** A part as the search sees it. It is replaced when it grows. */
interface Node {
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
/** How much more small parts are drawn to others than large ones, which have something in common with everything. */
const EAGERNESS = 0.3

/**
 * A new module is divided only where it does not fit. In a titled change, new tests go to their code next, so that the
 * rest is ordered around the two, and docs and test data wait until there are parts for them to be about. Leftovers are told last, since
 * at first every part is a fragment.
 */
const PHASES = ['modules', 'tests', 'concerns', 'leftovers'] as const

/** Joins parts, the closest first, for as long as that lowers the cost of the whole split. */
class Search {
  readonly #graph: PartGraph
  readonly #rules: SearchRules
  readonly #nodes = new Map<Block, Node>()
  #phase: (typeof PHASES)[number] = 'modules'
  readonly #queue = new TinyQueue<{ ends: Node[]; closeness: number }>([], (a, b) => b.closeness - a.closeness)

  constructor(graph: PartGraph, open: readonly Block[], topics: readonly Topic[], rules: SearchRules) {
    this.#graph = graph
    this.#rules = rules
    const nodeOf = new Map<Piece, Node>()
    for (const block of open) {
      const pieces = block.members.flatMap(({ members }) => members)
      const node = this.#add(block, extentOf(pieces))
      for (const piece of pieces) nodeOf.set(piece, node)
    }
    for (const { weight, pieces, isWhole = false } of topics) {
      const shared: Shared = { weight: weight * (rules.isTitled ? COSTS.titledTopic : 1), isWhole, holders: new Map() }
      for (const node of pieces.flatMap((piece) => nodeOf.get(piece) ?? []))
        shared.holders.set(node, (shared.holders.get(node) ?? 0) + 1)
      if (shared.holders.size > 1) for (const [node, count] of shared.holders) node.topics.set(shared, count)
    }
  }

  /** Gives whether some parts had to grow past the limits. */
  run(): boolean {
    for (this.#phase of PHASES) if (this.#phase !== 'tests' || this.#rules.isTitled) this.#descend()
    return this.#squeeze()
  }

  #descend(): void {
    const offered = new Set<Node>()
    for (const node of this.#nodes.values()) this.#offer(node, offered.add(node))
    for (let next = this.#queue.pop(); next && this.#nodes.size > this.#rules.least; next = this.#queue.pop()) {
      const nodes = next.ends.some(({ isGone }) => isGone) ? undefined : this.#between(next.ends, false)
      if (nodes && this.#fit(nodes) && (nodes.length === 2 || this.#isWorthTaking(nodes, next.ends)))
        this.#offer(this.#join(nodes))
    }
  }

  /** A part that is filled to the brim would have no room for its leftovers. */
  #fit(nodes: readonly Node[]): boolean {
    const { limits, isTitled } = this.#rules
    const maxLines = limits.maxLines * (this.#phase === 'concerns' ? 1 - COSTS.reserve : 1)
    const extents = nodes
      .map(({ extent }) => extent)
      .filter((extent) => this.#phase !== 'leftovers' || !isData(extent) || nodes.every((n) => isData(n.extent)))
    const areOwn = isTitled && this.#phase !== 'concerns' && hasOneHost(extents)
    const testsToCode = this.#phase === 'modules' ? Infinity : areOwn ? COSTS.testsToCode : 0
    return fits(extents, { ...limits, maxLines }, this.#phase === 'leftovers' ? COSTS.slack : 1, testsToCode)
  }

  /** Whether joining the ends is worth taking in all that lies between them. */
  #isWorthTaking(nodes: readonly Node[], ends: readonly Node[]): boolean {
    const takesCode = nodes.some((node) => node.extent.code > 0 && !ends.includes(node))
    if (!takesCode && (this.#phase === 'modules' || this.#phase === 'tests')) return true
    // The tests of a new module may need the few lines that register it.
    if (this.#phase === 'modules') return this.#rules.isTitled && ends.some(({ extent }) => !extent.code)
    return this.#saving(nodes) + (this.#phase === 'leftovers' ? this.#leftoverOf(ends) : 0) > 0
  }

  /** While there are too many parts, joins the neighbours in order that lose least by it. */
  #squeeze(): boolean {
    let hasGrown = false
    while (this.#nodes.size > this.#rules.room) {
      const ordered = [...this.#nodes].sort(([a], [b]) => a.rank - b.rank).map(([, node]) => node)
      const pairs = ordered.slice(1).map((node, at) => {
        const ends = [ordered[at] as Node, node]
        const isFitting = fits([ends[0]?.extent as Extent, node.extent], this.#rules.limits)
        return { ends, isFitting, saving: this.#saving(ends) }
      })
      pairs.sort((a, b) => Number(b.isFitting) - Number(a.isFitting) || b.saving - a.saving)
      // Many joins a round keep thousands of parts from taking thousands of rounds.
      let wanted = Math.ceil((this.#nodes.size - this.#rules.room) / 4)
      const before = this.#nodes.size
      for (const { ends, isFitting } of pairs) {
        const nodes = wanted > 0 && !ends.some(({ isGone }) => isGone) ? this.#between(ends, true) : undefined
        if (!nodes) continue
        this.#join(nodes)
        hasGrown ||= !isFitting
        wanted--
      }
      if (this.#nodes.size === before) break
    }
    return hasGrown
  }

  #add(block: Block, extent: Extent): Node {
    const cost = costOf(extent, this.#rules.limits)
    const node: Node = { unit: block.members[0] as Unit, extent, cost, topics: new Map(), isGone: false }
    this.#nodes.set(block, node)
    return node
  }

  /** Queues each join with a neighbour that would save something. */
  #offer(node: Node, skipped?: ReadonlySet<Node>): void {
    const modules = [...node.topics.keys()].filter(({ isWhole }) => isWhole)
    if (this.#phase === 'modules' && !modules.length) return
    for (const [other, affinity] of affinitiesOf(node, skipped)) {
      const closeness =
        this.#phase !== 'modules'
          ? this.#closenessOf(node, other, affinity)
          : modules.some(({ holders }) => holders.has(other))
            ? closenessInModule(node.extent, other.extent, affinity)
            : undefined
      if (closeness !== undefined) this.#queue.push({ ends: [node, other], closeness })
    }
  }

  /** Missing where two parts are better apart, for now. */
  #closenessOf(node: Node, other: Node, affinity: number): number | undefined {
    const { limits, isTitled } = this.#rules
    const [a, b] = [node.extent, other.extent]
    const isLinked = this.#areLinked(node, other)
    const isTested = isLinked && (isTestOf(a, b) || isTestOf(b, a))
    if (this.#phase === 'tests' && !isTested) return undefined
    if (this.#phase === 'concerns' && isTitled && isPassive(a) !== isPassive(b)) return undefined
    const belongs =
      isLinked || affinity >= COSTS.kinship || (isTitled && (isTrifling(a, limits) || isTrifling(b, limits)))
    const relief = this.#phase !== 'concerns' && belongs ? this.#leftoverOf([node, other]) : 0
    const growth = costOf(joined([a, b]), limits) - node.cost - other.cost
    const mixing = isLinked ? 0 : mixingCost([a, b], limits)
    const isRead = this.#phase === 'leftovers' && (this.#isDataOf(node, other) || this.#isDataOf(other, node))
    if (affinity + relief <= growth + mixing && !(relief > 0 && isTitled) && !isRead) return undefined
    const bulk = this.#phase === 'concerns' ? a.weight * b.weight : Math.min(a.weight, b.weight)
    return (affinity * (isTested ? COSTS.tested : 1)) / bulk ** EAGERNESS
  }

  #areLinked(a: Node, b: Node): boolean {
    const [block, other] = [this.#graph.of(a.unit), this.#graph.of(b.unit)]
    return block.earlier.has(other) || block.later.has(other)
  }

  #isDataOf(data: Node, reader: Node): boolean {
    return isData(data.extent) && this.#graph.of(data.unit).later.has(this.#graph.of(reader.unit))
  }

  /** What joining saves in leftovers. */
  #leftoverOf(nodes: readonly Node[]): number {
    const { limits, isTitled } = this.#rules
    const extents = nodes.map(({ extent }) => extent)
    const isUsed = (node: Node): boolean =>
      nodes.some((user) => user.extent.sources > 0 && this.#graph.of(node.unit).later.has(this.#graph.of(user.unit)))
    const apart = extents.reduce((sum, extent) => sum + leftoverCost(extent, limits, isTitled), 0)
    const idle = nodes.some((node) => isIdle(node.extent) && isUsed(node)) ? COSTS.idle : 0
    return apart + idle - leftoverCost(joined(extents), limits, isTitled)
  }

  /** The ends, and all that must land between them. Missing where these may not become one part. */
  #between(ends: readonly Node[], isForced: boolean): Node[] | undefined {
    const blocks = this.#graph.mergedByTie(ends.map(({ unit }) => unit))
    const nodes = blocks.flatMap((block) => this.#nodes.get(block) ?? [])
    return nodes.length === blocks.length && this.#rules.mayJoin(blocks, isForced) ? nodes : undefined
  }

  /** By how much the cost of the split falls if these become one part. */
  #saving(nodes: readonly Node[]): number {
    let saving = -costOf(joined(nodes.map(({ extent }) => extent)), this.#rules.limits)
    for (const { cost, topics } of nodes) {
      saving += cost
      for (const [{ weight }, count] of topics) saving += weight * topicCost(count)
    }
    for (const [{ weight }, count] of topicsOf(nodes)) saving -= weight * topicCost(count)
    return saving
  }

  #join(nodes: readonly Node[]): Node {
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
}

/** What each neighbour of a part would save in topics by joining it. */
function affinitiesOf(node: Node, skipped?: ReadonlySet<Node>): Map<Node, number> {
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

/** A module's code is joined first, and then its tests join that. */
function closenessInModule(a: Extent, b: Extent, affinity: number): number | undefined {
  return a.code && b.code ? affinity : a.code || b.code ? -1 / affinity : undefined
}

const isTestOf = (test: Extent, code: Extent): boolean => isOrphan(test) && code.sources > 0

function topicsOf(nodes: readonly Node[]): Map<Shared, number> {
  const counts = new Map<Shared, number>()
  for (const { topics } of nodes)
    for (const [topic, count] of topics) counts.set(topic, (counts.get(topic) ?? 0) + count)
  return counts
}

/** Joins the open parts of the graph. Gives whether some had to grow past the limits to keep within the room. */
export function search(
  graph: PartGraph,
  open: readonly Block[],
  topics: readonly Topic[],
  rules: SearchRules,
): boolean {
  return new Search(graph, open, topics, rules).run()
}
