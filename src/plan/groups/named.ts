import type { Config, GroupConfig } from '../../config/config.js'
import { quoted } from '../../config/mistake.js'
import { firstMatcher, unmatchedPatterns } from '../../config/paths.js'
import { Refusal } from '../../refusal.js'
import { commonest, groupBy, reach } from '../../collections.js'
import { titleOf } from './naming.js'
import type { Candidate, Group, GroupRequest } from './request.js'

const WARNINGS_SHOWN = 20

/** The configuration's groups that get any file, and the candidates that none of them takes. */
export function namedGroups(request: GroupRequest): { groups: Group[]; rest: Candidate[] } {
  const { config } = request
  const groupOf = firstMatcher(config.groups.map(({ paths }) => paths))
  const byGroup = groupBy(request.candidates, ({ paths, isEarly }) => {
    const matches = (isEarly ? [] : paths).map(groupOf).filter((index) => index >= 0)
    return config.groups[commonest(matches.sort((a, b) => a - b)) ?? -1]
  })

  const filled = config.groups.filter((group) => byGroup.has(group))
  if (filled.length > config.maxParts) {
    throw new Refusal(
      `The configuration names ${filled.length} groups with changed files, and maxParts is ${config.maxParts}.`,
      'Raise maxParts, or merge some groups.',
    )
  }
  const empty = new Map(config.groups.filter((group) => !byGroup.has(group)).map((group) => [group.name, group]))
  const groups = filled.map((group): Group => {
    const candidates = byGroup.get(group) ?? []
    return {
      name: group.name,
      title: group.title ?? titleOf(group.name, candidates, request),
      members: candidates,
      paths: [...new Set(candidates.flatMap(({ paths }) => paths))].sort(),
      reviewers: group.reviewers,
      labels: group.labels,
      after: prerequisitesOf(group, empty),
      isFreshlyNamed: false,
    }
  })
  return { groups, rest: byGroup.get(undefined) ?? [] }
}

/** An empty group hands on its own prerequisites. */
function prerequisitesOf(group: GroupConfig, empty: ReadonlyMap<string, GroupConfig>): string[] {
  return [...reach(group.after, (name) => empty.get(name)?.after ?? [])].filter((name) => !empty.has(name))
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
