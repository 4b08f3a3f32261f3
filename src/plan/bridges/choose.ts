import { reach } from '../../collections.js'
import { type Config, hasPins } from '../../config/config.js'
import { firstMatcher } from '../../config/paths.js'
import type { Oid } from '../../git/objects.js'
import { markOf } from '../../languages/kit/bridge-text.js'
import { isRefused } from '../../languages/kit/kept-code.js'

import { areasOf, packageFolders } from '../partition/areas.js'
import type { Unit } from '../partition/units.js'
import type { Trial } from '../staging.js'
import { linesOf, pathsOf } from '../pieces/piece.js'
import { readLanded } from '../remaining.js'
import type { Analysis } from '../stubs/demands.js'
import { whyVisible } from '../stubs/observers.js'
import { type ApiChange, qualifiedName } from './api-change.js'
import { findApiChanges } from './find.js'
import { goesOver } from './links.js'
import { needing } from './old-body.js'
import { piecesOfChange } from './pieces.js'
import { findUsers } from './users.js'
import { writeBridges } from './write.js'

/** What the choice needs of the planner's study. */
interface Study extends Analysis {
  request: { base: Oid; head: Oid; config: Config; landed?: Oid | undefined }
}

export interface BridgeChoice {
  bridged: ApiChange[]
  /** The changes that tie too much, and can have no bridge. */
  obstructed: ApiChange[]
  /** The names of those with a bridge. Missing where none could have had one. */
  names?: string[]
}

/** Bridges must take away at least this share of what their units are over the limits. */
const LEAST_RELIEF = 0.25

/** By how many parts' worth a unit is too long, too wide, or spread over groups that the configuration asks for. */
function excessMeter({ change, request: { config } }: Study): (unit: Unit) => number {
  const { groups, maxLines, maxFiles, rest }: Config = config
  const namedGroupOf = firstMatcher(hasPins(config) ? [] : groups.map(({ paths }) => paths))
  const packages = rest === 'directory' ? packageFolders([change.before, change.after]) : undefined
  const areas = packages && areasOf([...change.files.keys()], packages)
  return ({ members, lines }) => {
    const paths = pathsOf(members)
    const unnamed = paths.filter((path) => namedGroupOf(path) < 0)
    const homes = new Set(paths.map((path) => (namedGroupOf(path) < 0 ? areas?.get(path)?.[0] : namedGroupOf(path))))
    return Math.max(1, lines / maxLines, rest === 'single' ? 0 : unnamed.length / maxFiles, homes.size) - 1
  }
}

/** The units that hold a change's declarations. */
async function unitsHolding({ draft, units }: Trial, subject: ApiChange): Promise<Unit[]> {
  const own = new Set(await piecesOfChange(draft.change, draft.pieces, subject))
  return units.filter(({ members }) => members.some((piece) => own.has(piece)))
}

/** Whether the bridge of a change has landed, and so must go on standing. */
async function hasLanded({ change, request }: Study, { declarers }: ApiChange): Promise<boolean> {
  const { tree } = await readLanded(change, request.landed)
  const texts = await Promise.all(declarers.map(({ next }) => tree.read(next.path)))
  return declarers.some(
    ({ next, bridge }, at) => texts[at]?.includes(markOf(bridge)) && !next.text.includes(markOf(bridge)),
  )
}

async function findObstacles(
  { change, request }: Study,
  subjects: readonly ApiChange[],
  unbridged: readonly string[],
): Promise<void> {
  for (const subject of subjects) {
    if (subject.declarers.some(({ next }) => unbridged.includes(next.path)))
      subject.obstacle ??= 'a check fails with one'
    if (subject.declarers.some(({ next }) => change.files.get(next.path)?.conflict))
      subject.obstacle ??= 'its file conflicts'
    // What the language cannot express is the more telling reason.
    const result = await writeBridges(change, change.after, subject)
    if (isRefused(result)) subject.obstacle = result.reason
    for (const { path, bridge, visibleTo } of isRefused(result) ? [] : result.bridged.written) {
      subject.obstacle ??= await whyVisible(
        change,
        request.base,
        { path, name: bridge.owner ?? bridge.name },
        visibleTo,
      )
    }
  }
  const open = subjects.filter(({ obstacle }) => obstacle === undefined)
  if (open.length) await findUsers(change, request.base, request.head, open)
  for (const subject of open) {
    const blocked = [...withNeeds([subject])].find(({ obstacle }) => obstacle !== undefined)
    if (blocked) subject.obstacle ??= needing(blocked.bridge.name)
  }
}

