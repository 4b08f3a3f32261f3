import { commonest, groupBy, reach } from '../../collections.js'
import type { Config, GroupConfig } from '../../config/config.js'
import { quoted } from '../../config/mistake.js'
import { unmatchedPatterns } from '../../config/paths.js'
import { Refusal } from '../../refusal.js'
import { type Claims, prerequisitesAmong } from './claims.js'
import { linesIn } from './cluster-graph.js'
import type { Ends } from './ends.js'
import { type Block, gatherInto, type PartGraph, withPrerequisites } from './pins.js'
import type { Unit } from './units.js'

const WARNINGS_SHOWN = 20

/** One unit of each group's part. */
export type Formed = Map<GroupConfig, Unit>

/** Makes a part of each group's pinned units and what must land between them. The pins have no conflict. */
export function formPinnedGroups(graph: PartGraph, units: readonly Unit[], { groups, pins }: Claims): Formed {
  const formed: Formed = new Map()
  for (const [group, own] of groupBy(units, ({ members }) => members.map((piece) => pins.get(piece)).find(Boolean))) {
    if (!group) continue
    graph.tie(own)
    formed.set(group, own[0] as Unit)
  }
  const directly = prerequisitesAmong(groups)
  for (const [group, unit] of formed)
    for (const first of reach(directly(group), directly)) graph.order(formed.get(first) ?? unit, unit)
  return formed
}

/** Takes from the ends what is pinned, and what must land before that. */
export function yieldToPins({ early, foundation, last }: Ends, graph: PartGraph, formed: Formed): void {
  const pinned = graph.clusters(formed.values())
  const unitsIn = (blocks: Iterable<Block>): Unit[] => [...blocks].flatMap(({ members }) => members)
  for (const unit of unitsIn(withPrerequisites(pinned))) last.delete(unit)
  for (const unit of unitsIn(pinned)) foundation.delete(unit)
  const needed = withPrerequisites(graph.clusters(foundation))
  for (const unit of unitsIn(withPrerequisites(pinned.filter((block) => needed.has(block))))) {
    foundation.delete(unit)
    early.add(unit)
  }
}

/** Each unit under the group that names most of its files. */
function unitsByGroup(
  units: readonly Unit[],
  { groups, groupOf }: Claims,
  maxParts: number,
): Map<GroupConfig | undefined, Unit[]> {
  const byGroup = groupBy(units, ({ members }) => {
    const files = [...groupBy(members, ({ file }) => file).values()]
    const wishes = files.flatMap((own) => commonest(own.flatMap((piece) => groupOf(piece) ?? [])) ?? [])
    return commonest(wishes.sort((a, b) => groups.indexOf(a) - groups.indexOf(b)))
  })
  byGroup.delete(undefined)
  if (byGroup.size <= maxParts) return byGroup
  throw new Refusal(
    `The configuration names ${byGroup.size} groups with changed files, and maxParts is ${maxParts}.`,
    'Raise maxParts, or merge some groups.',
  )
}

/**
 * Adds to `formed` a part for each group that wishes for any of the units, in the order that `after` asks for. A unit
 * goes to another group only where a link leaves no other way. Only a group with pins can have an early one.
 */
export function formNamedGroups(
  graph: PartGraph,
  units: readonly Unit[],
  formed: Formed,
  { claims, ends, maxParts }: { claims: Claims; ends: Ends; maxParts: number },
): void {
  const { groups } = claims
  const wishes = unitsByGroup(groups.length ? units : [], claims, maxParts)
  for (const [group, own] of wishes)
    if (!formed.has(group as GroupConfig))
      wishes.set(
        group,
        own.filter((unit) => !ends.early.has(unit)),
      )
  const wished = new Set([...wishes.values()].flat())
  const directly = prerequisitesAmong(groups)
  // A group with no changed file hands on its own prerequisites.
  const before = new Map(groups.map((group) => [group, reach(directly(group), directly)]))
  const blocksOf = (some: Iterable<GroupConfig>): Block[] =>
    graph.clusters([...some].flatMap((group) => formed.get(group) ?? []))
  const takenBlocks = (): Set<Block> => new Set(graph.clusters([...formed.values(), ...ends.foundation, ...ends.last]))

  for (const group of groups) {
    const prerequisites = blocksOf(before.get(group) ?? [])
    const followers = blocksOf(groups.filter((other) => before.get(other)?.has(group)))
    const taken = takenBlocks()
    const barred = new Set([...taken, ...withPrerequisites(prerequisites), ...reach(followers, ({ later }) => later)])
    const own = wishes.get(group)?.filter((unit) => !barred.has(graph.of(unit))) ?? []
    const mayTake = (others: Block[]): boolean =>
      others.every((other) => !taken.has(other)) &&
      linesIn(others.flatMap(({ members }) => members.filter((unit) => wished.has(unit)))) * 2 <= linesIn(own)
    const first = formed.get(group) ?? own.toSorted((a, b) => b.lines - a.lines)[0]
    if (!first) continue
    gatherInto(graph, first, own, mayTake)
    formed.set(group, first)
    for (const { members } of prerequisites) graph.order(members[0] as Unit, first)
    for (const { members } of followers) graph.order(first, members[0] as Unit)
  }

  // What could not stay in its own group joins the one that it is linked to.
  const hosts = [...formed.values()]
  for (let isChanging = hosts.length > 0; isChanging;) {
    const [taken, formedBlocks] = [takenBlocks(), new Set(graph.clusters(hosts))]
    isChanging = graph.clusters(wished).some((stray) => {
      const neighbours = taken.has(stray)
        ? []
        : [...stray.later, ...stray.earlier].filter((other) => formedBlocks.has(other))
      const pair = neighbours
        .map((host) => [stray.members[0], host.members[0]] as Unit[])
        .find((both) => graph.mergedByTie(both).filter((block) => taken.has(block)).length === 1)
      if (pair) graph.tie(pair)
      return pair !== undefined
    })
  }
}

export function patternWarnings(config: Config, changed: readonly string[]): string[] {
  const lists = [
    ...config.groups.map(({ name, paths }) => ({ owner: `the group ${name}`, paths })),
    { owner: '"foundation"', paths: config.foundation },
    { owner: '"last"', paths: config.last },
  ]
  const unmatched = new Set(
    unmatchedPatterns(
      lists.flatMap(({ paths }) => paths),
      changed,
    ),
  )
  const warnings = lists.flatMap(({ owner, paths }) =>
    paths
      .filter((pattern) => unmatched.has(pattern))
      .map((pattern) => `The pattern ${quoted(pattern)} of ${owner} matches no changed file.`),
  )
  const more = warnings.length - WARNINGS_SHOWN
  return more > 1 ? [...warnings.slice(0, WARNINGS_SHOWN), `${more} more patterns match no changed file.`] : warnings
}
