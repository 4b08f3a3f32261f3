import { reach } from '../../collections.js'
import type { Config } from '../../config/config.js'
import { pathMatcher } from '../../config/paths.js'
import { SIDES } from '../changes/change.js'
import type { Stub } from '../../languages/language.js'
import { provides, wordFor } from '../changes/places.js'
import type { Draft } from '../draft.js'
import { subjectOf } from '../changes/file-kinds.js'
import type { EarlierPart } from '../plan.js'
import { definedAt } from '../moves/definitions.js'
import { linesOf, pathsOf, type Piece } from '../pieces/piece.js'
import { type ClusterGraph, linesIn } from './cluster-graph.js'
import { homeFinder } from './earlier.js'
import type { Unit } from './units.js'

/** The changes that land before, and after, the other groups. */
export interface Ends {
  /** What the foundation needs and has no room for. It lands in groups before it, and so do its tests. */
  early: Set<Unit>

  foundation: Set<Unit>
  /** The pieces of the foundation that are there for their own sake. */
  core: ReadonlySet<Piece>
  last: Set<Unit>
}

export interface EndsRequest {
  config: Config
  earlier: readonly EarlierPart[]
}

/** The pieces of the stubs' files that declare some of each stub's names. */
function stubPieces({ bridges, pieces }: Draft, namesOf: (stub: Stub) => string[]): Piece[] {
  return bridges.stubs.flatMap((stub) => {
    const names = new Set(namesOf(stub).map((name) => wordFor({ name })))
    return pieces
      .in(stub.path)
      .filter((piece) => SIDES.some((side) => piece[side]?.declares.some((name) => names.has(name))))
  })
}

/** The new places, and the old ones that lead to them. */
async function findCore(draft: Draft): Promise<Piece[]> {
  const { change, moves, bridges, old, pieces, original } = draft
  const core = [...bridges.settings, ...[...bridges.edits.keys()].filter((path) => !pieces.divided.has(path))].flatMap(
    (path) => pieces.in(path),
  )
  const forwarders = stubPieces(draft, ({ forwards }) => forwards.map(({ name }) => name))
  core.push(...forwarders, ...[...draft.bridgePieces.values()].flat())
  for (const { path, forwards } of bridges.stubs) {
    // A language may forward without declaring the name, as one that looks it up on use does.
    const isUntouched = change.before.entry(path) === original.change.before.entry(path)
    if (forwards.length && isUntouched && !forwarders.some(({ file }) => file.path === path))
      core.push(...pieces.in(path))
  }
  const stays = (path: string): boolean => bridges.edits.has(path) || bridges.keptFiles.has(path)
  for (const [from, to] of moves.files) if (stays(from)) core.push(...pieces.in(to))
  if (!draft.isStaged) return core
  for (const { from, to } of moves.names.values()) {
    const [source, target] = [original.change.files.get(from.path), original.change.files.get(to.path)]
    if (!source || source.isTest || source.before?.outline?.module === target?.after?.outline?.module) continue
    const definition = (await definedAt(original.change.before, from))?.definition
    if (!definition?.exported || definition.kind === 'alias') continue
    // The change may leave a forwarder of its own, which is then as good as a stub.
    const forwardsItself = source.after && (await provides(original.change.after, from))
    if (forwardsItself) core.push(...pieces.holding('before', from))
    if (forwardsItself || stays(from.path)) core.push(...pieces.holding('after', to))
  }
  for (const { file, demands } of old.places) {
    const wanted = stays(file.path) ? [] : demands.filter((demand) => demand.target && demand.callers.size)
    for (const { place } of wanted) core.push(...pieces.holding('before', place))
  }
  return core
}

/** New tests of the new modules, where they bring in nothing but other test files and there is room. */
function addTests(
  { change, moves, pieces }: Draft,
  graph: ClusterGraph<Piece>,
  { foundation, early }: Pick<Ends, 'foundation' | 'early'>,
  maxLines: number,
): void {
  const paths = new Set(pathsOf([...foundation].flatMap(({ members }) => members)))
  const isNew = (path = ''): boolean => paths.has(path) && !change.files.get(path)?.before
  const subjects = new Set([...paths].filter((path) => isNew(path)).map(subjectOf))
  for (const { path, isTest, before, after } of change.files.values()) {
    if (!isTest || before || !after?.uses.some((use) => isNew(use.path))) continue
    const testsOthers = after.uses.some(({ path: target = '' }) => {
      const file = change.files.get(target)
      return file && !file.isTest && !paths.has(target)
    })
    if (testsOthers && !moves.origins.has(path) && !subjects.has(subjectOf(path))) continue
    const isOpen = (cluster: Unit): boolean => !foundation.has(cluster) && !early.has(cluster)
    const needed = [
      ...reach(graph.clusters(pieces.in(path)).filter(isOpen), ({ earlier }) => [...earlier].filter(isOpen)),
    ]
    const areTests = needed.every(({ members }) => members.every(({ file }) => file.isTest || !file.language))
    const hasRoom = moves.origins.has(path) || linesIn(foundation) + linesIn(needed) <= maxLines
    if (areTests && hasRoom) for (const cluster of needed) foundation.add(cluster)
  }
}

