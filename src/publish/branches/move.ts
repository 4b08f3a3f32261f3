import type { Oid } from '../../git/objects.js'
import type { HostRefusal } from '../forge.js'
import { helperBranch, partBranch } from '../names.js'
import { holdFor, refusalOf } from '../refusals.js'
import type { Run } from '../run.js'
import type { PartGraph } from '../state/graph.js'
import { branchOf, isOpen } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { confirmMove } from '../state/transitions/branch.js'
import { setOffBase } from '../state/transitions/pull.js'
import { isHelper, targetOf } from './start-point.js'

/** The refs that must move for the part: its helper branch, then its own. */
export async function movesOf(run: Run, graph: PartGraph, part: Part): Promise<Map<string, Oid>> {
  const moves = new Map<string, Oid>()
  const branch = branchOf(part)
  if (!branch || !isOpen(part) || run.held.get(part)?.by === 'refusal') return moves
  const [name, helper] = [partBranch(run.id, part), helperBranch(run.id, part)]
  if (targetOf(run, graph, part) === helper && !(await standsFor(run, helper, branch.parent)))
    moves.set(helper, branch.parent)
  // A pull request whose branch has just been deleted is about to show as closed.
  const isWanted = run.branches.has(name) || !run.host?.pulls.has(part)
  if (isWanted && run.branches.get(name) !== branch.tip) moves.set(name, branch.tip)
  return moves
}

export async function allMoves(run: Run, graph: PartGraph, parts: readonly Part[]): Promise<Map<string, Oid>> {
  return new Map((await Promise.all(parts.map((part) => movesOf(run, graph, part)))).flatMap((moves) => [...moves]))
}

/** A helper branch may stay at a junction of the start point with others: the part's diff is the same. */
async function standsFor(run: Run, helper: string, parent: Oid): Promise<boolean> {
  const tip = run.branches.get(helper)
  if (!tip || tip === parent || run.checkedOut.has(helper)) return !!tip
  const { message, parents } = await run.store.readCommit(tip)
  return isHelper(message) && parents.length > 1 && parents.includes(parent)
}

/** False, with nothing moved, where the host cannot or will not move all of the parts in one step. */
export async function moveAtOnce(run: Run, graph: PartGraph, parts: readonly Part[]): Promise<boolean> {
  let moved = false
  await refusalOf(async () => (moved = await run.setBranchesAtOnce(await allMoves(run, graph, parts))))
  if (moved) for (const part of parts) noteMoved(run, part)
  return moved
}

/** False where the host refused some part, so that it and those after it must be placed again. */
export async function moveParts(run: Run, graph: PartGraph, parts: readonly Part[]): Promise<boolean> {
  const tryMoving = async (some: readonly Part[]): Promise<HostRefusal | undefined> => {
    const refusal = await refusalOf(async () => run.setBranches(await allMoves(run, graph, some)))
    if (!refusal) for (const part of some) noteMoved(run, part)
    return refusal
  }
  if (parts.length > 1 && !(await tryMoving(parts))) return true
  // The host does not say which ref it refused.
  const stopped = new Set<Part>()
  for (const part of parts) {
    const hasMoved = run.branches.get(partBranch(run.id, part)) === part.intended?.tip
    if (!hasMoved && graph.prerequisites(part).some((other) => stopped.has(other))) continue
    const refusal = await tryMoving([part])
    if (!refusal) continue
    stopped.add(part)
    learnFrom(run, part, refusal)
  }
  return stopped.size === 0
}

/** Each refusal leaves the part one way fewer to move, so placing it again comes to an end. */
function learnFrom(run: Run, part: Part, refusal: HostRefusal): void {
  const pull = run.host?.pulls.get(part)
  const mayMerge =
    ['force-push', 'unsigned', 'rule'].includes(refusal.kind) && run.branches.has(partBranch(run.id, part))
  if (refusal.kind === 'queued' && pull && !pull.inMergeQueue) pull.inMergeQueue = true
  else if (mayMerge && !run.keepsHistory.has(part)) run.keepsHistory.add(part)
  else holdFor(run, part, refusal)
}

function noteMoved(run: Run, part: Part): void {
  const pull = run.host?.pulls.get(part)
  if (pull?.state === 'open' && part.pull && part.intended) {
    pull.head = part.intended.tip
    pull.checks = pull.skippedChecks = []
    setOffBase(part.pull, pull.baseBranch !== run.state.baseBranch)
  }
  confirmMove(part)
}
