import { targetOf } from '../branches/start-point.js'
import { conflictsOf } from '../hold.js'
import { partBranch } from '../names.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import { notifyOnce } from './comments.js'

export async function reportConflicts(run: Run, host: Host): Promise<void> {
  const graph = new PartGraph(run.state.parts)
  for (const [part, hold] of run.held) {
    const pull = host.pulls.get(part)
    const paths = conflictsOf(hold)
    if (paths.length === 0 || pull?.state !== 'open' || !isOpen(part)) continue
    const [branch, target] = [partBranch(run.id, part), targetOf(run, graph, part)]
    await notifyOnce(run, host, pull.number, paths, { about: 'conflict', part: part.name, branch, target, paths })
  }
}
