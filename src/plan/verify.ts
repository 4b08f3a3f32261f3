import { reach, remembered } from '../collections.js'
import type { Edit, Oid } from '../git/objects.js'
import { Refusal } from '../refusal.js'
import type { State } from './checks/states.js'
import { listed } from './listing.js'
import type { Lessons } from './order/draft.js'
import type { Plan } from './plan.js'
import { arrange, type Arrangement, conclude, type PlanRequest, study } from './planner.js'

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

type Trial = (edits: readonly Edit[], label: string) => Promise<CheckResult>

const MAX_MENDS = 12

/** A subset that is enough and has nothing to spare, given that all the items are enough. QuickXplain. */
async function fewest<T>(
  items: readonly T[],
  isEnough: (chosen: T[]) => Promise<boolean>,
  given: T[] = [],
): Promise<T[]> {
  if (items.length <= 1) return [...items]
  const [front, back] = [items.slice(0, items.length >> 1), items.slice(items.length >> 1)]
  if (await isEnough([...given, ...front])) return fewest(front, isEnough, given)
  const fromBack = await fewest(back, isEnough, [...given, ...front])
  if (await isEnough([...given, ...fromBack])) return fromBack
  return [...(await fewest(front, isEnough, [...given, ...fromBack])), ...fromBack]
}

/** Learns why a state fails, and says what it changed. Missing where nothing new can be learnt. */
async function learn(arranged: Arrangement, state: State, lessons: Lessons, trial: Trial): Promise<string | undefined> {
  const { change, effects, bridges } = arranged.draft
  const { precedences } = arranged.order
  const landed = [...state.inherited, ...state.own]
  const landedPaths = new Set(landed.map(({ path }) => path))
  const label = `${state.slot.name}, searching for what it lacks`
  const passesWith = async (paths: Iterable<string>): Promise<boolean> => {
    const edits = [...paths].map((path) => ({ path, after: change.after.entry(path) }))
    return (await trial([...landed, ...edits], label)).passed
  }
  const last = new Set(arranged.slots.find(({ kind }) => kind === 'remove-stubs')?.paths)
  const isPlain = (path: string): number => Number(!!change.files.get(path)?.language && !effects.realChanges.has(path))
  const later = [...change.files.keys()]
    .filter((path) => !landedPaths.has(path))
    .sort((a, b) => isPlain(a) - isPlain(b))
  const grouped = later.filter((path) => !last.has(path))

  let candidates = grouped
  if (!grouped.length || !(await passesWith(grouped))) {
    // Not even every group helps, so a stub or a kept file is at fault.
    const interim = [...last, ...bridges.edits.keys()]
    const culprits = await fewest(interim, (chosen) =>
      passesWith([...grouped, ...precedences.withEarlier(chosen, landedPaths)]),
    )
    const fresh = culprits.filter((path) => !lessons.unbridged.has(path))
    for (const path of fresh) lessons.unbridged.add(path)
    if (fresh.length) return `Verification failed while ${listed(fresh)} waited for the last part, so it does not.`
    candidates = later
  }

  const lacking = await fewest(candidates, (chosen) => passesWith(precedences.withEarlier(chosen, landedPaths)))
  const own = new Set(state.own.map(({ path }) => path))
  const needy = await fewest([...own], async (chosen) => {
    const undone = reach(chosen, (path) => precedences.after(path).filter((next) => own.has(next)))
    return (await trial([...state.inherited, ...state.own.filter(({ path }) => !undone.has(path))], label)).passed
  })
  const fresh = lacking
    .flatMap((first) =>
      needy.map((next) => ({ first, next, reason: `verification fails with ${next} but not ${first}` })),
    )
    .filter(({ first, next }) => precedences.reason(first, next) === undefined)
  lessons.precedences.push(...fresh)
  return fresh.length ? `Verification showed that ${listed(needy)} cannot land before ${listed(lacking)}.` : undefined
}

/** Plans a split and runs the check on every part, moving as few files as it can find until all pass. */
export async function planVerifiedSplit(request: PlanRequest, check: Check): Promise<VerifiedPlan> {
  const { store } = request
  const studied = await study(request)
  const { change } = studied
  const results = new Map<Oid, Promise<CheckResult>>()
  const checkOnce: Check = (tree, label) => remembered(results, tree, () => check(tree, label))
  const trial: Trial = async (edits, label) => checkOnce(await store.editTree(change.baseTree, edits), label)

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

  const lessons: Lessons = { precedences: [], unbridged: new Set() }
  const mends: string[] = []
  let arranged = await arrange(studied, lessons)
  const canBecomeOne = arranged.slots.length <= 2
  let failing = await firstFailure(arranged, trial)
  while (failing && !hasConflict && mends.length < MAX_MENDS) {
    const mend = await learn(arranged, failing.state, lessons, trial)
    const mended = mend && (await arrange(studied, lessons))
    // Putting everything back together always passes, and splits nothing.
    if (!mended || (mended.slots.length === 1 && !canBecomeOne)) break
    mends.push(mend)
    arranged = mended
    failing = await firstFailure(arranged, trial)
  }
  const plan = await conclude(studied, { ...arranged, warnings: [...arranged.warnings, ...mends] })
  return failing ? { plan, failure: { label: failing.state.slot.name, output: failing.output } } : { plan }
}

async function firstFailure(
  { states }: Arrangement,
  trial: Trial,
): Promise<{ state: State; output: string } | undefined> {
  for (const state of states) {
    const { passed, output } = await trial([...state.inherited, ...state.own], state.slot.name)
    if (!passed) return { state, output }
  }
  return undefined
}
