import type { Config } from '../config/config.js'
import { languageOf } from '../languages/index.js'
import type { Stub } from '../languages/language.js'
import { type ChangeRequest, readChange } from './changes/change.js'
import { listDoubts } from './checks/doubts.js'
import { insistOnExact } from './checks/exact.js'
import { findBreakages } from './checks/resolution.js'
import { type State, statesOf } from './checks/states.js'
import type { GroupRequest } from './groups/index.js'
import { findEffects } from './moves/effects.js'
import { findMoves } from './moves/moves.js'
import type { Draft, Lessons } from './order/draft.js'
import { findOrder, type Order } from './order/find-order.js'
import { placeFiles, type Slot } from './order/placement.js'
import { assemblePart } from './parts/assemble.js'
import { listMoves } from './parts/moved-code.js'
import { countLinesToReview } from './parts/sizes.js'
import { findUntested } from './parts/untested.js'
import type { Plan } from './plan.js'
import { buildBridges } from './stubs/bridges.js'
import type { Analysis } from './stubs/demands.js'
import { findOldPlaces, type OldPlaces } from './stubs/old-places.js'
import { listStragglers } from './stubs/stragglers.js'

export interface PlanRequest extends ChangeRequest {
  config: Config
  /** A previous split of the same change, whose automatic groups keep their names and files. */
  earlier?: GroupRequest['earlier']
}

/** What reading the change gives. It holds however the files are then arranged. */
export interface Study extends Analysis {
  request: PlanRequest
  old: OldPlaces
  lines: ReadonlyMap<string, number>
  warnings: readonly string[]
}

export interface Arrangement {
  draft: Draft
  order: Order
  slots: Slot[]
  states: State[]
  warnings: string[]
}

export async function study(request: PlanRequest): Promise<Study> {
  const warnings: string[] = []
  const change = await readChange(request, request.config.commits)
  const moves = await findMoves(change, request.config.moves, warnings)
  const analysis = { change, moves, effects: await findEffects(change, moves) }
  const old = await findOldPlaces(analysis, request.base)
  return { ...analysis, request, old, lines: await countLinesToReview(change, moves), warnings }
}

async function arrangeOnce(studied: Study, lessons: Lessons): Promise<Arrangement> {
  const { change, moves, effects, old, lines, request } = studied
  const bridges = await buildBridges(studied, old, request.config.stubs, lessons.unbridged)
  const draft = { change, moves, effects, old, bridges, lessons }
  const order = await findOrder(draft)
  const warnings = [...studied.warnings, ...bridges.notes]
  const slots = await placeFiles(draft, order, { config: request.config, earlier: request.earlier, lines }, warnings)
  return { draft, order, slots, states: statesOf(draft, slots), warnings }
}

/** Places every file, checks that imports resolve on each branch, and mends once what does not. */
export async function arrange(studied: Study, lessons: Lessons): Promise<Arrangement> {
  let arranged = await arrangeOnce(studied, lessons)
  let breakages = await findBreakages(arranged.draft, arranged.states)
  if (breakages.length) {
    const precedences = [...lessons.precedences, ...breakages.flatMap(({ remedies }) => remedies)]
    const mended = await arrangeOnce(studied, { ...lessons, precedences })
    const remaining = await findBreakages(mended.draft, mended.states)
    if (remaining.length < breakages.length) [arranged, breakages] = [mended, remaining]
  }
  return { ...arranged, warnings: [...arranged.warnings, ...breakages.map(({ warning }) => warning)] }
}

/** The stubs, and the files that stand in for one by staying as they were. */
function oldPlacesOf({ draft, slots }: Arrangement): Stub[] {
  const last = slots.find(({ kind }) => kind === 'remove-stubs')?.paths ?? []
  const kept = last.filter((path) => draft.bridges.keptFiles.has(path) && draft.change.files.get(path)?.before?.outline)
  return [...draft.bridges.stubs, ...kept.map((path) => ({ path, whole: true, forwards: [], kept: [] }))]
}

export async function conclude({ request, lines }: Study, arranged: Arrangement): Promise<Plan> {
  const { draft, slots } = arranged
  const { change, bridges, old } = draft
  const moves = await listMoves(draft)
  const untested = await findUntested(change.after, request.base, change.files.keys())
  const facts = { precedences: arranged.order.precedences, lines, moves, untested, labels: request.config.labels }
  const stubs = oldPlacesOf(arranged)
  const stubbed = bridges.interim.with(
    stubs
      .filter(({ path }) => !bridges.edits.has(path))
      .map(({ path }) => ({ path, after: change.before.entry(path) })),
  )
  // A changed file can straggle too, if the original left one of its imports as it was.
  const isUnported = (path: string): boolean =>
    change.files.get(path)?.after?.uses.some((use) => use.path === undefined || bridges.edits.has(use.path)) ?? false
  const candidates = stubs.length ? [...old.outsiders, ...[...change.files.keys()].filter(isUnported)] : []
  const isPublished = await Promise.all(
    stubs.map(async (stub) => languageOf(stub.path)?.stubs?.isPublished(stub, stubbed)),
  )

  const plan: Plan = {
    base: request.base,
    head: request.head,
    mergeBase: change.mergeBase,
    tree: change.mergedTree,
    parts: await Promise.all(slots.map((slot) => assemblePart(draft, slot, facts))),
    moves: moves.map(({ from, to }) => ({ from, to })),
    stubs,
    stragglers: await listStragglers(stubbed, stubs, candidates),
    published: stubs.filter((_, index) => isPublished[index]).map(({ path }) => path),
    warnings: [...arranged.warnings, ...(await listDoubts(draft))],
  }
  await insistOnExact(request.store, change.baseTree, plan)
  return plan
}

/** Works out the parts of a change. Reads from the store, adds stubs to it in memory, and writes nothing. */
export async function planSplit(request: PlanRequest): Promise<Plan> {
  const studied = await study(request)
  return conclude(studied, await arrange(studied, { precedences: [], unbridged: new Set() }))
}
