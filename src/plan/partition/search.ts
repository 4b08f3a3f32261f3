import TinyQueue from 'tinyqueue'
import type { Topic } from '../affinity/topics.js'
import { costOfJoin, COSTS } from './cost.js'
import { fits, type Limits } from './fitting.js'
import { affinitiesOf, FormingParts, type Node } from './forming-parts.js'
import type { Block, PartGraph } from './pins.js'
import { type Round, roundsOf } from './rounds.js'

export interface SearchRules {
  limits: Limits
  /** Whether the change is most likely about one thing. */
  isOneConcern: boolean
  /** The most parts that there may be among the open ones. */
  room: number
  /** The fewest. */
  least: number
  /** Whether some parts may become one, by a unit of each. `isForced` where there are too many. */
  mayJoin: (blocks: readonly Block[], isForced: boolean) => boolean
}

interface Offer {
  ends: [Node, Node]
  affinity: number
  cost: number
}

/** Joins parts, the cheapest first, for as long as the round finds that worth it. */
function descend(parts: FormingParts, round: Round, { least, mayJoin }: SearchRules): void {
  const queue = new TinyQueue<Offer>([], (a, b) => a.cost - b.cost)
  const offer = (node: Node, skipped?: ReadonlySet<Node>): void => {
    if (round.concerns?.(node) === false) return
    for (const [other, affinity] of affinitiesOf(node, skipped)) {
      const cost = round.costOf(node, other, affinity, 0)
      if (cost !== undefined) queue.push({ ends: [node, other], affinity, cost })
    }
  }
  const offered = new Set<Node>()
  for (const node of parts.all()) offer(node, offered.add(node))
  for (let next = queue.pop(); next && parts.size > least; next = queue.pop()) {
    const { ends, affinity } = next
    const nodes = ends.some(({ isGone }) => isGone) ? undefined : parts.between(ends, (some) => mayJoin(some, false))
    if (!nodes || !round.allows(nodes)) continue
    const codeBetween = nodes.reduce((sum, node) => sum + (ends.includes(node) ? 0 : node.extent.code), 0)
    const cost = round.costOf(...ends, affinity, codeBetween)
    if (cost === undefined) continue
    // A join may have become dearer while it waited.
    if (cost > next.cost) queue.push({ ...next, cost })
    else offer(parts.join(nodes))
  }
}

/** While there are too many parts, joins the neighbours in order that lose least by it. Gives whether any did not fit. */
function squeeze(parts: FormingParts, { limits, room, mayJoin }: SearchRules): boolean {
  let hasGrown = false
  while (parts.size > room) {
    const ordered = parts.inOrder()
    const pairs = ordered.slice(1).map((node, at) => {
      const previous = ordered[at] as Node
      const ends = [previous, node]
      const candidates = [parts.candidate(previous, node), parts.candidate(node, previous)] as const
      const cost = costOfJoin(candidates, affinitiesOf(node).get(previous) ?? 0, COSTS.unknown)
      return { ends, isFitting: fits([previous.extent, node.extent], limits), cost }
    })
    pairs.sort((a, b) => Number(b.isFitting) - Number(a.isFitting) || a.cost - b.cost)
    // Many joins a round keep thousands of parts from taking thousands of rounds.
    let wanted = Math.ceil((parts.size - room) / 4)
    const before = parts.size
    for (const { ends, isFitting } of pairs) {
      const isOpen = wanted > 0 && !ends.some(({ isGone }) => isGone)
      const nodes = isOpen ? parts.between(ends, (some) => mayJoin(some, true)) : undefined
      if (!nodes) continue
      parts.join(nodes)
      hasGrown ||= !isFitting
      wanted--
    }
    if (parts.size === before) break
  }
  return hasGrown
}

/** Joins the open parts of the graph. Gives whether some had to grow past the limits to keep within the room. */
export function search(
  graph: PartGraph,
  open: readonly Block[],
  topics: readonly Topic[],
  rules: SearchRules,
): boolean {
  const { limits, isOneConcern } = rules
  const parts = new FormingParts(graph, open, topics)
  for (const round of roundsOf(parts, limits, isOneConcern)) descend(parts, round, rules)
  return squeeze(parts, rules)
}
