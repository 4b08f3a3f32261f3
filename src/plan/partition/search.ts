import TinyQueue from 'tinyqueue'
import type { Topic } from '../affinity/topics.js'
import { COSTS, fits, type Limits } from './cost.js'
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

/** Joins parts, the closest first, for as long as the round finds that worth it. */
function descend(parts: FormingParts, round: Round, { least, mayJoin }: SearchRules): void {
  const queue = new TinyQueue<{ ends: Node[]; closeness: number }>([], (a, b) => b.closeness - a.closeness)
  const offer = (node: Node, skipped?: ReadonlySet<Node>): void => {
    if (round.concerns?.(node) === false) return
    for (const [other, affinity] of affinitiesOf(node, skipped)) {
      const closeness = round.closeness(node, other, affinity)
      if (closeness !== undefined) queue.push({ ends: [node, other], closeness })
    }
  }
  const offered = new Set<Node>()
  for (const node of parts.all()) offer(node, offered.add(node))
  for (let next = queue.pop(); next && parts.size > least; next = queue.pop()) {
    const { ends } = next
    const nodes = ends.some(({ isGone }) => isGone) ? undefined : parts.between(ends, (some) => mayJoin(some, false))
    if (nodes && round.allows(nodes, ends)) offer(parts.join(nodes))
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
      return { ends, isFitting: fits([previous.extent, node.extent], limits), saving: parts.saving(ends) }
    })
    pairs.sort((a, b) => Number(b.isFitting) - Number(a.isFitting) || b.saving - a.saving)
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
  const factor = isOneConcern ? COSTS.concernTopic : 1
  const weighed = topics.map((topic) => ({ ...topic, weight: topic.weight * factor }))
  const parts = new FormingParts(graph, open, weighed, limits)
  for (const round of roundsOf(parts, limits, isOneConcern)) descend(parts, round, rules)
  return squeeze(parts, rules)
}
