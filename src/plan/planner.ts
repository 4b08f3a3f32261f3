import { remembered } from '../caches.js'
import type { Config } from '../config/config.js'
import type { Oid } from '../git/objects.js'
import { languageOf } from '../languages/index.js'
import type { Place, Stub } from '../languages/language.js'
import type { ApiChange } from './bridges/api-change.js'
import { type BridgeChoice, chooseBridges } from './bridges/choose.js'
import { type ChangedFile, type ChangeRequest, readChange } from './changes/change.js'
import { listDoubts } from './checks/doubts.js'
import { insistOnExact } from './checks/exact.js'
import { findBreakages, type Remedy } from './checks/resolution.js'
import { type State, statesOf } from './checks/states.js'
import { type Draft, makeDraft } from './draft.js'
import { isVendored } from './changes/generated.js'
import { findLinks, type Linked } from './links/find-links.js'
import type { Link } from './links/links.js'
import { findEffects } from './moves/effects.js'
import { findMoves } from './moves/moves.js'
import { findClaims } from './partition/claims.js'
import { partition, unitsOf } from './partition/partition.js'
import { choosesStaging, type Trial } from './staging.js'
import { assemblePart } from './parts/assemble.js'
import type { AuthorWords } from './parts/captions.js'
import { explainBentWishes } from './parts/notes.js'
import { nameParts } from './parts/slots.js'
import { listMoves } from './parts/moved-code.js'
import { linesOfOriginal } from './parts/sizes.js'
import { findUntested } from './parts/untested.js'
import type { Piece } from './pieces/piece.js'
import type { EarlierPart, Lessons, Plan, StoredPin } from './plan.js'
import { applyLessons, asPlaces, mergeLessons } from './proof/lessons.js'
import type { Analysis } from './stubs/demands.js'
import { mentionTerms } from './stubs/mentions.js'
import { findOldPlaces, type OldPlaces } from './stubs/old-places.js'
import { listStragglers } from './stubs/stragglers.js'

export interface PlanRequest extends ChangeRequest, AuthorWords {
  config: Config
  /** A previous split of the same change, whose automatic groups keep their names and pieces. */
  earlier?: readonly EarlierPart[] | undefined
  /** The base's tree with the parts of that split that have landed. The plan's parts start from there. */
  landed?: Oid | undefined
  /** What verifying that split showed. */
  lessons?: Lessons | undefined
  /** The pieces between which likely links are set aside, for a check to try the cut. */
  doubted?: readonly Place[] | undefined
  /** The pins that are stored with that split, the oldest first. */
  pins?: readonly StoredPin[] | undefined
}

/** What reading the change gives. It holds however the pieces are then arranged. */
export interface Study extends Analysis {
  request: PlanRequest
  old: OldPlaces
  warnings: readonly string[]
  /** By the files that go without a stub, the bridges, and what has landed. */
  drafts: Map<string, Promise<{ draft: Draft; linked: Linked }>>
  /** By the files that go without a stub. */
  stubbings: Map<string, Promise<Stubbing & BridgeChoice>>
}

export interface Arrangement extends Linked {
  draft: Draft
  lessons: Lessons
  /** The pieces that are in the foundation for their own sake. */
  core: ReadonlySet<Piece>
  /** The possible links that the order goes against. */
  unmet: Link[]
  states: State[]
  /** The stored pins that still name something. */
  pins: StoredPin[]
  warnings: string[]
}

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
    stubbings: new Map(),
  }
}

/** Which stubs a draft has. */
interface Stubbing {
  isStaged: boolean
  bridged: readonly ApiChange[]
}

function draftOf(
  studied: Study,
  lessons: Lessons,
  { isStaged, bridged }: Stubbing,
): Promise<{ draft: Draft; linked: Linked }> {
  const { base, landed, config } = studied.request
  const bridges = bridged.map(({ declarers, bridge }) => [declarers[0]?.next.path, bridge])
  return remembered(studied.drafts, JSON.stringify([lessons.unbridged, landed, isStaged, bridges]), async () => {
    // A file that cannot be read may have callers that nothing shows, so it is kept even where other moves are not staged.
    const read = [...studied.change.files.values()].filter(({ before }) => before?.outline && !before.outline.unsure)
    const unbridged = new Set([...lessons.unbridged, ...(isStaged ? [] : read.map(({ path }) => path))])
    const request = { base, landed, forwarding: config.stubs, bridged, unbridged, isStaged }
    const draft = await makeDraft(studied, studied.old, request)
    return { draft, linked: await findLinks(draft) }
  })
}

