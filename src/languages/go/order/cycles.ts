import { orderPackageImports } from '../../kit/cycle-order.js'
import { graphFrom, unionOf, type PackageGraph, type PackageImport } from '../../kit/package-graph.js'
import { indexStubs } from '../../kit/stub-index.js'
import type { ChangeContext, Precedence } from '../../language.js'
import { folderOf } from '../../source-tree.js'
import { packagesOf } from '../resolution/packages.js'
import { writeStub } from '../stubs/write-stub.js'
import { loadAnalyser } from '../syntax/file.js'
import { isTestFile } from '../syntax/names.js'
import { edgesOf, graphOf } from './load-graph.js'

/** The imports of the stubs as they will be written, kept code included. */
async function stubEdges({ before, after, stubs }: ChangeContext): Promise<PackageImport[]> {
  const analyse = await loadAnalyser()
  const files = await Promise.all(
    indexStubs(stubs, '.go').stubs.map(async (stub) =>
      analyse((await writeStub({ stub, before, after, stubs })).text, stub.path),
    ),
  )
  return edgesOf(packagesOf(after), files)
}

async function edgesLeaving(graph: PackageGraph, paths: readonly string[]): Promise<PackageImport[]> {
  const foldersOf = (inTests: boolean): Set<string> =>
    new Set(paths.filter((path) => isTestFile(path) === inTests).map(folderOf))
  const lists = [false, true].flatMap((inTests) => [...foldersOf(inTests)].map((folder) => graph(folder, inTests)))
  return (await Promise.all(lists)).flat()
}

export async function orderCycles(change: ChangeContext): Promise<Precedence[]> {
  const lasting = unionOf(graphOf(change.after), graphFrom(await stubEdges(change)))
  const [oldEdges, newEdges] = await Promise.all([
    edgesLeaving(graphOf(change.before), change.changed),
    edgesLeaving(lasting, change.changed),
  ])
  return orderPackageImports(oldEdges, newEdges, lasting)
}
