import { groupBy } from '../../collections.js'
import type { GroupConfig } from '../../config/config.js'
import { PartNames } from '../../config/names.js'
import { readCodeowners } from '../changes/codeowners.js'
import { insistOnExact } from '../checks/exact.js'
import { contentsOf } from '../parts/contents.js'
import { guideTo } from '../parts/guide.js'

import { listMoves } from '../parts/moved-code.js'
import { findUntested } from '../parts/untested.js'
import { idOf, type Piece } from '../pieces/piece.js'
import { inLandingOrder } from '../partition/order.js'
import type { EarlierPart, Plan, PlannedPart } from '../plan.js'
import { describeOriginal, type PlanRequest } from '../planner.js'
import { mergeLessons } from '../proof/lessons.js'
import { findMissedFiles } from './boundaries.js'
import { type Cut, type Progress, progressOf } from './cut.js'
import { partsOfStep, requestForStep } from './divide.js'
import { findByKey } from './keys.js'
import { groupsOf } from './pinned-commits.js'
import { fits, type Size, sizeOf } from './sizes.js'
import type { Step } from './steps.js'
import { tell, type Telling } from './telling.js'

/** Plans a step that is too large to be one part. */
export type Divider = (request: PlanRequest) => Promise<Plan>

interface Stage extends Progress {
  telling: Telling
  size: Size
  /** Its parts in the split that is under way. */
  earlier: EarlierPart[]
  /** The one that names it, or those that divide it. */
  groups: GroupConfig[]
}

/** Whether a step needs a plan of its own: to be smaller, to get a title or stubs, or to keep the parts that it has. */
function needsDividing(
  { studied }: Cut,
  { step, telling, size, earlier, left, groups }: Stage,
  missed: ReadonlySet<string>,
): boolean {
  const { config } = studied.request
  if (groups[0]) return !!groups[0].within && left.length > 0
  const wasDivided = [...groupBy(earlier, (part) => part.step).values()].some(({ length }) => length > 1)
  if (earlier.some(({ kind }) => kind === 'remove-stubs')) return true
  if (!left.length || (config.history === 'keep' && telling.title)) return false
  if (wasDivided && earlier.some(({ isSettled }) => !isSettled)) return true
  if (earlier.length && telling.title) return !fits(size, config)
  const paths = new Set(step.edits.map(({ path }) => path))
  const isMove = step.reasons.length > 0 && studied.old.places.some(({ file }) => paths.has(file.path))
  return !telling.title || !fits(size, config) || isMove || [...missed].some((path) => paths.has(path))
}

/** Gives a step that is one part. */
async function partMaker(cut: Cut, names: PartNames): Promise<(stage: Stage) => PlannedPart> {
  const { change, request } = cut.studied
  const [ownersOf, untested] = await Promise.all([
    readCodeowners(change.before),
    findUntested(change.after, request.base, change.files.keys()),
  ])
  const isConflict = (path: string): boolean => change.files.get(path)?.conflict ?? false
  const writers = cut.graph.writers()
  return ({ step, telling, size, earlier, left, groups: [group] }) => {
    const { key, origins, notes } = telling
    const [title, body] = [group?.title ?? telling.title ?? group?.name ?? '', group?.body ?? telling.body]
    const files = left.map(({ path }) => path)
    const isOwn = (commit: number): boolean => step.commits.includes(commit)
    const own = files
      .flatMap((path) => cut.draft.pieces.in(path))
      .filter((piece) => cut.history.commitsOf(piece).some(isOwn))
    const pieces = own.filter(({ file }) => !writers.get(file.path)?.every(isOwn)).map(idOf)
    // What one step adds or removes, the others only change.
    const asInStep = (piece: Piece): Piece =>
      isOwn(cut.history.commitsOf(piece).at(piece.action === 'removes' ? -1 : 0) ?? NaN)
        ? piece
        : { ...piece, action: 'edits' }
    const owners = files.flatMap((path) => ownersOf?.(path) ?? []).filter((owner) => owner.startsWith('@'))
    const known = earlier.find(({ isSettled }) => !isSettled) ?? earlier.at(-1)
    const edits = left.filter(({ path }) => !isConflict(path))
    return {
      name: group?.name ?? (known?.kind === 'group' ? known.name : names.take([...telling.names, 'step'])),
      kind: 'group',
      title,
      body: body ?? (contentsOf(own.map(asInStep)) || undefined),
      step: key,
      after: [],
      commits: [{ subject: title, body, origins: origins.map(({ id }) => id), edits }],
      files,
      ...(pieces.length && { pieces: pieces.sort() }),
      lines: size.lines,
      reviewers: group?.reviewers ?? [...new Set(owners)].sort().map((owner) => owner.slice(1)),
      labels: [...new Set([...request.config.labels, ...(group?.labels ?? [])])],
      conflicts: files.filter(isConflict),
      notes,
      guide: { ...guideTo(own), cautions: [] },
      untested: files.filter((path) => untested.has(path)),
      movedCode: [],
    }
  }
}

