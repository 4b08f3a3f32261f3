import { remembered } from '../caches.js'
import type { Config } from '../config/config.js'
import type { Commit, Oid } from '../git/objects.js'
import { languageOf } from '../languages/index.js'
import type { Stub } from '../languages/language.js'
import type { ApiChange } from './bridges/api-change.js'
import { type BridgeChoice, chooseBridges } from './bridges/choose.js'
import { type ChangedFile, type ChangeRequest, readChange } from './changes/change.js'
import { listDoubts } from './checks/doubts.js'
import { insistOnExact } from './checks/exact.js'
import { findBreakages } from './checks/resolution.js'
import { type State, statesOf } from './checks/states.js'
import { type Draft, makeDraft } from './draft.js'
import { isVendored } from './changes/generated.js'
import { findLinks, type Linked } from './links/find-links.js'
import type { Link, Links } from './links/links.js'
import { findEffects } from './moves/effects.js'
import { findMoves } from './moves/moves.js'
import { linesIn } from './order/cluster-graph.js'
import { placePieces } from './order/placement.js'
import { assemblePart } from './parts/assemble.js'
import { mainPartOf } from './parts/main-part.js'
import { listMoves } from './parts/moved-code.js'
import { linesOfOriginal, linesToReview } from './parts/sizes.js'
import { findUntested } from './parts/untested.js'
import type { Piece } from './pieces/piece.js'
import type { EarlierPart, Lessons, Plan } from './plan.js'
import type { Analysis } from './stubs/demands.js'
import { mentionTerms } from './stubs/mentions.js'
import { findOldPlaces, type OldPlaces } from './stubs/old-places.js'
import { listStragglers } from './stubs/stragglers.js'

export interface PlanRequest extends ChangeRequest {
  config: Config
  /** The original's, for the part that holds the real change. */
  title?: string | undefined
  /** What the author wrote below that title. */
  description?: string | undefined
  /** The author's commits that change a piece. They are one signal of what belongs together, and a source of titles. */
  commitsOf?: ((piece: Piece) => readonly Pick<Commit, 'id' | 'message'>[]) | undefined
  /** A previous split of the same change, whose automatic groups keep their names and pieces. */
  earlier?: readonly EarlierPart[] | undefined
  /** That split was cut by whole files, and its parts are not to be divided now. */
  keepsEarlier?: boolean | undefined
  /** The base's tree with the parts of that split that have landed. The plan's parts start from there. */
  landed?: Oid | undefined
  /** What verifying that split showed. */
  lessons?: Lessons | undefined
}

/** What reading the change gives. It holds however the pieces are then arranged. */
export interface Study extends Analysis {
  request: PlanRequest
  old: OldPlaces
  warnings: readonly string[]
  /** By the files that go without a stub, the bridges, and what has landed. */
  drafts: Map<string, Promise<{ draft: Draft; linked: Linked }>>
  /** By the files that go without a stub. */
  bridgeChoices: Map<string, Promise<BridgeChoice>>
}

export interface Arrangement {
  draft: Draft
  links: Links
  lessons: Lessons
  overruled: Link[]
  states: State[]
  warnings: string[]
}

export const NO_LESSONS: Lessons = { links: [], unbridged: [] }

/** How often a part that turns out longer than its pieces is cut again. */
const MAX_TIGHTENINGS = 3

export async function study(request: PlanRequest): Promise<Study> {
  const warnings: string[] = []
  const change = await readChange(request, request.config.commits)
  const moves = await findMoves(change, request.config.moves, warnings)
  const analysis = { change, moves, effects: await findEffects(change, moves) }
  return {
    ...analysis,
    request,
    old: await findOldPlaces(analysis, request.base),
    warnings,
    drafts: new Map(),
    bridgeChoices: new Map(),
  }
}

function draftOf(
  studied: Study,
  { unbridged }: Lessons,
  bridged: readonly ApiChange[],
): Promise<{ draft: Draft; linked: Linked }> {
  const { base, landed, config } = studied.request
  const key = JSON.stringify([
    unbridged,
    landed,
    bridged.map(({ declarers, bridge }) => [declarers[0]?.next.path, bridge]),
  ])
  return remembered(studied.drafts, key, async () => {
    const draft = await makeDraft(studied, studied.old, {
      base,
      landed,
      forwarding: config.stubs,
      bridged,
      unbridged: new Set(unbridged),
    })
    return { draft, linked: await findLinks(draft) }
  })
}

/** The trials leave out what has landed and how it was grouped before, so that each new plan comes to the same choice. */
function bridgeChoiceOf(studied: Study, lessons: Lessons): Promise<BridgeChoice> {
  const { config } = studied.request
  const afresh = { ...studied, request: { ...studied.request, landed: undefined } }
  return remembered(studied.bridgeChoices, lessons.unbridged.join('\0'), () =>
    chooseBridges(studied, lessons.unbridged, async (bridged) => {
      const { draft, linked } = await draftOf(afresh, lessons, bridged)
      const request = { config, earlier: [], keepsEarlier: false }
      const { slots } = await placePieces(draft, { ...linked, links: linked.links.copy() }, request, [])
      return { draft, clusters: slots.flatMap(({ clusters }) => clusters) }
    }),
  )
}

async function arrangeOnce(
  studied: Study,
  lessons: Lessons,
  remedies: readonly Link[],
  maxLines: number,
): Promise<Arrangement> {
  const { config, earlier = [], keepsEarlier = false } = studied.request
  const { draft, linked } = await draftOf(studied, lessons, (await bridgeChoiceOf(studied, lessons)).bridged)
  const links = linked.links.copy()
  for (const { first, next, ...why } of remedies) links.order(first, next, why)
  for (const { first, next } of lessons.links) {
    const reason = `verification fails with the change to ${next.path} but not that to ${first.path}`
    links.order(draft.pieces.at(first), draft.pieces.at(next), { reason })
  }
  const warnings = [...studied.warnings, ...draft.bridges.notes]
  const request = { config: { ...config, maxLines }, earlier, keepsEarlier }
  const { slots, overruled } = await placePieces(draft, { ...linked, links }, request, warnings)
  return { draft, links, lessons, overruled, states: await statesOf(draft, slots), warnings }
}

