import { reach } from '../../collections.js'
import { type Config, CONFIG_PATHS } from '../../config/config.js'
import { firstMatcher } from '../../config/paths.js'
import { stronglyConnected } from '../components.js'
import type { Draft } from '../draft.js'
import type { Group } from '../groups/index.js'
import type { Linked } from '../links/find-links.js'
import type { Link } from '../links/links.js'
import { pathsOf, type Piece } from '../pieces/piece.js'
import { linesIn } from './cluster-graph.js'
import { formClusters, type PieceCluster } from './clustering.js'
import { homeFinder, openFirst } from './earlier.js'
import { findEnds } from './ends.js'
import { formGroups, type GroupingRequest } from './grouping.js'

const FOUNDATION = 'foundation'
const REMOVE_STUBS = 'remove-stubs'

/** A part before its commits are made. */
export interface Slot extends Pick<Group, 'name' | 'reviewers' | 'labels' | 'followsMove'> {
  kind: 'foundation' | 'group' | 'remove-stubs'
  /** Only groups have one yet. */
  title?: string
  /** Neither the configuration nor an earlier split gave it that title. */
  isFreshlyNamed?: boolean
  clusters: PieceCluster[]
  /** Direct prerequisites. */
  after: string[]
  /** Pieces that are here against expectation. */
  guests: Piece[]
}

export interface PlacementRequest extends GroupingRequest {
  /** The earlier parts were cut by whole files, and stay as they are. */
  keepsEarlier: boolean
}

export interface Placement {
  slots: Slot[]
  overruled: Link[]
}

export function piecesOf({ clusters }: Pick<Slot, 'clusters'>): Piece[] {
  return clusters.flatMap(({ members }) => members)
}

/**
 * Prerequisites first, otherwise as given. Parts that share a file form a chain, and each is left with only the
 * prerequisites that no other one implies.
 */
function inLandingOrder(slots: readonly Slot[], layout: Config['layout']): Slot[] {
  const byName = new Map(slots.map((slot) => [slot.name, slot]))
  const needs = new Map(slots.map(({ name, after }) => [name, after.filter((other) => byName.has(other))]))
  const direct = (name: string): string[] => needs.get(name) ?? []
  const ordered = stronglyConnected(byName.keys(), direct)
    .flat()
    .flatMap((name) => byName.get(name) ?? [])
  const lastWriter = new Map<string, string>()
  return ordered.map((slot, index) => {
    const paths = pathsOf(piecesOf(slot))
    const wanted =
      layout === 'stack'
        ? ordered
            .slice(0, index)
            .slice(-1)
            .map(({ name }) => name)
        : [...direct(slot.name), ...paths.flatMap((path) => lastWriter.get(path) ?? [])]
    for (const path of paths) lastWriter.set(path, slot.name)
    const implied = reach(wanted.flatMap(direct), direct)
    const after = [...new Set(wanted)].filter((name) => !implied.has(name))
    needs.set(slot.name, after)
    return { ...slot, after }
  })
}

/** Adds to `links` what the configuration asks for, and how each choice is met. */
export async function placePieces(
  draft: Draft,
  { links, lingering }: Linked,
  request: PlacementRequest,
  warnings: string[],
): Promise<Placement> {
  const { change, moves, pieces } = draft
  const { config, keepsEarlier } = request
  const namedGroupOf = firstMatcher(config.groups.map(({ paths }) => paths))
  const mayDivide = config.divide !== false && !keepsEarlier
  for (const [path, { pieces: own }] of pieces.divided) {
    if (!mayDivide || namedGroupOf(path) >= 0) links.tieAll(own, { reason: `${path} stays whole` })
  }
  const homeOf = homeFinder(request.earlier)
  const wereApart = (some: readonly Piece[]): boolean =>
    new Set(some.flatMap((piece) => homeOf([piece]) ?? [])).size > 1
  const { graph, overruled } = formClusters(draft, links, { ...config, wereApart, keepsEarlier })
  const earlierKind = (piece: Piece): string | undefined => {
    const home = homeOf([piece])
    return home && (home.kind ?? 'group')
  }
  const ends = await findEnds(draft, graph, lingering, { config, earlierKind, mayDivide: !keepsEarlier }, warnings)
  const { foundation, core, last } = ends
  const early = new Set([...ends.early, ...ends.earlyTests])
  const hasLast = (): boolean => last.size > 0 || draft.finishing.length > 0

  // The configuration goes with whichever part comes first, unless it is all there is.
  const isConfiguration = ({ members, earlier, later }: PieceCluster): boolean =>
    members.every(({ file }) => CONFIG_PATHS.includes(file.path) && namedGroupOf(file.path) < 0) &&
    !earlier.size &&
    !later.size
  const unplaced = graph.clusters().filter((cluster) => !foundation.has(cluster) && !last.has(cluster))
  const configuration = graph.clusters().every(isConfiguration) ? [] : unplaced.filter(isConfiguration)
  let loose = unplaced.filter((cluster) => !configuration.includes(cluster))
  // A foundation that nothing builds on is just a part, and so is a last part with nothing before it.
  const isFirstPlan = change.before === draft.original.change.before
  if (isFirstPlan && !loose.length && !(foundation.size && hasLast()) && foundation.size + last.size > 0) {
    const all = piecesOf({ clusters: [...foundation, ...last] })
    if (linesIn([...foundation, ...last]) <= config.maxLines || !last.size) graph.tie(all)
    loose = graph.clusters(all)
    for (const end of [foundation, last]) end.clear()
  }
  const grouping = await formGroups(
    draft,
    loose,
    { early, hasFoundation: foundation.size > 0, hasLast: hasLast() },
    request,
  )
  for (const warning of grouping.warnings) warnings.push(warning)
  for (const cluster of grouping.hoisted) foundation.add(cluster)

  const isEarly = ({ clusters }: Pick<Slot, 'clusters'>): boolean => clusters.some((cluster) => early.has(cluster))
  const slots = grouping.groups.map((group): Slot => {
    const { name, after } = group
    const isGuest = (piece: Piece): boolean =>
      grouping.transferred.has(graph.of(piece)) || (config.groups[namedGroupOf(piece.file.path)]?.name ?? name) !== name
    const guests = piecesOf(group).filter(isGuest)
    return { ...group, kind: 'group', after: isEarly(group) ? after : [FOUNDATION, ...after], guests }
  })
  const bare = { reviewers: [], labels: [] }
  if (foundation.size) {
    const clusters = [...foundation]
    const corePaths = new Set(pathsOf([...core]))
    const isGuest = ({ file: { path } }: Piece): boolean =>
      !corePaths.has(path) && change.before.has(path) && !moves.files.has(path) && !draft.bridges.edits.has(path)
    const after = slots
      .filter((slot) => slot.clusters.some((cluster) => ends.early.has(cluster)))
      .map(({ name }) => name)
    slots.unshift({
      ...bare,
      kind: FOUNDATION,
      name: FOUNDATION,
      clusters,
      after,
      guests: piecesOf({ clusters }).filter(isGuest),
    })
  }
  if (hasLast()) {
    slots.push({
      ...bare,
      kind: REMOVE_STUBS,
      name: REMOVE_STUBS,
      clusters: [...last],
      after: slots.map(({ name }) => name),
      guests: [],
    })
  }
  const ordered = inLandingOrder(openFirst(slots, request.earlier), config.layout)
  ordered[0]?.clusters.push(...configuration)
  return { slots: ordered, overruled }
}
