import { Refusal } from '../../refusal.js'
import { isLeftToHost } from '../branches/place.js'
import { lacksPrerequisite, targetOf } from '../branches/start-point.js'
import { partBranch } from '../names.js'
import type { Host, Run } from '../run.js'
import type { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { forgetPull, setReviving } from '../state/transitions/pull.js'
import { leaveStack } from './stack.js'

/** A pull request cannot be reopened while its base branch is missing, so that comes back first. */
export async function revive(run: Run, host: Host, part: Part): Promise<void> {
  const pull = host.pulls.get(part)
  if (!pull || !part.pull || !part.placed) return
  if (!run.branches.has(pull.baseBranch) && pull.baseBranch !== run.state.baseBranch) {
    const below = run.state.parts.find((other) => partBranch(run.id, other) === pull.baseBranch)
    await run.setBranches(new Map([[pull.baseBranch, below?.placed?.tip ?? part.placed.parent]]))
  }
  try {
    await host.forge.updatePullRequest(pull.number, { state: 'open' })
    pull.state = 'open'
    setReviving(part.pull, false)
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    // Its branch was pushed to since it closed. A new pull request takes its place.
    host.pulls.delete(part)
    forgetPull(part)
  }
}

/**
 * Where two parts trade places, the old branch of the one contains the other, and a host would call that merged. So
 * until the branches have moved, the pull request waits on the base branch.
 */
export async function retarget(run: Run, host: Host, graph: PartGraph, beforeMove: boolean): Promise<void> {
  const byBranch = new Map(Array.from(host.pulls.values(), (pull) => [pull.headBranch, pull]))
  const targets = new Map<Part, string>()
  for (const part of graph.parts.filter(isOpen)) {
    const pull = host.pulls.get(part)
    if (pull?.state !== 'open' || isLeftToHost(run, graph, part)) continue
    const target = targetOf(run, graph, part)
    const chain = new Set([target])
    for (const branch of chain) chain.add(byBranch.get(branch)?.baseBranch ?? branch)
    // A part that is held keeps its place, unless that is a branch which will never land.
    const isSettled = graph.parts.some((other) => !isOpen(other) && partBranch(run.id, other) === pull.baseBranch)
    const stays = run.held.has(part) && target !== run.state.baseBranch && !isSettled
    if (stays || lacksPrerequisite(graph, part)) continue
    targets.set(part, beforeMove && chain.has(pull.headBranch) ? run.state.baseBranch : target)
  }
  for (const [part, baseBranch] of targets) {
    const pull = host.pulls.get(part)
    if (!pull || pull.baseBranch === baseBranch) continue
    if (pull.stack !== undefined) await leaveStack(run, host, pull.stack)
    await host.forge.updatePullRequest(pull.number, { baseBranch })
    pull.baseBranch = baseBranch
  }
}
