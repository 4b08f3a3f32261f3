import { memoize, remembered } from '../../caches.js'
import { append, reach } from '../../collections.js'
import type { ChangeContext, Stub } from '../language.js'
import { perTree, type SourceTree } from '../source-tree.js'
import { indexStubs, targetsOf } from './stub-index.js'

/** The files that start to load when the given one does. */
export type Loads = (path: string) => Promise<readonly string[]>

/** For each file, those that load with it. It may have cycles. */
export type LoadGraph = ReadonlyMap<string, readonly string[]>

/** The graph of all that the starts lead to. It is read a level at a time, so that the tree can batch the reads. */
export async function readGraph(starts: Iterable<string>, loads: Loads): Promise<LoadGraph> {
  const graph = new Map<string, readonly string[]>()
  for (let level = [...new Set(starts)]; level.length > 0;) {
    const targets = await Promise.all(level.map((path) => loads(path)))
    level.forEach((path, at) => graph.set(path, targets[at] ?? []))
    const next = new Set<string>()
    for (const paths of targets) for (const path of paths) if (!graph.has(path)) next.add(path)
    level = [...next]
  }
  return graph
}

export function reachable(graph: LoadGraph, starts: Iterable<string>): Set<string> {
  return reach(starts, (path) => graph.get(path) ?? [])
}

/** For each of the given files' targets, those among the files that load it. */
export function reversed(graph: LoadGraph, files: Iterable<string>): LoadGraph {
  const importers = new Map<string, string[]>()
  for (const path of files) for (const target of graph.get(path) ?? []) append(importers, target, path)
  return importers
}

/** The files on a way from one of the starts to the end. Empty where there is none. */
export function between(graph: LoadGraph, starts: readonly string[], end: string): Set<string> {
  const importers = reversed(graph, reachable(graph, starts))
  return importers.has(end) ? reachable(importers, [end]) : new Set()
}

type Landing = Pick<ChangeContext, 'before' | 'after' | 'stubs'>

/**
 * From what a file loads in one tree, what it may load while a change is half landed, when it can be old, new or a
 * stub. `loadedWith` gives the files that start to load when a stub imports a target, if that is more than the target.
 */
export function loadsWhileLanding(
  loadedBy: (tree: SourceTree, path: string) => Promise<readonly string[]>,
  loadedWith: (tree: SourceTree, from: string, target: string) => string[] = (_tree, _from, target) => [target],
): (change: Landing) => Loads {
  const read = async ({ before, after, stubs }: Landing, path: string): Promise<string[]> => {
    const stub = indexStubs(stubs).at(path)
    const oldCodeRuns = !stub || stub.kept.length > 0
    const loads = await Promise.all([loadedBy(after, path), oldCodeRuns ? loadedBy(before, path) : []])
    const forwarded = stub ? targetsOf(stub).flatMap((target) => loadedWith(after, path, target)) : []
    return [...new Set([...loads.flat(), ...forwarded])]
  }
  // A plan's stubs are written all at once, and each asks about much the same files.
  const known = perTree(() => perTree(() => new WeakMap<readonly Stub[], Loads>()))
  return (change) =>
    remembered(known(change.before)(change.after), change.stubs, () => memoize((path) => read(change, path)))
}
