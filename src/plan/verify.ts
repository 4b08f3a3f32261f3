import { reach, remembered } from '../collections.js'
import type { Edit, Oid } from '../git/objects.js'
import type { Place } from '../languages/language.js'
import { Refusal } from '../refusal.js'
import type { State } from './checks/states.js'
import { labelOf } from './links/links.js'
import { listed } from './listing.js'
import { piecesOf } from './order/placement.js'
import { pathsOf, type Piece } from './pieces/piece.js'
import type { Lessons, Plan } from './plan.js'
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

type Trial = (start: Oid, edits: readonly Edit[], label: string) => Promise<CheckResult>

/** What a failure has shown, and the sentence that tells the user. */
interface Mend {
  lessons: Lessons
  told: string
}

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

const placeOf = ({ file, name }: Piece): Place => ({ path: file.path, ...(name !== undefined && { name }) })
const labelsOf = (pieces: readonly Piece[]): string => listed([...new Set(pieces.map(labelOf))])

/** Learns why a state fails. Missing where nothing new can be learnt. */
async function learn(
  { draft, links, lessons, states }: Arrangement,
  state: State,
  trial: Trial,
): Promise<Mend | undefined> {
  const { pieces, finishing, start } = draft
  const [own, inherited] = [piecesOf(state.slot), state.needs.flatMap(piecesOf)]
  const landed = new Set([...inherited, ...own])
  const label = `${state.slot.name}, searching for what it lacks`
  const passes = async (present: Iterable<Piece>, finished: readonly Edit[] = []): Promise<boolean> =>
    (await trial(start, [...(await pieces.edits([...new Set(present)])), ...finished], label)).passed
  const withLanded = (chosen: readonly Piece[]): Piece[] => [...landed, ...links.withEarlier(chosen, landed)]
  const last = new Set(states.filter(({ slot }) => slot.kind === 'remove-stubs').flatMap(({ slot }) => piecesOf(slot)))
  const later = pieces.all
    .filter((piece) => !landed.has(piece))
    .sort((a, b) => Number(a.action === 'ports') - Number(b.action === 'ports'))
  const grouped = later.filter((piece) => !last.has(piece))

  let candidates = grouped
  if (!grouped.length || !(await passes(withLanded(grouped)))) {
    // Not even every group helps, so a stub or a kept file is at fault.
    const culprits = await fewest(
      [...new Set([...pathsOf([...last]), ...finishing.map(({ path }) => path)])],
      (paths) =>
        passes(
          withLanded([...grouped, ...paths.flatMap((path) => pieces.in(path))]),
          finishing.filter(({ path }) => paths.includes(path)),
        ),
    )
    const fresh = culprits.filter((path) => !lessons.unbridged.includes(path))
    const told = `Verification failed while ${listed(fresh)} waited for the last part, so it does not.`
    if (fresh.length) return { lessons: { ...lessons, unbridged: [...lessons.unbridged, ...fresh] }, told }
    candidates = later
  }

  const lacking = await fewest(candidates, (chosen) => passes(withLanded(chosen)))
  const needy = await fewest(own, (chosen) => {
    const undone = reach(chosen, (piece) => links.after(piece).filter((next) => own.includes(next)))
    return passes([...inherited, ...own.filter((piece) => !undone.has(piece))])
  })
  const fresh = lacking.flatMap((first) =>
    needy
      .filter((next) => !links.before(next).includes(first))
      .map((next) => ({ first: placeOf(first), next: placeOf(next) })),
  )
  const told = `Verification showed that ${labelsOf(needy)} cannot land before ${labelsOf(lacking)}.`
  return fresh.length ? { lessons: { ...lessons, links: [...lessons.links, ...fresh] }, told } : undefined
}

/** Plans a split and runs the check on every part, moving as few pieces as it can find until all pass. */
export async function planVerifiedSplit(request: PlanRequest, check: Check): Promise<VerifiedPlan> {
  const { store } = request
  const studied = await study(request)
  const { change } = studied
  const results = new Map<Oid, Promise<CheckResult>>()
  const checkOnce: Check = (tree, label) => remembered(results, tree, () => check(tree, label))
  const trial: Trial = async (start, edits, label) => checkOnce(await store.editTree(start, edits), label)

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
  let failing = await firstFailure(arranged, trial)
  while (failing && !hasConflict && mends.length < MAX_MENDS) {
    const mend = await learn(arranged, failing.state, trial)
    const mended = mend && (await arrange(studied, mend.lessons))
    // Putting everything back together always passes, and splits nothing.
    if (!mended || (mended.states.length === 1 && !canBecomeOne)) break
    mends.push(mend.told)
    arranged = mended
    failing = await firstFailure(arranged, trial)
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
  trial: Trial,
): Promise<{ state: State; output: string } | undefined> {
  for (const state of states.filter(({ isHeld }) => !isHeld)) {
    const { passed, output } = await trial(draft.start, [...state.inherited, ...state.own], state.slot.name)
    if (!passed) return { state, output }
  }
  return undefined
}