/** A diff can be longer than its pieces add up to. By how many lines that takes a part over the limit. */
async function overshootOf({ draft, states }: Arrangement, aim: number, maxLines: number): Promise<number> {
  const fitting = states.filter(({ slot }) => slot.kind !== 'remove-stubs' && linesIn(slot.clusters) <= aim)
  const divided = fitting.filter(({ own }) => own.some(({ path }) => draft.pieces.divided.has(path)))
  const overshoots = await Promise.all(
    divided.map(async (state) => {
      const lines = await linesToReview(draft, state)
      return lines > maxLines ? aim - linesIn(state.slot.clusters) + Math.min(lines - maxLines, maxLines / 10) : 0
    }),
  )
  return Math.max(0, ...overshoots.filter((overshoot) => overshoot < maxLines / 3))
}

async function arrangeToFit(studied: Study, lessons: Lessons, remedies: readonly Link[]): Promise<Arrangement> {
  const { maxLines } = studied.request.config
  for (let [aim, round] = [maxLines, 0]; ; round++) {
    const arranged = await arrangeOnce(studied, lessons, remedies, aim)
    const overshoot = round < MAX_TIGHTENINGS ? await overshootOf(arranged, aim, maxLines) : 0
    if (!overshoot) return arranged
    aim = Math.max(1, Math.floor(aim - overshoot))
  }
}

/** Places every piece, checks that imports resolve on each branch, and mends once what does not. */
export async function arrange(studied: Study, lessons: Lessons): Promise<Arrangement> {
  let arranged = await arrangeToFit(studied, lessons, [])
  let breakages = await findBreakages(arranged.draft, arranged.states)
  if (breakages.length) {
    const mended = await arrangeToFit(
      studied,
      lessons,
      breakages.flatMap(({ remedies }) => remedies),
    )
    const remaining = await findBreakages(mended.draft, mended.states)
    if (remaining.length < breakages.length) [arranged, breakages] = [mended, remaining]
  }
  return { ...arranged, warnings: [...arranged.warnings, ...breakages.map(({ warning }) => warning)] }
}

/** The files that stand in for a stub by staying as they were until the last part. */
function keptFilesOf({ draft, states }: Arrangement): string[] {
  const last = states.find(({ slot }) => slot.kind === 'remove-stubs')?.own.map(({ path }) => path) ?? []
  return last.filter((path) => draft.bridges.keptFiles.has(path))
}

export async function conclude(studied: Study, arranged: Arrangement): Promise<Plan> {
  const { request, change } = studied
  const { draft, states, links, overruled, lessons } = arranged
  const { bridges, old } = draft
  const { maxLines, labels } = request.config
  const moves = await listMoves(draft)
  const untested = await findUntested(change.after, request.base, change.files.keys())
  const { obstructed } = await bridgeChoiceOf(studied, lessons)
  const { title, earlier = [] } = request
  const slots = states.map(({ slot }) => slot)
  const facts = {
    states,
    main: { slot: title ? mainPartOf(draft, slots, title, earlier) : undefined, title },
    obstructed,
    links,
    overruled,
    maxLines,
    moves,
    untested,
    labels,
  }
  const keptFiles = keptFilesOf(arranged)
  const standIns = keptFiles.filter((path) => change.files.get(path)?.before?.outline)
  const stubs: Stub[] = [...bridges.stubs, ...standIns.map((path) => ({ path, whole: true, forwards: [], kept: [] }))]
  const stubbed = bridges.interim.with(standIns.map((path) => ({ path, after: change.before.entry(path) })))
  // A changed file can straggle too, if the original left one of its imports or mentions as it was.
  const terms = mentionTerms(stubs)
  const isUnported = ({ path, after }: ChangedFile): boolean =>
    after !== undefined &&
    !bridges.edits.has(path) &&
    (after.uses.some((use) => use.path === undefined || bridges.edits.has(use.path)) ||
      terms.some((term) => after.text?.includes(term)))
  const unported = [...change.files.values()].filter(isUnported).map(({ path }) => path)
  const found = await listStragglers(
    stubbed,
    stubs,
    stubs.length
      ? [...new Set([...old.outsiders, ...unported, ...bridges.apiChanges.flatMap(({ users }) => users)])]
      : [],
  )
  const isPublished = await Promise.all(
    stubs.map(
      async (stub) => !isVendored(stub.path, stubbed) && languageOf(stub.path)?.stubs?.isPublished(stub, stubbed),
    ),
  )

  const plan: Plan = {
    base: request.base,
    head: request.head,
    mergeBase: change.mergeBase,
    tree: change.mergedTree,
    lines: await linesOfOriginal(draft),
    parts: await Promise.all(states.map((state) => assemblePart(draft, state, facts))),
    moves: moves.map(({ from, to }) => ({ from, to })),
    stubs,
    stragglers: found.filter(({ advice }) => !advice),
    mentions: found.filter(({ advice }) => advice),
    published: stubs.filter((_, index) => isPublished[index]).map(({ path }) => path),
    warnings: [...arranged.warnings, ...(await listDoubts(draft, keptFiles))],
    ...((lessons.links.length || lessons.unbridged.length) && { lessons }),
  }
  await insistOnExact(request.store, draft.start, plan)
  return plan
}
