import { helperBranch, partBranch } from '../names.js'
import { startMissedCi } from '../pulls/ci.js'
import { decouple, prepareTargets, retarget } from '../pulls/retarget.js'
import { revive } from '../pulls/revive.js'
import { holdFor, orHold, refusalOf } from '../refusals.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { cancelMove } from '../state/transitions/branch.js'
import { recordSeenBase } from '../state/transitions/split.js'
import { deleteBranches, tipsToKeep } from './delete.js'
import { allMoves, moveAtOnce, moveParts } from './move.js'
import { lacksPrerequisite, targetOf } from './start-point.js'

/**
 * Moves the branches to where `placeParts` meant them, in an order that destroys no pull request and widens no diff:
 * the intent is saved; missing branches are made; pull requests are reopened, which a moved head would prevent, and
 * given a target that suits both their old and their new head; branches are moved; and targets are set right.
 * False where a refusal means that the parts must be placed again.
 */
export async function writeBranches(run: Run): Promise<boolean> {
  const { host, state } = run
  const graph = new PartGraph(state.parts)
  const isSaved = await saveIntent(run, graph)
  const isDone = isSaved && (host ? await moveHosted(run, host, graph) : await moveParts(run, graph, graph.parts))
  for (const part of state.parts) cancelMove(part)
  if (!isDone) return !isSaved

  if (host) {
    await retarget(run, host, graph)
    await startMissedCi(run, host, graph)
  }
  const isUnused = (part: Part): boolean =>
    part.fate?.is !== 'closed' &&
    !part.pull?.reviving &&
    !(isOpen(part) && targetOf(run, graph, part) === helperBranch(run.id, part))
  await deleteBranches(
    run,
    state.parts.filter((part) => part.placed && isUnused(part)).map((part) => helperBranch(run.id, part)),
  )
  return true
}

async function saveIntent(run: Run, graph: PartGraph): Promise<boolean> {
  const { host, state } = run
  const moves = await allMoves(run, graph, graph.parts)
  // Once the bot has closed a pull request, nothing but the state tells that from a person closing it.
  const closing = state.parts.some((part) => !isOpen(part) && host?.pulls.get(part)?.state === 'open')
  if (moves.size === 0 && toRevive(run, graph).length === 0 && !closing) return true
  // From here on, a base that is older than the one which the branches stand on is known to be stale.
  recordSeenBase(state, run.base)
  const keep = await tipsToKeep(run, moves.keys())
  run.unsaved = await refusalOf(() => run.file.save(state, { active: true, keep }))
  for (const part of state.parts) if (run.unsaved && part.intended) holdFor(run, part, run.unsaved)
  return !run.unsaved
}

function toRevive(run: Run, graph: PartGraph): Part[] {
  return graph.parts.filter(
    (part) =>
      isOpen(part) && part.pull?.reviving && !lacksPrerequisite(graph, part) && run.held.get(part)?.by !== 'refusal',
  )
}

async function moveHosted(run: Run, host: Host, graph: PartGraph): Promise<boolean> {
  const isNew = (part: Part): boolean => !run.branches.has(partBranch(run.id, part))
  const added = graph.parts.filter(isNew)
  if (!(await moveParts(run, graph, added))) return false
  const isMoveHeld = (): boolean => graph.parts.some((part) => part.intended && run.held.get(part)?.by === 'refusal')

  for (const part of toRevive(run, graph)) await orHold(run, part, () => revive(run, host, part))
  if (isMoveHeld()) return false
  const coupled = await prepareTargets(run, host, graph)
  if (isMoveHeld()) return false
  if (coupled.length > 0 && (await moveAtOnce(run, graph, graph.parts))) return true
  await decouple(run, host, graph, coupled)
  return !isMoveHeld() && moveParts(run, graph, graph.parts)
}