const withNeeds = (subjects: Iterable<ApiChange>): Set<ApiChange> => reach(subjects, ({ needs }) => needs)

/**
 * A bridge is code to write, review and remove, so a change gets one only where it ties a unit that is over the
 * limits, and a trial shows that its callers can then land apart.
 */
export async function chooseBridges(
  studied: Study,
  unbridged: readonly string[],
  tryWith: (bridged: readonly ApiChange[]) => Promise<Trial>,
): Promise<BridgeChoice> {
  const { config, landed } = studied.request
  const all = config.stubs ? await findApiChanges(studied) : []
  const called = all.filter(({ callers, declarers }) =>
    callers.some((path) => !declarers.some(({ next }) => next.path === path)),
  )
  if (!called.length) return { bridged: [], obstructed: [] }
  const excessOf = excessMeter(studied)
  const sumOf = (units: Iterable<Unit>): number => [...units].reduce((sum, one) => sum + excessOf(one), 0)

  const plain = await tryWith([])
  const burdens = new Map<ApiChange, Unit[]>()
  const standing: ApiChange[] = []
  for (const subject of called) {
    const ties = ({ members }: Unit): boolean => pathsOf(members).some((path) => subject.callers.includes(path))
    const own = (await unitsHolding(plain, subject)).filter((unit) => excessOf(unit) > 0 && ties(unit))
    if (own.length) burdens.set(subject, own)
    if (landed && (await hasLanded(studied, subject))) standing.push(subject)
  }
  standing.push(...called.filter(({ bridge }) => config.bridges?.includes(qualifiedName(bridge))))
  await findObstacles(studied, [...withNeeds([...burdens.keys(), ...standing])], unbridged)
  const obstructed = [...burdens.keys()].filter(({ obstacle }) => obstacle !== undefined)
  const inOrder = (some: Iterable<ApiChange>): ApiChange[] => all.filter((subject) => withNeeds(some).has(subject))
  const possible = (config.bridges ? [] : [...burdens.keys()]).filter(({ obstacle }) => obstacle === undefined)

  const useful = possible.length ? await thoseThatFree(await tryWith(inOrder(possible)), possible) : []
  const trial = useful.length ? await tryWith(inOrder(useful)) : plain
  const relief = sumOf(plain.units) - sumOf(trial.units)
  const cost = (linesOf(trial.draft.pieces.all) - linesOf(plain.draft.pieces.all)) / config.maxLines
  const burden = sumOf(new Set(useful.flatMap((subject) => burdens.get(subject) ?? [])))
  const isWorthIt = relief >= burden * LEAST_RELIEF && relief > cost
  const kept = standing.filter(({ obstacle }) => obstacle === undefined)
  const bridged = inOrder([...kept, ...(isWorthIt ? useful : [])])
  return { bridged, obstructed, names: bridged.map(({ bridge }) => qualifiedName(bridge)) }
}

/** The changes of which some caller is no longer tied to the declaration. */
async function thoseThatFree(trial: Trial, subjects: readonly ApiChange[]): Promise<ApiChange[]> {
  const freeing: ApiChange[] = []
  for (const subject of subjects) {
    const tied = new Set((await unitsHolding(trial, subject)).flatMap(({ members }) => members))
    const calls = subject.callers.flatMap((path) => trial.draft.pieces.in(path))
    if (calls.some((piece) => !tied.has(piece) && goesOver(piece, subject))) freeing.push(subject)
  }
  return freeing
}
