import { remembered } from '../caches.js'
import type { Edit, Oid } from '../git/objects.js'
import { Refusal } from '../refusal.js'
import { learnFrom } from './checks/lessons.js'
import type { State } from './checks/states.js'
import type { Plan } from './plan.js'
import { arrange, type Arrangement, conclude, NO_LESSONS, type PlanRequest, study } from './planner.js'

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
  const { store } = request
  const studied = await study(request)
  const { change } = studied
  const results = new Map<Oid, Promise<CheckResult>>()
  const checkOnce: Check = (tree, label) => remembered(results, tree, () => check(tree, label))
  const checkEdits: CheckEdits = async (start, edits, label) => checkOnce(await store.editTree(start, edits), label)

  const hasConflict = [...change.files.values()].some((file) => file.conflict)
  const headTree = hasConflict ? (await store.readCommit(request.head)).tree : change.mergedTree
  for (const [label, tree] of Object.entries({ base: change.baseTree, head: headTree })) {
    const { passed, output } = await checkOnce(tree, label)
    if (passed) continue
    throw new Refusal(
      `The --verify command fails on the ${label} itself, so it can tell nothing about the parts.\n${output}`.trim(),
      'Choose a command that passes on the base, and on the head merged into it.',
    )
  }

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
  // A run has settled the doubts.
  const overruled = failing ? arranged.overruled : []
  const plan = await conclude(studied, { ...arranged, overruled, warnings: [...arranged.warnings, ...mends] })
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
