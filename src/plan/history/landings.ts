import { countChangedLines } from '../../git/lines.js'
import { type Edit, type Entry, sameEntry } from '../../git/objects.js'
import type { Change } from '../changes/change.js'
import type { History } from './history.js'
import { textOf } from './replay.js'
import type { Step, StepGraph } from './steps.js'
import { latest } from './weave.js'

/** For each file that parts have changed on the base, its entry there, and the commit up to which that holds the history. */
export type Landings = ReadonlyMap<string, { entry: Entry | undefined; commit: number }>

/** Where the history no longer has the commit of a landed part, the first whose version is nearest stands in. */
async function nearestCommit(
  change: Change,
  path: string,
  entry: Entry | undefined,
  { edits }: StepGraph,
): Promise<number | undefined> {
  const landed = (await textOf(change, path, entry)) ?? ''
  let best: { commit: number; distance: number } | undefined
  for (const [commit, own] of edits.entries()) {
    const edit = own.find((other) => other.path === path)
    if (!edit) continue
    const distance = sameEntry(edit.after, entry)
      ? -1
      : countChangedLines(landed, (await textOf(change, path, edit.after)) ?? '')
    if (!best || distance < best.distance) best = { commit, distance }
  }
  return best?.commit
}

/** Missing where a landed file is not as the original has it, and no step could take it there. */
export async function findLandings(change: Change, history: History, graph: StepGraph): Promise<Landings | undefined> {
  const landings = new Map<string, { entry: Entry | undefined; commit: number }>()
  const starts = new Map(history.files.map(({ path, start }) => [path, start]))
  const writers = graph.writers()
  const active = new Set(graph.steps().flatMap(({ commits }) => commits))
  for (const [path, { entry, commits }] of history.landed) {
    const known = commits.filter((commit) => commit !== undefined).filter((commit) => active.has(commit))
    if (!known.length && sameEntry(starts.get(path), entry)) continue
    const commit = known.length ? latest(known) : await nearestCommit(change, path, entry, graph)
    if (commit === undefined) return undefined
    landings.set(path, { entry, commit })
    // The commit of a landed part may no longer change the file, and must still stand in line with those that do.
    graph.relate(writers.get(path) ?? [], [commit])
  }
  return landings
}

/**
 * What the base has of a step, as edits to the state before it. Of a file that three steps change, where the second
 * has landed, the first has all of its change there, the second what it wrote then, and the third nothing.
 */
export function landedOf(step: Step, steps: readonly Step[], landings: Landings): Edit[] {
  const later = new Set(steps.slice(steps.indexOf(step) + 1).flatMap(({ commits }) => commits))
  return [
    ...step.edits.filter(({ path }) => later.has(landings.get(path)?.commit ?? NaN)),
    ...[...landings].flatMap(([path, { entry, commit }]) =>
      step.commits.includes(commit) ? { path, after: entry } : [],
    ),
  ]
}

/** What is left to do of a step. `start` is the state before it. */
export function remainderOf(step: Step, landed: readonly Edit[], start: Change['before']): Edit[] {
  const [from, to] = [start.with(landed), start.with(step.edits)]
  return [...new Set([...step.edits, ...landed].map(({ path }) => path))]
    .sort()
    .map((path) => ({ path, before: from.entry(path), after: to.entry(path) }))
    .filter(({ before, after }) => !sameEntry(before, after))
}
