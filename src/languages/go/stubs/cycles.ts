import { remembered } from '../../../collections.js'
import type { Stub } from '../../language.js'
import { folderOf, perTree, type SourceTree } from '../../source-tree.js'
import { cycleFinder, graphFrom, graphOf, keyOf, unionOf, type Edge } from '../order/load-graph.js'
import { isTestFile } from '../syntax/names.js'
import type { StubIndex } from './stub-index.js'

type CycleFinder = ReturnType<typeof cycleFinder>

function importsOf({ path, forwards, movedTo }: Stub): Edge[] {
  const targets = forwards.map(({ to }) => to.path).concat(movedTo ?? [])
  return targets
    .map((target) => ({ from: folderOf(path), to: folderOf(target), inTests: isTestFile(path), files: [path] }))
    .filter(({ from, to }) => from !== to)
}

/** Admits the stubs' imports one at a time in a fixed order, so that of two that form a cycle, one survives. */
async function admit(after: SourceTree, { stubs }: StubIndex): Promise<CycleFinder> {
  const wanted = new Map(stubs.flatMap(importsOf).map((edge) => [keyOf(edge), edge]))
  const admitted: Edge[] = []
  const finderWith = (edges: readonly Edge[]): CycleFinder => cycleFinder(unionOf(graphOf(after), graphFrom(edges)))
  const withAll = finderWith([...wanted.values()])
  for (const [, edge] of [...wanted].sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (!(await withAll(edge)) || !(await finderWith(admitted)(edge))) admitted.push(edge)
  }
  return finderWith(admitted)
}

const finders = perTree(() => new WeakMap<StubIndex, Promise<CycleFinder>>())

/** Whether the stub at `path` would close an import cycle by importing the folder, with the other stubs in place. */
export async function closesCycle(after: SourceTree, index: StubIndex, path: string, to: string): Promise<boolean> {
  const findCycle = await remembered(finders(after), index, () => admit(after, index))
  return (await findCycle({ from: folderOf(path), to, inTests: isTestFile(path) })) !== undefined
}
