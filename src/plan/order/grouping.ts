import { commonest, groupBy, reach } from '../../collections.js'
import { type Group, groupFiles, type GroupRequest } from '../groups/index.js'
import { listed } from '../listing.js'
import { type Assignment, breakCycles, linksWithin, prerequisitesOf } from './cycles.js'
import type { Draft } from './draft.js'
import type { Precedences } from './precedences.js'

export interface GroupingRequest extends Pick<GroupRequest, 'config' | 'earlier'> {
  /** Lines to review, by path. */
  lines: ReadonlyMap<string, number>
}

/** Groups with no cycle between them. */
export interface Grouping {
  groups: Group[]
  /** Files that left their group to break a cycle. */
  transferred: ReadonlySet<string>
  /** Those of them that go to the foundation. */
  hoisted: string[]
  warnings: string[]
}

/** The path that most callers are sent to. */
function destinationOf({ change, moves }: Draft): string | undefined {
  const targets = new Set([...moves.files.values(), ...[...moves.names.values()].map(({ to }) => to.path)])
  const gained = [...change.files.values()].flatMap(({ before, after }) => {
    const known = new Set(before?.uses.map((use) => use.path))
    return [...new Set(after?.uses.flatMap(({ path = '' }) => (targets.has(path) && !known.has(path) ? path : [])))]
  })
  return commonest(gained) ?? [...targets][0]
}

function untangle(wished: readonly Group[], precedences: Precedences): Grouping {
  const assignment: Assignment = new Map(wished.flatMap(({ name, paths }) => paths.map((path) => [path, name])))
  const groupOf = (path: string): string | undefined => assignment.get(path)
  const configured = new Map(wished.map(({ name, after }) => [name, after]))
  const transferred = new Set(breakCycles(assignment, precedences, configured))
  const needs = prerequisitesOf(linksWithin(assignment, precedences), groupOf, configured)
  const pathsOf = groupBy(assignment.keys(), groupOf)
  const groups = wished.flatMap((group) => {
    const paths = pathsOf.get(group.name)
    // A group that was emptied hands on its own prerequisites.
    const after = reach(needs.get(group.name) ?? [], (other) => (pathsOf.has(other) ? [] : (needs.get(other) ?? [])))
    return paths ? [{ ...group, paths, after: [...after] }] : []
  })
  const arrivals = groupBy(transferred, groupOf)
  const warnings = [...arrivals].map(
    ([to, paths]) => `Groups needed each other, so ${listed(paths)} went to ${to ?? 'the foundation'}.`,
  )
  return { groups, transferred, hoisted: arrivals.get(undefined) ?? [], warnings }
}

/** Groups the clusters, which are files that must stay together. */
export async function formGroups(
  draft: Draft,
  precedences: Precedences,
  clusters: readonly string[][],
  ends: { hasFoundation: boolean; hasLast: boolean },
  request: GroupingRequest,
): Promise<Grouping> {
  const { change, moves } = draft
  const { config, earlier, lines } = request
  const oldPlaces = new Set([...moves.files.keys(), ...[...moves.names.values()].map(({ from }) => from.path)])
  const reservedParts = Number(ends.hasFoundation) + Number(ends.hasLast)
  const wished = await groupFiles({
    clusters: clusters.map((paths) => ({
      paths: paths.toSorted(),
      lines: paths.reduce((sum, path) => sum + (lines.get(path) ?? 0), 0),
      ports: paths.some((path) => change.files.get(path)?.before?.uses.some((use) => oldPlaces.has(use.path ?? ''))),
    })),
    config,
    base: change.before,
    head: change.after,
    destination: destinationOf(draft),
    reservedParts,
    earlier,
    allPaths: [...change.files.keys()],
  })
  const grouping = untangle(wished.groups, precedences)
  const isOneTooMany =
    !ends.hasFoundation && grouping.hoisted.length > 0 && grouping.groups.length + reservedParts >= config.maxParts
  if (isOneTooMany) return formGroups(draft, precedences, clusters, { ...ends, hasFoundation: true }, request)
  return { ...grouping, warnings: [...wished.warnings, ...grouping.warnings] }
}
