import { remembered } from '../../../caches.js'
import { admitImports, cycleFinder, type CycleFinder, type PackageImport } from '../../kit/package-graph.js'
import { targetsOf, type StubIndex } from '../../kit/stub-index.js'
import type { Stub } from '../../language.js'
import { folderOf, perTree, type SourceTree } from '../../source-tree.js'
import { graphOf } from '../order/load-graph.js'
import { isTestFile } from '../syntax/names.js'

function importsOf(stub: Stub): PackageImport[] {
  const { path } = stub
  return targetsOf(stub)
    .map((target) => ({ from: folderOf(path), to: folderOf(target), inTests: isTestFile(path), files: [path] }))
    .filter(({ from, to }) => from !== to)
}

const finders = perTree(() => new WeakMap<StubIndex, Promise<CycleFinder>>())

/** Whether the stub at `path` would close an import cycle by importing the folder, with the other stubs in place. */
export async function closesCycle(after: SourceTree, index: StubIndex, path: string, to: string): Promise<boolean> {
  const findCycle = await remembered(finders(after), index, async () =>
    cycleFinder(await admitImports(graphOf(after), index.stubs.flatMap(importsOf))),
  )
  return (await findCycle({ from: folderOf(path), to, inTests: isTestFile(path) })) !== undefined
}
