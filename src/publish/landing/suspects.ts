import { remembered } from '../../caches.js'
import type { Oid } from '../../git/objects.js'
import { ciOf, statusOfChecks } from '../pulls/status.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import type { CiStatus } from '../view/statuses.js'

function ciOfPart(run: Run, host: Host, part: Part): CiStatus | undefined {
  const pull = host.pulls.get(part)
  return isOpen(part) && pull?.state === 'open' ? ciOf(run, host, part, pull) : undefined
}

/** The parts of the plan whose CI fails, but for those that stand on another such part. */
export function redParts(run: Run, host: Host): Part[] {
  const graph = new PartGraph(run.state.parts)
  const red = graph.parts.filter((part) => ciOfPart(run, host, part) === 'failed')
  return red.filter((part) => part.planned && !graph.prerequisites(part).some((other) => red.includes(other)))
}

/** The red parts whose start point and original are green, which leaves the split itself as the likely cause. */
export async function findSuspects(run: Run, host: Host): Promise<Part[]> {
  const graph = new PartGraph(run.state.parts)
  const known = new Map<Oid, Promise<CiStatus>>()
  const ciAt = (commit: Oid): Promise<CiStatus> =>
    remembered(known, commit, async () => statusOfChecks(await host.forge.checksOf(commit)))

  const suspects: Part[] = []
  for (const part of redParts(run, host)) {
    if (!part.placed || (await ciAt(run.state.head)) !== 'passed') continue
    const below = graph.lastOf(graph.prerequisites(part).filter(isOpen))
    // Many repositories run no CI on the base itself, since all that lands there has passed.
    const standsOnGreen =
      below.length > 0
        ? below.every((other) => ciOfPart(run, host, other) === 'passed')
        : ['passed', 'none'].includes(await ciAt(part.placed.parent))
    if (standsOnGreen) suspects.push(part)
  }
  return suspects
}
