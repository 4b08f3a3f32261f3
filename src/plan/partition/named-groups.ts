import { commonest, groupBy, reach } from '../../collections.js'
import type { Config, GroupConfig } from '../../config/config.js'
import { quoted } from '../../config/mistake.js'
import { firstMatcher, unmatchedPatterns } from '../../config/paths.js'
import { Refusal } from '../../refusal.js'
import { stronglyConnected } from '../components.js'
import { pathsOf, type Piece } from '../pieces/piece.js'
import { linesIn } from './cluster-graph.js'
import { type Block, gather, type PartGraph, withPrerequisites } from './pins.js'
import type { Unit } from './units.js'

const WARNINGS_SHOWN = 20

/** The group whose paths name a piece's file. */
export function wishFinder({ groups }: Config): (piece: Piece) => GroupConfig | undefined {
  const indexOf = firstMatcher(groups.map(({ paths }) => paths))
  return ({ file }) => groups[indexOf(file.path)]
}

/** Each unit under the group that names most of its files. */
function unitsByGroup(units: readonly Unit[], { groups, maxParts }: Config): Map<GroupConfig | undefined, Unit[]> {
  const indexOf = firstMatcher(groups.map(({ paths }) => paths))
  const byGroup = groupBy(units, ({ members }) => {
    const matches = pathsOf(members).map(indexOf)
    return groups[commonest(matches.filter((index) => index >= 0).sort((a, b) => a - b)) ?? -1]
  })
  byGroup.delete(undefined)
  if (byGroup.size <= maxParts) return byGroup
  throw new Refusal(
    `The configuration names ${byGroup.size} groups with changed files, and maxParts is ${maxParts}.`,
    'Raise maxParts, or merge some groups.',
  )
}

/**
 * Makes a part of each named group that has any of the units, in the order that `after` asks for. Gives one unit of
 * each part. A unit goes to another group only where a link leaves no other way.
 */
export function formNamedGroups(graph: PartGraph, units: readonly Unit[], config: Config): Map<GroupConfig, Unit> {
  const wishes = unitsByGroup(config.groups.length ? units : [], config)
  const wished = new Set([...wishes.values()].flat())
  const named = new Map(config.groups.map((group) => [group.name, group]))
  const directly = ({ after }: GroupConfig): GroupConfig[] => after.flatMap((name) => named.get(name) ?? [])
  const formed = new Map<GroupConfig, Unit>()
  const blocksOf = (groups: Iterable<GroupConfig>): Block[] =>
    graph.clusters([...groups].flatMap((group) => formed.get(group) ?? []))

  for (const group of stronglyConnected(config.groups, directly).flat()) {
    // A group with no changed file hands on its own prerequisites.
    const prerequisites = blocksOf(reach(directly(group), directly))
    const [taken, sooner] = [new Set(blocksOf(formed.keys())), withPrerequisites(prerequisites)]
    const own = wishes.get(group)?.filter((unit) => !taken.has(graph.of(unit)) && !sooner.has(graph.of(unit))) ?? []
    const mayTake = (others: Block[]): boolean =>
      others.every((other) => !taken.has(other)) &&
      linesIn(others.flatMap(({ members }) => members.filter((unit) => wished.has(unit)))) * 2 <= linesIn(own)
    const [first] = gather(graph, own, mayTake)
    if (!first) continue
    formed.set(group, first)
    for (const { members } of prerequisites) graph.order(members[0] as Unit, first)
  }

  // What could not stay in its own group joins the one that it is linked to.
  const hosts = [...formed.values()]
  for (let isChanging = hosts.length > 0; isChanging;) {
    const taken = new Set(graph.clusters(hosts))
    isChanging = graph.clusters(wished).some((stray) => {
      const neighbours = taken.has(stray) ? [] : [...stray.later, ...stray.earlier].filter((other) => taken.has(other))
      const pair = neighbours
        .map((host) => [stray.members[0], host.members[0]] as Unit[])
        .find((ends) => graph.mergedByTie(ends).filter((block) => taken.has(block)).length === 1)
      if (pair) graph.tie(pair)
      return pair !== undefined
    })
  }
  return formed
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
