import { commonest, groupBy, reach } from '../../collections.js'
import { type Config, CONFIG_PATHS } from '../../config/config.js'
import { firstMatcher } from '../../config/paths.js'
import { type Group, groupFiles, type GroupRequest } from '../groups/index.js'
import { listed } from '../listing.js'
import { stronglyConnected } from './components.js'
import { type Assignment, breakCycles, linksWithin, prerequisitesOf } from './cycles.js'
import type { Draft } from './draft.js'
import { findEnds } from './ends.js'
import type { Order } from './find-order.js'
import type { Precedences } from './precedences.js'

const FOUNDATION = 'foundation'
const REMOVE_STUBS = 'remove-stubs'

/** A part before its commits are made. */
export interface Slot extends Pick<Group, 'name' | 'paths' | 'reviewers' | 'labels'> {
  kind: 'foundation' | 'group' | 'remove-stubs'
  /** Only groups have one yet. */
  title?: string
  /** Direct prerequisites. */
  after: string[]
  notes: string[]
}

export interface PlacementRequest {
  config: Config
  earlier: GroupRequest['earlier']
  /** Lines to review, by path. */
  lines: ReadonlyMap<string, number>
}

/** The path that most callers are sent to. */
export function destinationOf({ change, moves }: Draft): string | undefined {
  const targets = new Set([...moves.files.values(), ...[...moves.names.values()].map(({ to }) => to.path)])
  const gained = [...change.files.values()].flatMap(({ before, after }) => {
    const known = new Set(before?.uses.map((use) => use.path))
    return [...new Set(after?.uses.flatMap(({ path = '' }) => (targets.has(path) && !known.has(path) ? path : [])))]
  })
  return commonest(gained) ?? [...targets][0]
}

/** Prerequisites first, otherwise as given, and each with only the prerequisites that no other one implies. */
function inLandingOrder(slots: readonly Slot[], layout: Config['layout']): Slot[] {
  const byName = new Map(slots.map((slot) => [slot.name, slot]))
  const direct = (name: string): string[] => byName.get(name)?.after.filter((other) => byName.has(other)) ?? []
  const ordered = stronglyConnected(byName.keys(), direct)
    .flat()
    .flatMap((name) => byName.get(name) ?? [])
  return ordered.map((slot, index) => {
    if (layout === 'stack')
      return {
        ...slot,
        after: ordered
          .slice(0, index)
          .slice(-1)
          .map(({ name }) => name),
      }
    const implied = reach(direct(slot.name).flatMap(direct), direct)
    return { ...slot, after: direct(slot.name).filter((name) => !implied.has(name)) }
  })
}

/** Why a file is in a part that it would not have chosen. */
function explain(path: string, companions: ReadonlySet<string>, precedences: Precedences): string | undefined {
  const next = precedences.after(path).find((other) => companions.has(other))
  const first = precedences.before(path).find((other) => companions.has(other))
  const reason = next === undefined ? precedences.reason(first ?? '', path) : precedences.reason(path, next)
  return reason && `${path} is here because ${reason}.`
}

export async function placeFiles(
  draft: Draft,
  order: Order,
  { config, earlier, lines }: PlacementRequest,
  warnings: string[],
): Promise<Slot[]> {
  const { change, moves, bridges } = draft
  const { precedences } = order
  const allPaths = [...change.files.keys()]
  const namedGroupOf = firstMatcher(config.groups.map(({ paths }) => paths))
  const { foundation, core, last } = await findEnds(draft, order, config, warnings)
  const hasLast = last.size > 0 || bridges.edits.size > 0

  // The configuration rides with whichever part comes first, unless it is all there is.
  const isRider = (path: string): boolean =>
    CONFIG_PATHS.includes(path) &&
    namedGroupOf(path) < 0 &&
    !precedences.before(path).length &&
    !precedences.after(path).length
  const unplaced = allPaths.filter((path) => !foundation.has(path) && !last.has(path))
  const riders = new Set(allPaths.every(isRider) ? [] : unplaced.filter(isRider))
  const loose = new Set(unplaced.filter((path) => !riders.has(path)))

  // A foundation that nothing builds on is just a part, and so is a last part with nothing before it.
  const lone = loose.size || (foundation.size && hasLast) ? [] : [...foundation, ...last]
  if (lone.length) for (const end of [foundation, last]) end.clear()
  const oldPlaces = new Set([...moves.files.keys(), ...[...moves.names.values()].map(({ from }) => from.path)])
  const clusters = lone.length
    ? [lone]
    : stronglyConnected(loose, (path) => precedences.before(path).filter((other) => loose.has(other)))
  const grouped = await groupFiles({
    clusters: clusters.map((paths) => ({
      paths: paths.toSorted(),
      lines: paths.reduce((sum, path) => sum + (lines.get(path) ?? 0), 0),
      ports: paths.some((path) => change.files.get(path)?.before?.uses.some((use) => oldPlaces.has(use.path ?? ''))),
    })),
    config,
    base: change.before,
    head: change.after,
    destination: destinationOf(draft),
    reservedParts: Number(foundation.size > 0) + Number(hasLast),
    earlier,
    allPaths,
  })
  for (const warning of grouped.warnings) warnings.push(warning)

  const assignment: Assignment = new Map(grouped.groups.flatMap(({ name, paths }) => paths.map((path) => [path, name])))
  const configured = new Map(grouped.groups.map(({ name, after }) => [name, after]))
  const transferred = new Set<string>()
  for (const { paths, to } of breakCycles(assignment, precedences, configured)) {
    for (const path of paths) (to === undefined ? foundation : transferred).add(path)
    warnings.push(`Groups needed each other, so ${listed([...paths])} went to ${to ?? `the ${FOUNDATION}`}.`)
  }

  const needs = prerequisitesOf(linksWithin(assignment, precedences), (path) => assignment.get(path), configured)
  const pathsOf = groupBy(assignment.keys(), (path) => assignment.get(path))
  const notesOn = (paths: readonly string[], isGuest: (path: string) => boolean): string[] => {
    const companions = new Set(paths)
    return paths.filter(isGuest).flatMap((path) => explain(path, companions, precedences) ?? [])
  }
  const groups = grouped.groups.flatMap(({ name, title, reviewers, labels }): Slot[] => {
    const paths = pathsOf.get(name) ?? []
    const isGuest = (path: string): boolean =>
      transferred.has(path) || (config.groups[namedGroupOf(path)]?.name ?? name) !== name
    const throughEmptied = reach(needs.get(name) ?? [], (other) => (pathsOf.has(other) ? [] : (needs.get(other) ?? [])))
    const after = [FOUNDATION, ...throughEmptied]
    return paths.length
      ? [{ kind: 'group', name, title, paths, after, reviewers, labels, notes: notesOn(paths, isGuest) }]
      : []
  })

  const bare = { reviewers: [], labels: [] }
  const slots = [...groups]
  if (foundation.size) {
    const paths = [...foundation]
    const isGuest = (path: string): boolean => !core.has(path) && change.before.has(path) && !moves.files.has(path)
    slots.unshift({ ...bare, kind: FOUNDATION, name: FOUNDATION, paths, after: [], notes: notesOn(paths, isGuest) })
  }
  if (last.size || bridges.edits.size) {
    const after = slots.map(({ name }) => name)
    slots.push({ ...bare, kind: REMOVE_STUBS, name: REMOVE_STUBS, paths: [...last], after, notes: [] })
  }
  const ordered = inLandingOrder(slots, config.layout)
  for (const path of riders) ordered[0]?.paths.push(path)
  return ordered
}
