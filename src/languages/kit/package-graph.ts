import { memoize } from '../../caches.js'
import { groupBy, indexBy } from '../../collections.js'

/** One package's import of another, both as folders. */
export interface PackageImport {
  from: string
  to: string
  /** Made by the package's own tests, so it counts only while that package is being tested. */
  inTests: boolean
  /** The files of `from` that have the import. */
  files: string[]
}

/** The imports of a package or of its tests, in a language whose compiler allows no cycle among packages. */
export type PackageGraph = (folder: string, inTests: boolean) => Promise<readonly PackageImport[]>

export function importKey({ from, to, inTests }: PackageImport): string {
  return `${from}\0${to}\0${inTests}`
}

/** One import for each pair of packages, with all the files that have it. */
export function mergeImports(edges: readonly PackageImport[]): PackageImport[] {
  return [...groupBy(edges, importKey).values()].flatMap((same) =>
    same.slice(0, 1).map((edge) => ({ ...edge, files: same.flatMap((each) => each.files) })),
  )
}

export function graphFrom(edges: readonly PackageImport[]): PackageGraph {
  const byOrigin = indexBy(edges, ({ from, inTests }) => [`${inTests} ${from}`])
  return async (folder, inTests) => byOrigin.get(`${inTests} ${folder}`) ?? []
}

export function unionOf(...graphs: PackageGraph[]): PackageGraph {
  return async (folder, inTests) => (await Promise.all(graphs.map((graph) => graph(folder, inTests)))).flat()
}

/** A path through the graph, last edge first. */
export interface Route {
  edge?: PackageImport
  previous?: Route
}

/** A shortest route to each package that `start` imports, directly or not. A route may pass one package's tests. */
export async function routesFrom(
  graph: PackageGraph,
  start: string,
  throughTests: boolean,
): Promise<Map<string, Route>> {
  const routes = new Map<string, Route>([[start, {}]])
  const spread = async (frontier: readonly string[], inTests: boolean): Promise<void> => {
    if (frontier.length === 0) return
    const reached: string[] = []
    for (const edge of (await Promise.all(frontier.map((folder) => graph(folder, inTests)))).flat()) {
      if (routes.has(edge.to)) continue
      routes.set(edge.to, { edge, previous: routes.get(edge.from) })
      reached.push(edge.to)
    }
    await spread(reached, false)
  }
  await spread([start], false)
  if (throughTests) await spread([...routes.keys()], true)
  return routes
}

/** The route by which an import would come back to its own package, if any. */
export type CycleFinder = (edge: Omit<PackageImport, 'files'>) => Promise<Route | undefined>

/** The graph must not change. */
export function cycleFinder(graph: PackageGraph): CycleFinder {
  const plain = memoize((start) => routesFrom(graph, start, false))
  const throughTests = memoize((start) => routesFrom(graph, start, true))
  return async ({ from, to, inTests }) => (await (inTests ? plain(to) : throughTests(to))).get(from)
}

/**
 * The graph with those of the wanted imports that close no cycle. They are admitted one at a time in a fixed order,
 * so that of two that form a cycle, one survives.
 */
export async function admitImports(graph: PackageGraph, wanted: readonly PackageImport[]): Promise<PackageGraph> {
  const edges = mergeImports(wanted).sort((a, b) => (importKey(a) < importKey(b) ? -1 : 1))
  const admitted: PackageImport[] = []
  const graphWith = (more: readonly PackageImport[]): PackageGraph => unionOf(graph, graphFrom(more))
  const withAll = cycleFinder(graphWith(edges))
  for (const edge of edges) {
    if (!(await withAll(edge)) || !(await cycleFinder(graphWith(admitted))(edge))) admitted.push(edge)
  }
  return graphWith(admitted)
}
