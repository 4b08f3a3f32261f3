import type { Oid } from '../../git/objects.js'
import { isAsPlaced } from '../branches/delete.js'
import { HELPER_MESSAGE } from '../branches/messages.js'
import { allMoves } from '../branches/move.js'
import { isLeftToHost } from '../branches/place.js'
import { isHelper, lacksPrerequisite, targetOf } from '../branches/start-point.js'
import { treeOf } from '../branches/tree-change.js'
import type { PartPullRequest } from '../forge.js'
import { helperBranch, partBranch } from '../names.js'
import { holdFor, orHold, refusalOf, warningOf } from '../refusals.js'
import type { Host, Run } from '../run.js'
import type { PartGraph } from '../state/graph.js'
import { hasLanded, isOpen } from '../state/parts.js'
import type { BranchRecord, CommitRange, Part } from '../state/schema.js'
import { leaveStack } from './stack.js'

// A pull request shows the difference from the merge base of its head and its target, and the host asks the owners of
// each file there for a review. After a squash, neither order of "push" and "retarget" keeps that to the part's files:
//
//   main        M ──────── S ── B'     B against S shows F; B' against F shows S
//                ╲          ╲
//   foundation    F ──────── J         J merges both start points: against it, B and B' each show only their own
//                  ╲
//   billing         B
//
// So the target first becomes such a junction. That is the landed part's branch where it can be, and else a helper branch.

interface Target {
  part: Part
  pull: PartPullRequest
  /** The branch as it is now. */
  placed: BranchRecord
  /** The branch that it is to target in the end. */
  wanted: string
}

/**
 * Before branches move, gives each pull request a target against which it shows only its own change, before the move
 * and after it. Returns the parts for which that holds only if their target moves in the same step.
 */
export async function prepareTargets(run: Run, host: Host, graph: PartGraph): Promise<Part[]> {
  const moves = await allMoves(run, graph, graph.parts)
  const coupled: Part[] = []
  for (const target of targetsOf(run, host, graph)) {
    const { part, pull, placed, wanted } = target
    if (!part.intended) {
      const next = moves.get(pull.baseBranch)
      if (next && !(await showsOwnChange(run, placed, next))) await targetJunction(run, host, target)
      continue
    }
    if (pull.baseBranch !== wanted && (await showsOwnChange(run, placed, tipOf(run, wanted)))) {
      if (!(await orHold(run, part, () => setTarget(run, host, pull, wanted)))) continue
    }
    const isHelperStuck = run.keepsHistory.has(part) && moves.has(helperBranch(run.id, part))
    if (pull.baseBranch !== wanted || isHelperStuck) await targetJunction(run, host, target)
    else if (moves.has(wanted)) coupled.push(part)
  }
  return coupled
}

/** For where branches move one after another, those below first. A target that only moves forward does no harm. */
export async function decouple(run: Run, host: Host, graph: PartGraph, parts: readonly Part[]): Promise<void> {
  const moves = await allMoves(run, graph, graph.parts)
  for (const target of targetsOf(run, host, graph).filter(({ part }) => parts.includes(part))) {
    if (!(await showsOwnChange(run, target.placed, moves.get(target.wanted)))) await targetJunction(run, host, target)
  }
}

/** Once branches have moved. A part that is held stays where it is, unless its new target shows the same change. */
export async function retarget(run: Run, host: Host, graph: PartGraph): Promise<void> {
  for (const { part, pull, placed, wanted } of targetsOf(run, host, graph)) {
    if (pull.baseBranch === wanted || lacksPrerequisite(graph, part)) continue
    if (run.held.has(part) && !(await showsOwnChange(run, placed, tipOf(run, wanted)))) continue
    await orHold(run, part, () => setTarget(run, host, pull, wanted))
  }
}

function targetsOf(run: Run, host: Host, graph: PartGraph): Target[] {
  return graph.parts.filter(isOpen).flatMap((part) => {
    const [pull, { placed }] = [host.pulls.get(part), part]
    if (pull?.state !== 'open' || !placed || isLeftToHost(run, graph, part)) return []
    return { part, pull, placed, wanted: targetOf(run, graph, part) }
  })
}

function tipOf(run: Run, branch: string): Oid | undefined {
  return branch === run.state.baseBranch ? run.base : run.branches.get(branch)
}

async function showsOwnChange(run: Run, { parent, tip }: CommitRange, target: Oid | undefined): Promise<boolean> {
  if (target === parent) return true
  const shared = target && (await run.mergeBase(target, tip))
  return !!shared && (await treeOf(run.store, shared)) === (await treeOf(run.store, parent))
}

/** Where a rule forbids the junction itself, a diff that is wide for a moment is better than a split that is stuck. */
async function targetJunction(run: Run, host: Host, target: Target): Promise<void> {
  const { part, pull } = target
  // The member of a native stack cannot be retargeted without taking the stack apart.
  if (pull.stack !== undefined && pull.baseBranch === target.wanted) return
  const landed = await landedTargetOf(run, target)
  if (landed && !(await refusalOf(() => moveToJunction(run, pull.baseBranch, [landed, run.base])))) return

  const helper = helperBranch(run.id, part)
  const refusal = await refusalOf(async () => {
    await moveToJunction(run, helper, [target.placed.parent, (part.intended ?? target.placed).parent])
    if (pull.baseBranch !== helper) await setTarget(run, host, pull, helper)
  })
  if (refusal?.kind === 'rule')
    run.warnings.push(warningOf(`${part.name} showed other parts' files as it moved`, refusal))
  else if (refusal) {
    // The part below waits too, since moving it would widen this diff.
    const below = run.state.parts.filter((other) => other.intended && partBranch(run.id, other) === pull.baseBranch)
    for (const held of [part, ...below]) holdFor(run, held, refusal)
  }
}

/** The tip that a part landed with, if the pull request is to leave that part's branch for the base. */
async function landedTargetOf(run: Run, { pull, wanted }: Target): Promise<Oid | undefined> {
  const below = run.state.parts.find((other) => hasLanded(other) && partBranch(run.id, other) === pull.baseBranch)
  const isFree = below && wanted === run.state.baseBranch && (await isAsPlaced(run, below))
  return isFree ? below.placed?.tip : undefined
}

/** Moves the branch forward to a commit that has both start points as parents, and the files of the new one. */
async function moveToJunction(run: Run, branch: string, [from, to]: [Oid, Oid]): Promise<void> {
  const { store } = run
  const tip = run.branches.get(branch)
  const present = tip ? await store.readCommit(tip) : undefined
  if (present && isHelper(present.message) && present.parents.includes(from) && present.parents.includes(to)) return
  const parents = [...new Set([to, from, tip ?? from])]
  const junction = await store.commit({ tree: await treeOf(store, to), parents, message: HELPER_MESSAGE })
  await run.setBranches(new Map([[branch, junction]]))
}

async function setTarget(run: Run, host: Host, pull: PartPullRequest, baseBranch: string): Promise<void> {
  if (pull.stack !== undefined) await leaveStack(run, host, pull.stack)
  await host.forge.updatePullRequest(pull.number, { baseBranch })
  pull.baseBranch = baseBranch
}
