import type { Oid } from '../../git/objects.js'
import type { Plan } from '../plan.js'
import type { PlanRequest } from '../planner.js'
import { type Branch, type Layout, layOut } from './layout.js'
import { type Judge, Learner, type Verdict } from './learner.js'
import { heirsOf } from './outcome.js'
import { Red } from './red.js'

/** A part whose CI has failed. */
export interface Failure {
  /** Its name in the plan or, for a joined part, those of its members. */
  parts: readonly string[]
  /** What the failed checks printed. */
  output: string
  /** Whether to guess where the output has no clue. */
  mayGuess?: boolean | undefined
  /** An earlier mend of this part did not cure it. */
  isRepeat?: boolean | undefined
}

/** What CI has said of a split, and what a mend must respect. Parts go by their names in the plan. */
export interface CiReport {
  failures: readonly Failure[]
  passed?: readonly string[] | undefined
  /** The red parts that are not among the failures, such as those that stand on one. */
  failed?: readonly string[] | undefined
  /** The parts whose own change must stay as it is. */
  fixed?: readonly string[] | undefined
  /** The most branches that may move. */
  mostMoved?: number | undefined
  /** Whether a split of two parts may become one. */
  mayBecomeOne?: boolean | undefined
}

/** What became of one failure. */
export type Answer =
  /** `parts` have what the red part had. */
  | { is: 'mended'; told: string; parts: string[] }
  /** The mend of another part bears on it, so CI must speak first. */
  | { is: 'overtaken' }
  | { is: 'no-clue' }
  /** Its branch has the whole change. */
  | { is: 'lacks-nothing' }
  | { is: 'no-mend' }

export interface MendedPlan {
  plan: Plan
  /** One for each failure. */
  answers: Answer[]
  /** How many branches move. */
  moved: number
}

const named = ({ branches }: Layout, names: readonly string[]): Branch[] =>
  branches.filter(({ part }) => names.includes(part.name))

/** Plans a split again from what CI has said. It runs nothing, so only the next run of CI can tell whether it was right. */
export async function planMendedSplit(request: PlanRequest, report: CiReport): Promise<MendedPlan> {
  const { failures, passed = [], failed = [], fixed = [], mostMoved = Infinity } = report
  const first = await layOut(request)
  const verdicts = new Map<Oid, Verdict>()
  for (const { tree } of named(first, passed)) verdicts.set(tree, { passed: true, output: '' })
  for (const { parts, output } of [...failed.map((name) => ({ parts: [name], output: '' })), ...failures])
    for (const { tree } of named(first, parts).slice(-1)) verdicts.set(tree, { passed: false, output })
  const leastParts = report.mayBecomeOne && first.branches.length <= 2 ? 1 : 2
  const judge: Judge = {
    known: (tree) => verdicts.get(tree),
    allows: (layout) =>
      layout.branches.length >= leastParts &&
      countMoved(first, layout) <= mostMoved &&
      fixed.every((name) => changeOf(named(first, [name])) === changeOf(named(layout, [name]))),
  }

  let layout = first
  const answer = async ({ parts, output, mayGuess, isRepeat = false }: Failure): Promise<Answer> => {
    const branches = named(layout, parts)
    const last = branches.at(-1)
    if (!last || verdicts.get(last.tree)?.passed !== false) return { is: layout === first ? 'no-mend' : 'overtaken' }
    const red = new Red(layout, branches, output)
    if (red.absent.length === 0) return { is: 'lacks-nothing' }
    const learner = new Learner(red, judge)
    let mend = await learner.fromText()
    if (!mend && !mayGuess) return { is: 'no-clue' }
    // A guess is better for the verdicts on all that stands on the part.
    const isEarly = layout !== first && red.absent.some(({ needs, tree }) => needs.has(last) && !verdicts.has(tree))
    if (!mend && isEarly) return { is: 'overtaken' }
    mend ??= await learner.byGuess(isRepeat)
    if (!mend) return { is: 'no-mend' }
    layout = mend.layout
    return { is: 'mended', told: mend.told, parts: heirsOf(red, layout).map(({ part }) => part.name) }
  }
  const answers: Answer[] = []
  for (const failure of failures) answers.push(await answer(failure))
  return { plan: layout.plan, answers, moved: countMoved(first, layout) }
}

function changeOf(branches: readonly Branch[]): string {
  const edits = branches.flatMap(({ part }) => part.commits.flatMap((commit) => commit.edits))
  return JSON.stringify(edits.map(({ path, before, after }) => [path, before, after]))
}

/** A branch moves where it is new or different, or stands on one that moves. */
function countMoved(old: Layout, revised: Layout): number {
  const isNew = (branch: Branch): boolean => {
    const [known] = named(old, [branch.part.name])
    return known?.tree !== branch.tree || changeOf([known]) !== changeOf([branch])
  }
  const changed = new Set(revised.branches.filter(isNew))
  return revised.branches.filter((branch) => [branch, ...branch.needs].some((other) => changed.has(other))).length
}
