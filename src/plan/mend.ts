import { FailureText } from './checks/failure-text.js'
import { findLeads } from './checks/leads.js'
import { labelsOf, type Mend, placeOf } from './checks/lessons.js'
import { readSteps } from './history/cut.js'
import { learnOrder } from './history/lessons.js'
import { planSteps } from './history/plan-steps.js'
import { listed } from './listing.js'
import { piecesOf } from './partition/partition.js'
import { idOf, type Piece } from './pieces/piece.js'
import type { Lessons, Plan } from './plan.js'
import { arrange, type Arrangement, conclude, NO_LESSONS, type PlanRequest, type Study, study } from './planner.js'
import { infer, planSplit } from './split.js'

/** A part whose CI has failed. */
export interface Failure {
  /** What the user calls it. */
  label: string
  /** Its name in the plan or, for a joined part, those of its members. */
  parts: readonly string[]
  /** What the failed checks printed. */
  output: string
}

interface Mended {
  plan: Plan
  /** Sentences. */
  told: string[]
}

/** The pieces on a failed part's branch. */
interface Branch {
  own: Piece[]
  present: Set<Piece>
}

const LONGEST_CLUE = 60

/**
 * Plans a split again, so that each failed part has the pieces that its output points to. Unlike `planVerifiedSplit`
 * it runs nothing, so only the next run of CI can tell whether it was right. Missing where nothing was learnt.
 */
export async function planMendedSplit(request: PlanRequest, failures: readonly Failure[]): Promise<Mended | undefined> {
  const { studied, cut } = await readSteps(request)
  if (!cut) return mendInferred(studied, failures)
  // What a part of a divided step lacks is most likely in that step.
  const told: string[] = []
  const plan = await planSteps(cut, async (step) => {
    const own = await study(step)
    const within = failures.filter(({ parts }) => step.earlier?.some(({ name }) => parts.includes(name)))
    const mended = within.length ? await mendInferred(own, within) : undefined
    told.push(...(mended?.told ?? []))
    return mended?.plan ?? infer(own)
  })
  if (told.length) return { plan, told }

  let { lessons } = request
  for (const { parts, output } of failures) {
    const step = plan.parts.findLast(({ name }) => parts.includes(name))?.step
    const mend = learnOrder(cut, lessons, { step, output }, false)
    if (mend) told.push(mend.told)
    lessons = mend?.lessons ?? lessons
  }
  return told.length ? { plan: await planSplit({ ...request, lessons }), told } : undefined
}

async function mendInferred(studied: Study, failures: readonly Failure[]): Promise<Mended | undefined> {
  const failed = await arrange(studied, studied.request.lessons ?? NO_LESSONS)
  let arranged = failed
  const told: string[] = []
  for (const failure of failures) {
    const [branch, text] = [branchOf(failed, failure), new FailureText(failure.output)]
    const { lessons } = arranged
    const mend =
      orderByClues(failed, lessons, branch, text, failure) ??
      tieToEarlierMend(failed, lessons, branch, failure) ??
      dropStubs(failed, lessons, branch, text, failure)
    const mended = mend && (await arrange(studied, mend.lessons))
    // Putting everything back together always passes, and splits nothing.
    if (!mended || (mended.states.length === 1 && failed.states.length > 2)) continue
    told.push(mend.told)
    arranged = mended
  }
  if (layoutOf(arranged) === layoutOf(failed)) return undefined
  return { plan: await conclude(studied, arranged), told: [...told, ...describeMoves(failed, arranged)] }
}

function branchOf({ states }: Arrangement, { parts }: Failure): Branch {
  const failing = states.filter(({ slot }) => parts.includes(slot.name))
  const own = failing.flatMap(({ slot }) => piecesOf(slot))
  return { own, present: new Set([...own, ...failing.flatMap(({ needs }) => needs.flatMap(piecesOf))]) }
}

function withLinks(lessons: Lessons, firsts: readonly Piece[], nexts: readonly Piece[]): Lessons {
  const links = firsts.flatMap((first) => nexts.map((next) => ({ first: placeOf(first), next: placeOf(next) })))
  return { ...lessons, links: [...lessons.links, ...links] }
}

