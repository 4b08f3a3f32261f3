import { groupBy } from '../../src/collections.js'
import { git } from '../programs.js'
import { GENERATED, type Range } from './sizes.js'

/** How a split's parts match the commits that people made of the same change. */
export interface Agreement {
  /** The adjusted Rand index over changed lines: 1 is the people's cut, and 0 is chance. */
  score: number
  /** For the average line, the share of its part that comes from its commit. */
  pure: number
  /** The commits of some size, and those of them that one part matches. */
  concerns: number
  recovered: number
}

const FEWEST_LINES = 30
const MATCHING_SHARE = 0.8

/** Each added or removed line that has a word, keyed by its file and text. */
function changedLines(clone: string, { parent, commit }: Range): Set<string> {
  const patch = git(clone, ['diff-tree', '-r', '-p', '-U0', '-M', '--diff-filter=d', '--histogram', parent, commit])
  const lines = new Set<string>()
  let [path, isInHunk] = ['', false]
  for (const line of patch.split('\n')) {
    if (line.startsWith('diff --git ')) isInHunk = false
    else if (line.startsWith('@@')) isInHunk = true
    else if (!isInHunk) path = /^\+\+\+ "?b\/(.*)/.exec(line)?.[1] ?? path
    else if (/^[+-].*\w\w/.test(line) && !GENERATED.test(path)) lines.add(`${path}\0${line[0]}${line.slice(1).trim()}`)
  }
  return lines
}

/** For each line that just one of the ranges changes, the index of that range. */
function soleOwners(clone: string, ranges: readonly Range[]): Map<string, number> {
  const claims = ranges.flatMap((range, owner) => [...changedLines(clone, range)].map((line) => ({ line, owner })))
  const byLine = [...groupBy(claims, ({ line }) => line)]
  return new Map(byLine.flatMap(([line, [only, other]]) => (only && !other ? [[line, only.owner]] : [])))
}

const pairsAmong = (count: number): number => (count * (count - 1)) / 2
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0)

export function agreementOf(clone: string, whole: Range, parts: readonly Range[]): Agreement {
  const commits = git(clone, ['rev-list', '--first-parent', `${whole.parent}..${whole.commit}`]).split('\n')
  const authored = commits.map((commit) => ({ parent: `${commit}^`, commit }))
  const [commitOf, partOf] = [soleOwners(clone, authored), soleOwners(clone, parts)]
  const lines = [...changedLines(clone, whole)].filter((line) => commitOf.has(line) && partOf.has(line))
  const [byCommit, byPart] = [commitOf, partOf].map((owners) => groupBy(lines, (line) => owners.get(line)))
  const cells = [...groupBy(lines, (line) => `${commitOf.get(line)} ${partOf.get(line)}`).values()].map((shared) => ({
    shared: shared.length,
    commit: byCommit?.get(commitOf.get(shared[0] ?? ''))?.length ?? 0,
    part: byPart?.get(partOf.get(shared[0] ?? ''))?.length ?? 0,
  }))
  const [inCommits = 0, inParts = 0] = [byCommit, byPart].map((groups) =>
    sum([...(groups?.values() ?? [])].map(({ length }) => pairsAmong(length))),
  )
  const byChance = (inCommits * inParts) / pairsAmong(lines.length)
  return {
    score: (sum(cells.map(({ shared }) => pairsAmong(shared))) - byChance) / ((inCommits + inParts) / 2 - byChance),
    pure: sum(cells.map(({ shared, part }) => shared ** 2 / part)) / lines.length,
    concerns: [...(byCommit?.values() ?? [])].filter(({ length }) => length >= FEWEST_LINES).length,
    recovered: cells.filter(
      ({ shared, commit, part }) => commit >= FEWEST_LINES && shared >= MATCHING_SHARE * Math.max(commit, part),
    ).length,
  }
}
