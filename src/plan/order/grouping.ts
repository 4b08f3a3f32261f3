import { commonest, groupBy, reach } from '../../collections.js'
import type { Config } from '../../config/config.js'
import type { Use } from '../../languages/language.js'
import { keyOf } from '../changes/places.js'
import type { Draft } from '../draft.js'
import { type Candidate, type Group, groupFiles, type GroupRequest } from '../groups/index.js'
import { listed } from '../listing.js'
import { pathsOf } from '../pieces/piece.js'
import type { EarlierPart } from '../plan.js'
import type { PieceCluster } from './clustering.js'
import { type Assignment, breakCycles, edgesWithin, prerequisitesOf } from './cycles.js'
import { homeFinder } from './earlier.js'
import { inCycles, inLayers } from './layers.js'

export interface GroupingRequest {
  config: Config
  earlier: readonly EarlierPart[]
}

export interface PlacedGroup extends Omit<Group, 'members' | 'paths'> {
  clusters: PieceCluster[]
}

/** Groups with no cycle between them. */
export interface Grouping {
  groups: PlacedGroup[]
  /** Clusters that left their group to break a cycle. */
  transferred: ReadonlySet<PieceCluster>
  /** Those of them that go to the foundation. */
  hoisted: PieceCluster[]
  warnings: string[]
}

interface Surroundings {
  early: ReadonlySet<PieceCluster>
  hasFoundation: boolean
  hasLast: boolean
}

/** The path that most callers are sent to. */
function destinationOf({ original: { change, moves } }: Draft): string | undefined {
  const targets = new Set([...moves.files.values(), ...[...moves.names.values()].map(({ to }) => to.path)])
  const gained = [...change.files.values()].flatMap(({ before, after }) => {
    const known = new Set(before?.uses.map((use) => use.path))
    return [...new Set(after?.uses.flatMap(({ path = '' }) => (targets.has(path) && !known.has(path) ? path : [])))]
  })
  return commonest(gained) ?? [...targets][0]
}

function untangle(wished: readonly PlacedGroup[], early: ReadonlySet<PieceCluster>): Grouping {
  const isLate = (cluster: PieceCluster): boolean => !early.has(cluster)
  const entries = wished.flatMap(({ name, clusters }) => clusters.map((cluster) => [cluster, name] as const))
  const late: Assignment = new Map(entries.filter(([cluster]) => isLate(cluster)))
  const configured = new Map(wished.map(({ name, after }) => [name, after]))
  const transferred = new Set(breakCycles(late, configured))
  const assignment: Assignment = new Map([...entries.filter(([cluster]) => !isLate(cluster)), ...late])
  const groupOf = (cluster: PieceCluster): string | undefined => assignment.get(cluster)
  const needs = prerequisitesOf(edgesWithin(assignment), groupOf, configured)
  const clustersOf = groupBy(assignment.keys(), groupOf)
  const groups = wished.flatMap((group) => {
    const clusters = clustersOf.get(group.name)
    // A group that was emptied hands on its own prerequisites.
    const after = reach(needs.get(group.name) ?? [], (other) => (clustersOf.has(other) ? [] : (needs.get(other) ?? [])))
    return clusters ? [{ ...group, clusters, after: [...after] }] : []
  })
  const arrivals = groupBy(transferred, groupOf)
  const warnings = [...arrivals].map(([to, clusters]) => {
    const paths = pathsOf(clusters.flatMap(({ members }) => members))
    return `Groups needed each other, so ${listed(paths)} went to ${to ?? 'the foundation'}.`
  })
  return { groups, transferred, hoisted: arrivals.get(undefined) ?? [], warnings }
}

/** Groups the clusters, which are in an order that can land. */
export async function formGroups(
  draft: Draft,
  clusters: readonly PieceCluster[],
  around: Surroundings,
  request: GroupingRequest,
): Promise<Grouping> {
  const { change, moves } = draft.original
  const { config } = request
  const earlier = request.earlier.filter(({ kind = 'group' }) => kind === 'group')
  const homeOf = homeFinder(earlier)
  const oldPlaces = new Set([...moves.files.keys(), ...[...moves.names.values()].map(({ from }) => from.path)])
  const isOfOldPlace = ({ path = '', name }: Use): boolean =>
    oldPlaces.has(path) || moves.passedOn.has(keyOf({ path, name }))
  const clusterOf = new Map(
    clusters.map((cluster): [Candidate, PieceCluster] => {
      const { members, lines } = cluster
      const ports = members.some(({ before }) => before?.uses.some(isOfOldPlace))
      return [
        { paths: pathsOf(members), lines, ports, isEarly: around.early.has(cluster), home: homeOf(members)?.name },
        cluster,
      ]
    }),
  )
  const candidateOf = new Map([...clusterOf].map(([candidate, cluster]) => [cluster, candidate]))
  const clustersOf = (members: readonly Candidate[]): PieceCluster[] =>
    members.flatMap((member) => clusterOf.get(member) ?? [])

  const paths = clusters.flatMap(({ members }) => pathsOf(members))
  const sharesFiles = new Set(paths).size < paths.length
  const settle: GroupRequest['settle'] = (wished, room, ownersOf) => {
    const wishes = wished.map(clustersOf)
    const tangled = inCycles(wishes).flat()
    // Where the configuration asks for folders or owners, moving a few files keeps closer to it than layers would.
    const mayTransfer =
      config.rest !== 'auto' &&
      !around.early.size &&
      tangled.reduce((sum, { lines }) => sum + lines, 0) <= config.maxLines
    if (tangled.length ? mayTransfer : !sharesFiles) return [...wished]
    const layers = inLayers(
      wishes,
      { ...config, room },
      {
        isSettled: (wish) => wish.some((cluster) => candidateOf.get(cluster)?.home !== undefined),
        ownersOf: (cluster) => ownersOf(candidateOf.get(cluster) as Candidate),
      },
    )
    return layers.map((layer) => layer.flatMap((cluster) => candidateOf.get(cluster) ?? []))
  }
  const reservedParts = Number(around.hasFoundation) + Number(around.hasLast)
  const wished = await groupFiles({
    candidates: [...clusterOf.keys()],
    config,
    base: change.before,
    head: change.after,
    destination: destinationOf(draft),
    reservedParts,
    earlier,
    allPaths: [...change.files.keys()],
    settle,
  })
  const grouping = untangle(
    wished.groups.map(({ members, ...group }) => ({ ...group, clusters: clustersOf(members) })),
    around.early,
  )
  const isOneTooMany =
    !around.hasFoundation && grouping.hoisted.length > 0 && grouping.groups.length + reservedParts >= config.maxParts
  if (isOneTooMany) return formGroups(draft, clusters, { ...around, hasFoundation: true }, request)
  return { ...grouping, warnings: [...wished.warnings, ...grouping.warnings] }
}
