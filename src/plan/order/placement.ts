import { reach } from '../../collections.js'
import { type Config, CONFIG_PATHS } from '../../config/config.js'
import { firstMatcher } from '../../config/paths.js'
import type { Group } from '../groups/index.js'
import { stronglyConnected } from './components.js'
import type { Draft } from './draft.js'
import { findEnds } from './ends.js'
import type { Order } from './find-order.js'
import { formGroups, type GroupingRequest } from './grouping.js'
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
  request: GroupingRequest,
  warnings: string[],
): Promise<Slot[]> {
  const { change, moves, bridges } = draft
  const { precedences } = order
  const { config } = request
  const allPaths = [...change.files.keys()]
  const namedGroupOf = firstMatcher(config.groups.map(({ paths }) => paths))
  const { foundation, core, last } = await findEnds(draft, order, config, warnings)
  const hasLast = (): boolean => last.size > 0 || bridges.edits.size > 0

  // The configuration rides with whichever part comes first, unless it is all there is.
  const isRider = (path: string): boolean =>
    CONFIG_PATHS.includes(path) &&
    namedGroupOf(path) < 0 &&
    !precedences.before(path).length &&
    !precedences.after(path).length
  const unplaced = allPaths.filter((path) => !foundation.has(path) && !last.has(path))
  const riders = new Set(allPaths.every(isRider) ? [] : unplaced.filter(isRider))
  const loose = new Set(unplaced.filter((path) => !riders.has(path)))

  let clusters = stronglyConnected(loose, (path) => precedences.before(path).filter((other) => loose.has(other)))
  // A foundation that nothing builds on is just a part, and so is a last part with nothing before it.
  if (!loose.size && !(foundation.size && hasLast())) {
    clusters = [[...foundation, ...last]]
    for (const end of [foundation, last]) end.clear()
  }
  const ends = { hasFoundation: foundation.size > 0, hasLast: hasLast() }
  const grouping = await formGroups(draft, precedences, clusters, ends, request)
  for (const warning of grouping.warnings) warnings.push(warning)
  for (const path of grouping.hoisted) foundation.add(path)

  const notesOn = (paths: readonly string[], isGuest: (path: string) => boolean): string[] => {
    const companions = new Set(paths)
    return paths.filter(isGuest).flatMap((path) => explain(path, companions, precedences) ?? [])
  }
  const slots = grouping.groups.map(({ name, title, paths, after, reviewers, labels }): Slot => {
    const isGuest = (path: string): boolean =>
      grouping.transferred.has(path) || (config.groups[namedGroupOf(path)]?.name ?? name) !== name
    const notes = notesOn(paths, isGuest)
    return { kind: 'group', name, title, paths, after: [FOUNDATION, ...after], reviewers, labels, notes }
  })
  const bare = { reviewers: [], labels: [] }
  if (foundation.size) {
    const paths = [...foundation]
    const isGuest = (path: string): boolean => !core.has(path) && change.before.has(path) && !moves.files.has(path)
    slots.unshift({ ...bare, kind: FOUNDATION, name: FOUNDATION, paths, after: [], notes: notesOn(paths, isGuest) })
  }
  if (hasLast()) {
    const after = slots.map(({ name }) => name)
    slots.push({ ...bare, kind: REMOVE_STUBS, name: REMOVE_STUBS, paths: [...last], after, notes: [] })
  }
  const ordered = inLandingOrder(slots, config.layout)
  for (const path of riders) ordered[0]?.paths.push(path)
  return ordered
}