function orderByClues(
  { draft, links }: Arrangement,
  lessons: Lessons,
  { own, present }: Branch,
  text: FailureText,
  { label }: Failure,
): Mend | undefined {
  const leads = findLeads(
    text,
    draft.pieces.all.filter((piece) => !present.has(piece)),
  )
  if (leads.length === 0 || own.length === 0) return undefined
  const lacking = leads.map(({ piece }) => piece)
  // A test that the output names only shows the failure: what it tests may be the one in need.
  const named = findLeads(text, own).map(({ piece }) => piece)
  const tested = links.withEarlier(named.filter(({ file }) => file.isTest))
  const needy = named.length > 0 ? own.filter((piece) => named.includes(piece) || tested.has(piece)) : own
  const quoted = [...new Set(leads.flatMap(({ clues }) => [...clues.keys()]))].map(
    (clue) => `“${clue.slice(-LONGEST_CLUE)}”`,
  )
  return {
    lessons: withLinks(lessons, lacking, needy),
    told: `The CI of ${label} names ${listed(quoted)}, so the change to ${labelsOf(needy)} cannot land before that to ${labelsOf(lacking)}.`,
  }
}

/** Pieces that were put before others, and fail without them, need each other. */
function tieToEarlierMend(
  { draft, lessons: earlier }: Arrangement,
  lessons: Lessons,
  { own, present }: Branch,
  { label }: Failure,
): Mend | undefined {
  const pairs = earlier.links.flatMap(({ first, next }) => {
    const firsts = draft.pieces.at(first).filter((piece) => own.includes(piece))
    const nexts = draft.pieces.at(next).filter((piece) => !present.has(piece))
    return firsts.length > 0 && nexts.length > 0 ? { firsts, nexts } : []
  })
  if (pairs.length === 0) return undefined
  const [these, those] = [pairs.flatMap(({ firsts }) => firsts), pairs.flatMap(({ nexts }) => nexts)]
  return {
    lessons: pairs.reduce((sofar, { firsts, nexts }) => withLinks(sofar, nexts, firsts), lessons),
    told: `${label} fails with the change to ${labelsOf(these)} and without that to ${labelsOf(those)}, which needs it in turn, so they land together.`,
  }
}

/** The last resort, since a stack trace names every stub that a call goes through. */
function dropStubs(
  { draft }: Arrangement,
  lessons: Lessons,
  { own }: Branch,
  text: FailureText,
  { label }: Failure,
): Mend | undefined {
  const paths = draft.bridges.stubs
    .map(({ path }) => path)
    .filter((path) => text.nameOf(path) !== undefined && own.some(({ file }) => file.path === path))
    .filter((path) => !lessons.unbridged.includes(path))
  if (paths.length === 0) return undefined
  return {
    lessons: { ...lessons, unbridged: [...lessons.unbridged, ...paths] },
    told: `The CI of ${label} names the stub in ${listed(paths)}, so the split does without that.`,
  }
}

function layoutOf({ states }: Arrangement): string {
  const branches = states.map(({ slot, needs, own }) => [
    slot.name,
    needs.map(({ name }) => name).sort(),
    own.map(({ path, after }) => [path, after?.id]),
  ])
  return JSON.stringify(branches.map((branch) => JSON.stringify(branch)).sort())
}

/** What became of the parts: the pieces that each has gained, and the parts that it now waits for. */
function describeMoves(failed: Arrangement, mended: Arrangement): string[] {
  return mended.states.flatMap(({ slot }) => {
    const old = failed.states.find((state) => state.slot.name === slot.name)
    const had = new Set(old ? piecesOf(old.slot).map(idOf) : [])
    const gained = piecesOf(slot).filter((piece) => !had.has(idOf(piece)))
    const waits = slot.after.filter((name) => !old?.needs.some((need) => need.name === name))
    return [
      ...(gained.length > 0 ? [`${slot.name} now has the change to ${labelsOf(gained)}.`] : []),
      ...(waits.length > 0 && slot.kind !== 'remove-stubs' ? [`${slot.name} now waits for ${listed(waits)}.`] : []),
    ]
  })
}