/** The parts of all steps in one order, with `remove-stubs` after all that stands before it. */
function chained(parts: readonly PlannedPart[], isStack: boolean): PlannedPart[] {
  const withEnd = parts.map((part, at) =>
    part.kind === 'remove-stubs' ? { ...part, after: parts.slice(0, at).map(({ name }) => name) } : part,
  )
  return inLandingOrder(withEnd, isStack)
}

/** A part for each step, or several for one that needs dividing. */
export async function planSteps(cut: Cut, divide: Divider): Promise<Plan> {
  const { studied, draft, history } = cut
  const { request, change } = studied
  const { store, config, earlier = [] } = request
  const stages = await Promise.all(
    progressOf(cut).map(async (progress): Promise<Stage> => {
      const isOwn = ({ step }: EarlierPart): boolean =>
        progress.step.commits.includes(findByKey(history.commits, step) ?? NaN)
      return {
        ...progress,
        telling: tell(history, progress.step),
        size: await sizeOf(change, progress.left),
        earlier: earlier.filter(isOwn),
        groups: groupsOf(progress.step, config, history),
      }
    }),
  )
  const names = new PartNames()
  for (const { name } of [...config.groups, ...earlier]) names.take([name])
  const [missed, asPart] = await Promise.all([findMissedFiles(studied), partMaker(cut, names)])
  const divided = stages.filter((stage) => needsDividing(cut, stage, missed))

  const partsOf = new Map<Step, PlannedPart[]>()
  const plans: Plan[] = []
  let stubbed: Plan | undefined
  // Each divided step has one part, and its share of those that no step has.
  let spare = (config.parts ?? config.maxParts) - stages.length
  for (const [at, stage] of stages.entries()) {
    const { step, telling, size, left } = stage
    let own: PlannedPart[]
    if (divided.includes(stage)) {
      const rest = divided.slice(divided.indexOf(stage)).reduce((sum, other) => sum + other.size.lines + 1, 0)
      const room = 1 + Math.max(stage.groups.length, Math.floor((spare * (size.lines + 1)) / rest))
      const plan = await divide(await requestForStep(cut, stage, telling, stage.earlier, room))
      // The stubs can wait for the end only if no later step changes their files.
      const removal = plan.parts.find(({ kind }) => kind === 'remove-stubs')
      const later = new Set(stages.slice(at + 1).flatMap((other) => other.left.map(({ path }) => path)))
      const wasOthers = earlier.some((part) => part.kind === 'remove-stubs' && !stage.earlier.includes(part))
      if ((removal ?? plan.stubs[0]) && !wasOthers && !removal?.files.some((path) => later.has(path))) stubbed ??= plan
      own = partsOfStep(plan, telling, stage.earlier, names, stubbed === plan, stage.groups)
      plans.push(plan)
      spare -= Math.max(0, own.length - 1)
    } else {
      own = left.length ? [asPart(stage)] : []
    }
    const needs = [...step.needs]
      .flatMap((other) => partsOf.get(other) ?? [])
      .filter(({ kind }) => kind !== 'remove-stubs')
    const commits = step.commits.flatMap((commit) => history.commits[commit]?.id ?? [])
    partsOf.set(
      step,
      own.map((part) => ({
        ...part,
        after: [...needs.map(({ name }) => name), ...part.after],
        recipe:
          own.length > 1
            ? part.recipe && { ...part.recipe, within: commits }
            : { title: part.title, body: divided.includes(stage) ? part.body : part.commits[0]?.body, commits },
      })),
    )
  }

  const isLast = ({ kind }: PlannedPart): number => Number(kind === 'remove-stubs')
  const plan: Plan = {
    ...(await describeOriginal(studied, draft)),

    parts: chained(
      [...partsOf.values()].flat().sort((a, b) => isLast(a) - isLast(b)),
      config.layout === 'stack',
    ),
    moves: stubbed?.moves ?? (await listMoves(draft)).map(({ from, to }) => ({ from, to })),
    stubs: stubbed?.stubs ?? [],
    stragglers: stubbed?.stragglers ?? [],
    mentions: stubbed?.mentions ?? [],
    published: stubbed?.published ?? [],
    warnings: [...new Set([...studied.warnings, ...plans.flatMap(({ warnings }) => warnings)])],
    lessons: mergeLessons([request.lessons, ...plans.map(({ lessons }) => lessons)]),
  }
  const landed = [...history.landed].map(([path, { entry }]) => ({ path, after: entry }))
  await insistOnExact(store, await store.editTree(change.baseTree, landed), plan)
  return plan
}
