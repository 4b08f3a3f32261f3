import { indexBy, memoize } from '../../../collections.js'
import { folderOf, perTree, type SourceTree } from '../../source-tree.js'
import { isExternalTest, isStandalone, type GoFile } from '../syntax/file.js'
import { isTestFile } from '../syntax/names.js'
import { packagesOf, type Packages } from '../resolution/packages.js'

/** One package's import of another, both as folders. */
export interface Edge {
  from: string
  to: string
  /** Made by the package's own tests, so it counts only while that package is being tested. */
  inTests: boolean
  files: string[]
}

export type Graph = (folder: string, inTests: boolean) => Promise<readonly Edge[]>

/** Leaves out files that nothing can import, since no cycle passes through those. */
export async function edgesOf(packages: Packages, files: readonly GoFile[]): Promise<Edge[]> {
  const importable = files.filter((file) => !isExternalTest(file) && !isStandalone(file))
  const single = await Promise.all(
    importable.flatMap(({ path, imports }) =>
      imports.map(async (spec) => {
        const from = folderOf(path)
        const to = await packages.modules.resolve(from, spec.path)
        return to === undefined ? [] : [{ from, to, inTests: isTestFile(path), files: [path] }]
      }),
    ),
  )
  return [...indexBy(single.flat(), (edge) => [keyOf(edge)]).values()].flatMap((same) =>
    same.slice(0, 1).map((edge) => ({ ...edge, files: same.flatMap((each) => each.files) })),
  )
}

export function keyOf({ from, to, inTests }: Edge): string {
  return `${from}\0${to}\0${inTests}`
}

export const graphOf = perTree((tree: SourceTree): Graph => {
  const packages = packagesOf(tree)
  const sources = memoize(async (folder) => edgesOf(packages, (await packages.sources(folder)).files))
  const tests = memoize(async (folder) => edgesOf(packages, (await packages.tests(folder)).files))
  return (folder, inTests) => (inTests ? tests(folder) : sources(folder))
})

export function graphFrom(edges: readonly Edge[]): Graph {
  const byOrigin = indexBy(edges, ({ from, inTests }) => [`${inTests} ${from}`])
  return async (folder, inTests) => byOrigin.get(`${inTests} ${folder}`) ?? []
}

export function unionOf(...graphs: Graph[]): Graph {
  return async (folder, inTests) => (await Promise.all(graphs.map((graph) => graph(folder, inTests)))).flat()
}

/** A path through the graph, last edge first. */
export interface Route {
  edge?: Edge
  previous?: Route
}

/** A shortest route to each package that `start` imports, directly or not. A route may pass one package's tests. */
export async function routesFrom(graph: Graph, start: string, throughTests: boolean): Promise<Map<string, Route>> {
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

/** For a graph that does not change: the route by which an import would come back to its own package, if any. */
export function cycleFinder(graph: Graph): (edge: Omit<Edge, 'files'>) => Promise<Route | undefined> {
  const plain = memoize((start) => routesFrom(graph, start, false))
  const throughTests = memoize((start) => routesFrom(graph, start, true))
  return async ({ from, to, inTests }) => (await (inTests ? plain(to) : throughTests(to))).get(from)
}

export const findCycleIn = perTree((tree) => cycleFinder(graphOf(tree)))
