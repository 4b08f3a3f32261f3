import type { Config } from '../../config/config.js'
import { sameEntry, type Oid } from '../../git/objects.js'
import { groupBy } from '../../collections.js'
import { bodyOf, subjectOf } from '../../plan/history/messages.js'
import { type PlanRequest, planSplit } from '../../plan/index.js'
import type { EarlierPart, Plan, StoredPin } from '../../plan/plan.js'
import type { StartPoint } from '../branches/start-point.js'
import { withoutPrefix } from '../branches/subject-style.js'
import { treeOf } from '../branches/tree-change.js'
import type { Run } from '../run.js'
import { isUnsettled, joinedInto } from '../state/parts.js'
import type { CommitRange, Part } from '../state/schema.js'
import { withJoins } from './joins.js'
import { settledParts, withSettled } from './settled.js'
import { withoutLandedParts } from './take-back.js'

/** `pin` is a move that has just been asked for. */
export async function planOriginal(run: Run, head: Oid, config: Config, pin?: StoredPin): Promise<Plan> {
  const request = await planRequestOf(run, head, config)
  const isRepeat = ({ part, pieces }: StoredPin): boolean => part === pin?.part && pieces.join() === pin.pieces.join()
  const pins = [...(request.pins ?? []).filter((old) => !isRepeat(old)), ...(pin ? [pin] : [])]
  return withJoins(run.state.parts.filter(isUnsettled), await planSplit({ ...request, pins }))
}

/**
 * Asks for what is left of the original. Once parts have landed, the base holds stubs that the original conflicts with,
 * so it is read against the base without them. An author who merged the base has them in the merge base too.
 */
export async function planRequestOf(run: Run, head: Oid, config: Config): Promise<PlanRequest> {
  const { store, state } = run
  const settled = settledParts(state)
  const earlier = earlierParts(state.parts, settled)
  const base = await withoutLandedParts(run, run.base)
  const hadLandings = base !== run.base || state.parts.some(({ fate }) => fate?.is === 'dropped' && fate.landedIn)
  const shared = hadLandings ? await run.mergeBase(run.base, head) : undefined
  const mergeBase = shared && (await withoutLandedParts(run, shared))
  const landed = settled.length > 0 ? await withSettled(store, base, settled) : undefined
  return {
    store,
    base,
    head,
    config,
    ...(await wordsOf(run, head, config)),
    mergeBase,
    earlier,
    landed,
    lessons: state.lessons,
    pins: state.pins,
  }
}

/** A branch has a title only if it is one commit. Chosen commits are not what the title describes. */
async function wordsOf(
  { host, store, base }: Run,
  head: Oid,
  config: Config,
): Promise<Pick<PlanRequest, 'title' | 'description'>> {
  if (config.commits.length > 0) return {}
  if (host) return { title: withoutPrefix(host.original.title), description: host.original.body }
  const [only, ...others] = await store.repository.listCommits(base, head)
  if (!only || others.length > 0) return {}
  return { title: withoutPrefix(subjectOf(only)), description: bodyOf(only) }
}

type KnownPart = Pick<Part, 'planned' | 'kind' | 'title' | 'step' | 'files' | 'pieces' | 'members' | 'lines' | 'fate'>

/** A part and its follow-ups are one part to the planner, under the title of the first. A joined part is its members. */
export function earlierParts(parts: readonly KnownPart[], settled: readonly KnownPart[]): EarlierPart[] {
  const planned = parts.flatMap((part) => {
    if (part.planned === undefined || joinedInto(part)) return []
    const isSettled = settled.includes(part)
    return (part.members ?? [{ ...part, name: part.planned }]).map((member) => ({ ...member, isSettled }))
  })
  return [...groupBy(planned, ({ name }) => name)].map(([name, own]) => ({
    name,
    kind: own[0]?.kind,
    title: own[0]?.title ?? name,
    step: own.at(-1)?.step,
    files: own.flatMap(({ files }) => files),
    lines: parts.find((part) => part.planned === name)?.lines,
    pieces: own.flatMap(({ pieces = [] }) => pieces),
    landedFiles: own.flatMap(({ isSettled, files }) => (isSettled ? files : [])),
    isSettled: own.every(({ isSettled }) => isSettled),
  }))
}

/**
 * A follow-up is planned against the landed parts as the bot wrote them, so it conflicts with what reviewers or a
 * deprecation changed there. These are the paths for which the author has since merged that into the original.
 */
export async function resolvedInOriginal(
  run: Run,
  source: CommitRange,
  { parent }: StartPoint,
  conflicts: readonly string[],
): Promise<string[]> {
  const { store, state } = run
  const shared = await run.mergeBase(run.base, state.head)
  if (!shared || !(await run.contains(source.parent, shared))) return []
  const merged = new Set<string>()
  for (const { fate, files } of state.parts) {
    if (fate?.is === 'landed' && (await run.contains(shared, fate.commit))) for (const path of files) merged.add(path)
  }
  const trees = await Promise.all([treeOf(store, shared), treeOf(store, parent)])
  const resolved: string[] = []
  for (const path of conflicts.filter((conflict) => merged.has(conflict))) {
    const [seen, now] = await Promise.all(trees.map((tree) => store.entryAt(tree, path)))
    if (sameEntry(seen, now)) resolved.push(path)
  }
  return resolved
}
