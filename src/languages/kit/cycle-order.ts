import { memoize } from '../../caches.js'
import { reach } from '../../collections.js'
import type { Precedence } from '../language.js'
import { between, reachable, readGraph, reversed } from './load-graph.js'
import {
  cycleFinder,
  graphFrom,
  importKey,
  unionOf,
  type PackageGraph,
  type PackageImport,
  type Route,
} from './package-graph.js'

// A half-landed change has imports from both of its ends, and so can have a cycle that neither end has:
//
//   before   a -> b        halfway   a -> b -> c -> a
//   after    c -> a
//
// It never forms if the import that is dropped goes before the one that is added comes.

function dropFirst(first: string, next: string): Precedence {
  const reason = `the old imports of ${first} would close an import cycle with the new ones of ${next}`
  return { first, next, reason, about: 'imports' }
}

/** The files that one file loads, by what the change does to each import. */
export interface ChangedLoads {
  lasting: readonly string[]
  dropped: readonly string[]
  added: readonly string[]
}

/** The cycles through one import that the change drops. */
export interface HalfwayCycle {
  /** The file that drops the import. */
  first: string
  files: ReadonlySet<string>
  /** The import was part of a cycle before the change too. */
  existed: boolean
}

/**
 * For a language that lets files load each other: orders each dropped import before every added one that shares a
 * harmful cycle with it.
 */
export async function orderFileImports(
  changed: readonly string[],
  readLoads: (path: string) => Promise<ChangedLoads>,
  isHarmful: (cycle: HalfwayCycle) => boolean | Promise<boolean>,
): Promise<Precedence[]> {
  const loads = new Map<string, ChangedLoads>()
  const read = memoize(readLoads)
  const changedLoads = await Promise.all(changed.map((path) => read(path)))
  if (changedLoads.every(({ dropped }) => dropped.length === 0)) return []
  const graph = await readGraph(
    changedLoads.flatMap(({ added }) => added),
    async (path) => {
      const own = await read(path)
      loads.set(path, own)
      return [...own.lasting, ...own.dropped, ...own.added]
    },
  )
  const importers = reversed(graph, graph.keys())
  const oldLoads = (path: string): string[] => [
    ...(loads.get(path)?.lasting ?? []),
    ...(loads.get(path)?.dropped ?? []),
  ]

  const precedences: Precedence[] = []
  for (const first of [...graph.keys()].sort()) {
    const dropped = loads.get(first)?.dropped ?? []
    if (dropped.length === 0) continue
    const upstream = reachable(importers, [first])
    const closers = new Set<string>()
    for (const to of dropped.filter((target) => upstream.has(target))) {
      const closing = [...reach([to], (path) => (path === first ? [] : (graph.get(path) ?? [])))].filter(
        (path) => path !== first && loads.get(path)?.added.some((target) => upstream.has(target)),
      )
      if (closing.length === 0) continue
      const cycle = { first, files: between(graph, [to], first), existed: reach([to], oldLoads).has(first) }
      if (await isHarmful(cycle)) for (const next of closing) closers.add(next)
    }
    for (const next of closers) precedences.push(dropFirst(first, next))
  }
  return precedences
}

/**
 * For a language that allows no cycle among packages: cuts each one that an added import would close, at the dropped
 * import that the fewest files have. `old` and `current` are the imports of the changed packages at the two ends of
 * the change, and `after` is the whole graph at its end.
 */
export async function orderPackageImports(
  old: readonly PackageImport[],
  current: readonly PackageImport[],
  after: PackageGraph,
): Promise<Precedence[]> {
  const [oldKeys, currentKeys] = [new Set(old.map(importKey)), new Set(current.map(importKey))]
  const dropped = new Set(old.filter((edge) => !currentKeys.has(importKey(edge))))
  if (dropped.size === 0) return []
  const mixed = unionOf(after, graphFrom([...dropped]))
  const findCycle = cycleFinder(mixed)

  const cheapestCut = (route: Route | undefined): PackageImport | undefined => {
    let best: PackageImport | undefined
    for (let step = route; step?.edge; step = step.previous) {
      if (dropped.has(step.edge) && step.edge.files.length < (best?.files.length ?? Infinity)) best = step.edge
    }
    return best
  }
  const cutCycles = async (added: PackageImport): Promise<Precedence[]> => {
    const cuts = new Set<PackageImport>()
    const remaining: PackageGraph = async (folder, inTests) =>
      (await mixed(folder, inTests)).filter((edge) => !cuts.has(edge))
    let cut = cheapestCut(await findCycle(added))
    for (; cut; cut = cheapestCut(await cycleFinder(remaining)(added))) cuts.add(cut)
    return [...cuts].flatMap(({ files }) => files.flatMap((first) => added.files.map((next) => dropFirst(first, next))))
  }
  const found = await Promise.all(current.filter((edge) => !oldKeys.has(importKey(edge))).map(cutCycles))
  return found.flat().filter(({ first, next }) => first !== next)
}
