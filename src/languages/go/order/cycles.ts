import type { ChangeContext } from '../../language.js'
import { folderOf } from '../../source-tree.js'
import { loadAnalyser } from '../syntax/file.js'
import {
  cycleFinder,
  edgesOf,
  graphFrom,
  graphOf,
  keyOf,
  unionOf,
  type Edge,
  type Graph,
  type Route,
} from './load-graph.js'
import { isTestFile } from '../syntax/names.js'
import { packagesOf } from '../resolution/packages.js'
import { indexStubs } from '../stubs/stub-index.js'
import { writeStub } from '../stubs/write-stub.js'
import type { Orders } from './orders.js'

/** The imports of the stubs as they will be written, kept code included. */
async function stubEdges({ before, after, stubs }: ChangeContext): Promise<Edge[]> {
  const analyse = await loadAnalyser()
  const files = await Promise.all(
    indexStubs(stubs).stubs.map(async (stub) =>
      analyse((await writeStub({ stub, before, after, stubs })).text, stub.path),
    ),
  )
  return edgesOf(packagesOf(after), files)
}

async function edgesLeaving(graph: Graph, paths: readonly string[]): Promise<Edge[]> {
  const foldersOf = (inTests: boolean): Set<string> =>
    new Set(paths.filter((path) => isTestFile(path) === inTests).map(folderOf))
  const lists = [false, true].flatMap((inTests) => [...foldersOf(inTests)].map((folder) => graph(folder, inTests)))
  return (await Promise.all(lists)).flat()
}

/**
 * A half-landed change has imports from both of its ends. Wherever a new import and old ones would form a cycle,
 * one of the old ones must go first.
 */
export async function orderCycles(change: ChangeContext, orders: Orders): Promise<void> {
  const lasting = unionOf(graphOf(change.after), graphFrom(await stubEdges(change)))
  const [oldEdges, newEdges] = await Promise.all([
    edgesLeaving(graphOf(change.before), change.changed),
    edgesLeaving(lasting, change.changed),
  ])
  const oldKeys = new Set(oldEdges.map(keyOf))
  const newKeys = new Set(newEdges.map(keyOf))
  const dropped = new Set(oldEdges.filter((edge) => !newKeys.has(keyOf(edge))))
  if (dropped.size === 0) return
  const mixed = unionOf(lasting, graphFrom([...dropped]))
  const findCycle = cycleFinder(mixed)

  const cheapestCut = (route: Route | undefined): Edge | undefined => {
    let best: Edge | undefined
    for (let step = route; step?.edge; step = step.previous) {
      if (dropped.has(step.edge) && step.edge.files.length < (best?.files.length ?? Infinity)) best = step.edge
    }
    return best
  }
  const breakCycles = async (added: Edge): Promise<void> => {
    const cuts = new Set<Edge>()
    const remaining: Graph = async (folder, inTests) => (await mixed(folder, inTests)).filter((edge) => !cuts.has(edge))
    for (let cut = cheapestCut(await findCycle(added)); cut; cut = cheapestCut(await cycleFinder(remaining)(added))) {
      cuts.add(cut)
      for (const first of cut.files) {
        for (const next of added.files)
          orders.add(first, next, 'the new import and the old one would form an import cycle', 'imports')
      }
    }
  }
  await Promise.all(newEdges.filter((edge) => !oldKeys.has(keyOf(edge))).map(breakCycles))
}