/** Takes from the foundation what does not fit. The stubs come last in it, so they are what stays. */
function cutDown({ moves }: Draft, foundation: Set<Unit>, maxLines: number): Set<Unit> {
  const all = [...foundation].sort((a, b) => b.rank - a.rank)
  // A file that only moves is not read line by line, so a pure move has one foundation.
  const isRead = ({ action, file }: Piece): boolean => action !== 'ports' || !moves.origins.has(file.path)
  const linesRead = ({ members }: Unit): number => linesOf(members.filter(isRead))
  const early = new Set<Unit>()
  if (all.reduce((sum, cluster) => sum + linesRead(cluster), 0) <= maxLines) return early
  let lines = 0
  for (const cluster of all) {
    const fits = lines === 0 || cluster.lines === 0 || lines + cluster.lines <= maxLines
    if (fits && ![...cluster.later].some((next) => early.has(next))) lines += cluster.lines
    else if (foundation.delete(cluster)) early.add(cluster)
  }
  return early
}

export async function findEnds(
  draft: Draft,
  graph: ClusterGraph<Piece>,
  lingering: ReadonlySet<string>,
  { config, earlier }: EndsRequest,
  warnings: string[],
): Promise<Ends> {
  const { pieces, change, moves, bridges, original } = draft
  const homeOf = homeFinder(earlier)
  const earlierKind = (piece: Piece): string | undefined => {
    const home = homeOf([piece])
    return home && (home.kind ?? 'group')
  }
  const matching = (patterns: string[]): Piece[] => {
    const matches = pathMatcher(patterns)
    return pieces.all.filter(({ file }) => matches(file.path))
  }
  // What the original has given up since it landed may be in use until the end, unless it is a caller.
  const isUndone = (piece: Piece): boolean =>
    !original.change.files.has(piece.file.path) && earlierKind(piece) !== 'group'
  const followUps = pieces.all.filter(
    (piece) =>
      earlierKind(piece) === 'foundation' &&
      !isUndone(piece) &&
      change.before.entry(piece.file.path) !== original.change.before.entry(piece.file.path),
  )
  const core = new Set([...(await findCore(draft)), ...matching(config.foundation), ...followUps])
  const neededBy = (some: readonly Piece[]): Set<Unit> => reach(graph.clusters(some), ({ earlier }) => earlier)
  // A definition that is only kept works wherever it stands, so it is the first to make room.
  const withKept = neededBy([...core, ...stubPieces(draft, ({ kept }) => kept)])
  const foundation = linesIn(withKept) <= config.maxLines ? withKept : neededBy([...core])
  const early = cutDown(draft, foundation, config.maxLines)
  addTests(draft, graph, { foundation, early }, config.maxLines)
  const named = matching(config.last)
  const configured = new Set(
    graph.clusters([...named, ...(early.size ? config.groups : []).flatMap(({ paths }) => matching(paths))]),
  )
  const isFirst = (cluster: Unit): boolean => foundation.has(cluster) || early.has(cluster)
  for (const cluster of early.size ? graph.clusters() : []) {
    const isTest =
      cluster.members.every(({ file, action }) => file.isTest && action !== 'edits' && file.after) &&
      !configured.has(cluster)
    const followsEarly = [...cluster.earlier].every((first) => early.has(first))
    if (isTest && followsEarly && cluster.earlier.size && !isFirst(cluster)) early.add(cluster)
  }
  for (const path of pathsOf(named.filter((piece) => isFirst(graph.of(piece)))).filter(
    (found) => !bridges.edits.has(found),
  )) {
    warnings.push(`${path} is named under "last", but the foundation needs its change.`)
  }
  const waiting = reach(
    graph.clusters(named).filter((cluster) => !isFirst(cluster)),
    ({ later }) => later,
  )
  // What is tied to a lingering file lingers with it, if it is a deletion too.
  const mayLinger = (piece: Piece): boolean =>
    lingering.has(piece.file.path) || isUndone(piece) || (!piece.file.after && !moves.files.has(piece.file.path))
  const onlyDeletes = (cluster: Unit): boolean => !isFirst(cluster) && cluster.members.every(mayLinger)
  const candidates = reach(
    graph.clusters(pieces.all.filter((piece) => lingering.has(piece.file.path) || isUndone(piece))).filter(onlyDeletes),
    ({ later }) => [...later].filter(onlyDeletes),
  )
  const others = graph.clusters().filter((cluster) => !waiting.has(cluster) && !candidates.has(cluster))
  const neededSooner = reach(others, ({ earlier }) => earlier)
  const last = new Set([...waiting, ...[...candidates].filter((cluster) => !neededSooner.has(cluster))])

  // A foundation that nothing builds on is just a part, and so is a last part with nothing before it.
  const isAll = graph.clusters().every((cluster) => foundation.has(cluster) || last.has(cluster))
  const hasBothEnds = foundation.size > 0 && last.size + draft.finishing.length > 0
  if (isAll && !hasBothEnds && change.before === original.change.before)
    for (const end of [foundation, last]) end.clear()
  return { early, foundation, core, last }
}
