import { lacksPrerequisite } from '../branches/start-point.js'
import type { Host, Run } from '../run.js'
import type { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { Part } from '../state/schema.js'

/** The parts that get a pull request now. Under `maxOpen`, those that can land soonest come first. */
export function partsToOpen(run: Run, host: Host, graph: PartGraph): Set<Part> {
  const parts = graph.parts.filter(isOpen)
  const opened = parts.filter((part) => host.pulls.has(part))
  const wanting = parts.filter(
    (part) =>
      part.placed && !host.pulls.has(part) && !lacksPrerequisite(graph, part) && run.held.get(part)?.by !== 'refusal',
  )
  const depthOf = (part: Part): number => graph.awaitedBy(part).length
  // Where all that are open wait for one that is not, such as a new `port`, keeping to the limit would stop the split.
  const isStuck = opened.every((part) => depthOf(part) > 0) && wanting.some((part) => depthOf(part) === 0)
  const room = Math.max((run.state.maxOpen ?? Infinity) - opened.length, Number(isStuck))
  return new Set(wanting.sort((a, b) => depthOf(a) - depthOf(b)).slice(0, room))
}