/** The trials leave out what has landed, so that each new plan comes to the same choice. */
function stubbingOf(studied: Study, lessons: Lessons): Promise<Stubbing & BridgeChoice> {
  const afresh = { ...studied, request: { ...studied.request, landed: undefined } }
  const tryWith = async (stubbing: Stubbing): Promise<Trial> => {
    const { draft, linked } = await draftOf(afresh, lessons, stubbing)
    return { draft, units: unitsOf(draft, linked.links.copy(), studied.request.config).clusters() }
  }
  return remembered(studied.stubbings, lessons.unbridged.join('\0'), async () => {
    const isStaged = await choosesStaging(studied, (staged) => tryWith({ isStaged: staged, bridged: [] }))
    const choice = await chooseBridges(studied, lessons.unbridged, (bridged) => tryWith({ isStaged, bridged }))
    return { isStaged, ...choice }
  })
}

async function arrangeOnce(studied: Study, lessons: Lessons, remedies: readonly Remedy[]): Promise<Arrangement> {
  const { draft, linked: found } = await draftOf(studied, lessons, await stubbingOf(studied, lessons))
  const links = found.links.copy()
  for (const { first, next, reason } of remedies) links.order(first, next, { rule: 'name', reason })
  applyLessons(links, draft.pieces, lessons, studied.request.doubted)

  const { earlier = [] } = studied.request
  const claims = findClaims(draft, { ...studied.request, earlier })
  const warnings = [...studied.warnings, ...claims.warnings, ...draft.bridges.notes]
  const [linked, request] = [
    { ...found, links },
    { ...studied.request, earlier, claims },
  ]
  const parted = await partition(draft, linked, request, warnings)
  const slots = nameParts(draft, linked, parted, request)
  warnings.push(...explainBentWishes(draft, slots, links, claims))
  const needless = parted.unmet.filter(({ isNeedless }) => isNeedless)
  return {
    ...linked,
    draft,
    lessons: { ...lessons, needless: [...(lessons.needless ?? []), ...needless.map(asPlaces)] },
    core: parted.ends.core,
    unmet: parted.unmet.filter(({ isNeedless }) => !isNeedless),
    pins: claims.kept,
    states: await statesOf(draft, slots),
    warnings,
  }
}

/** Places every piece, checks that imports resolve on each branch, and mends once what does not. */
export async function arrange(studied: Study, lessons: Lessons): Promise<Arrangement> {
  let arranged = await arrangeOnce(studied, lessons, [])
  let breakages = await findBreakages(arranged.draft, arranged.states)
  if (breakages.length) {
    const mended = await arrangeOnce(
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

/** What a plan says of the original, however that is cut. */
export async function describeOriginal(
  { request, change }: Study,
  draft: Draft,
): Promise<Pick<Plan, 'base' | 'head' | 'mergeBase' | 'tree' | 'lines'>> {
  return {
    base: request.base,
    head: request.head,
    mergeBase: change.mergeBase,
    tree: change.mergedTree,
    lines: await linesOfOriginal(draft),
  }
}

export async function conclude(studied: Study, arranged: Arrangement): Promise<Plan> {
  const { request, change } = studied
  const { draft, states, lessons } = arranged
  const { bridges, old } = draft

  const moves = await listMoves(draft)
  const untested = await findUntested(change.after, request.base, change.files.keys())
  const { obstructed, isStaged, names } = await stubbingOf(studied, lessons)
  const hasMoves = studied.moves.files.size + studied.moves.names.size + old.places.length + old.missed.size > 0
  const facts = { ...arranged, request, obstructed, moves, untested }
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
    ...(await describeOriginal(studied, draft)),

    parts: await Promise.all(states.map((state) => assemblePart(state, facts))),
    moves: moves.map(({ from, to }) => ({ from, to })),
    stubs,
    stragglers: found.filter(({ advice }) => !advice),
    mentions: found.filter(({ advice }) => advice),
    published: stubs.filter((_, index) => isPublished[index]).map(({ path }) => path),
    warnings: [...arranged.warnings, ...(await listDoubts(draft, keptFiles))],
    lessons: mergeLessons([lessons]),
    pins: arranged.pins,
    stubbing: { ...(hasMoves && { staged: isStaged }), ...(names && { bridges: names }) },
  }
  await insistOnExact(request.store, draft.start, plan)
  return plan
}
