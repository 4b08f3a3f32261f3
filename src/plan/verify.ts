import { remembered } from '../caches.js'
import { reach } from '../collections.js'
import type { Edit, Oid } from '../git/objects.js'
import { Refusal } from '../refusal.js'
import type { Change } from './changes/change.js'
import { learnFrom } from './checks/lessons.js'
import type { State } from './checks/states.js'
import { type Reading, readSteps } from './history/cut.js'
import { learnOrder } from './history/lessons.js'
import { planSteps } from './history/plan-steps.js'
import type { Plan, PlannedPart } from './plan.js'
import { arrange, type Arrangement, conclude, NO_LESSONS, type PlanRequest, type Study, study } from './planner.js'
import { infer } from './split.js'

export interface CheckResult {
  passed: boolean
  output: string
}

/** Runs the user's command on a tree. The label says which, for progress. */
export type Check = (tree: Oid, label: string) => Promise<CheckResult>

export interface VerifiedPlan {
  plan: Plan
  /** The part that still fails. */
  failure?: { label: string; output: string }
}

/** Runs the check on a tree with some edits. */
type CheckEdits = (start: Oid, edits: readonly Edit[], label: string) => Promise<CheckResult>

const MAX_MENDS = 12

/** Plans a split and runs the check on every part, moving as few pieces as it can find until all pass. */
export async function planVerifiedSplit(request: PlanRequest, check: Check): Promise<VerifiedPlan> {
  const results = new Map<Oid, Promise<CheckResult>>()
  const checkOnce: Check = (tree, label) => remembered(results, tree, () => check(tree, label))
  const reading = await readSteps(request)
  const { change } = reading.studied
  const headTree = hasConflictIn(change) ? (await request.store.readCommit(request.head)).tree : change.mergedTree
  for (const [label, tree] of Object.entries({ base: change.baseTree, head: headTree })) {
    const { passed, output } = await checkOnce(tree, label)
    if (passed) continue
    throw new Refusal(
      `The --verify command fails on the ${label} itself, so it can tell nothing about the parts.\n${output}`.trim(),
      'Choose a command that passes on the base, and on the head merged into it.',
    )
  }
  return verifySteps(reading, checkOnce, [])
}

const hasConflictIn = ({ files }: Change): boolean => [...files.values()].some((file) => file.conflict)

/** A red step is put after, or joined with, its likeliest partner. A divided step is first mended within itself. */
async function verifySteps({ studied, cut }: Reading, check: Check, mends: readonly string[]): Promise<VerifiedPlan> {
  const { request, change } = studied
  if (!cut) return verifyInferred({ ...studied, warnings: [...studied.warnings, ...mends] }, check)
  const plan = await planSteps(cut, async (step) => {
    const own = await study(step)
    const passes = async (tree: Oid): Promise<boolean> => (await check(tree, step.title ?? 'a step')).passed
    const canTell =
      !hasConflictIn(change) && (await passes(own.change.baseTree)) && (await passes(own.change.mergedTree))
    return canTell ? (await verifyInferred(own, check)).plan : infer(own)
  })
  const parts: PlannedPart[] = []
  const named = new Map(plan.parts.map((part) => [part.name, part]))
  for (const part of plan.parts) {
    const present = reach([part], ({ after }) => after.flatMap((name) => named.get(name) ?? []))
    const branch = plan.parts.filter((other) => present.has(other))
    const isHeld = branch.some(({ conflicts }) => conflicts.length)
    parts.push(isHeld ? part : { ...part, order: 'verified' })
    if (isHeld) continue
    const edits = branch.flatMap(({ commits }) => commits.flatMap((commit) => commit.edits))
    const { passed, output } = await check(
      await request.store.editTree(request.landed ?? change.baseTree, edits),
      part.name,
    )
    if (passed) continue
    const mayMend = !hasConflictIn(change) && mends.length < MAX_MENDS
    const mend = mayMend && learnOrder(cut, plan.lessons, { step: part.step, output }, true)
    if (!mend) return { plan, failure: { label: part.name, output } }
    return verifySteps(await readSteps({ ...request, lessons: mend.lessons }), check, [...mends, mend.told])
  }
  return { plan: { ...plan, parts, warnings: [...plan.warnings, ...mends] } }
}

async function verifyInferred(studied: Study, check: Check): Promise<VerifiedPlan> {
  const { request, change } = studied
  const checkEdits: CheckEdits = async (start, edits, label) => check(await request.store.editTree(start, edits), label)
  const hasConflict = hasConflictIn(change)
  const mends: string[] = []
  let arranged = await arrange(studied, request.lessons ?? NO_LESSONS)
  const canBecomeOne = arranged.states.length <= 2
  let failing = await firstFailure(arranged, checkEdits)
  while (failing && !hasConflict && mends.length < MAX_MENDS) {
    const [{ start }, label] = [arranged.draft, `${failing.state.slot.name}, searching for what it lacks`]
    const mend = await learnFrom(
      arranged,
      failing.state,
      async (edits) => (await checkEdits(start, edits, label)).passed,
    )
    const mended = mend && (await arrange(studied, mend.lessons))
    // Putting everything back together always passes, and splits nothing.
    if (!mended || (mended.states.length === 1 && !canBecomeOne)) break
    mends.push(mend.told)
    arranged = mended
    failing = await firstFailure(arranged, checkEdits)
  }
  // A run has settled the possible links.
  const unmet = failing ? arranged.unmet : []
  const plan = await conclude(studied, { ...arranged, unmet, warnings: [...arranged.warnings, ...mends] })
  if (failing) return { plan, failure: { label: failing.state.slot.name, output: failing.output } }
  const isRun = (name: string): boolean => arranged.states.some(({ slot, isHeld }) => slot.name === name && !isHeld)
  return {
    plan: { ...plan, parts: plan.parts.map((part) => (isRun(part.name) ? { ...part, order: 'verified' } : part)) },
  }
}

async function firstFailure(
  { draft, states }: Arrangement,
  checkEdits: CheckEdits,
): Promise<{ state: State; output: string } | undefined> {
  for (const state of states.filter(({ isHeld }) => !isHeld)) {
    const { passed, output } = await checkEdits(draft.start, [...state.inherited, ...state.own], state.slot.name)
    if (!passed) return { state, output }
  }
  return undefined
}
