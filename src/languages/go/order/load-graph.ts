import { memoize } from '../../../caches.js'
import { cycleFinder, mergeImports, type PackageGraph, type PackageImport } from '../../kit/package-graph.js'
import { folderOf, perTree, type SourceTree } from '../../source-tree.js'
import { packagesOf, type Packages } from '../resolution/packages.js'
import { isExternalTest, isStandalone } from '../syntax/file.js'
import type { Head } from '../syntax/glance.js'
import { isTestFile } from '../syntax/names.js'

/** Leaves out files that nothing can import, since no cycle passes through those. */
export async function edgesOf(packages: Packages, files: readonly Head[]): Promise<PackageImport[]> {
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
  return mergeImports(single.flat())
}

export const graphOf = perTree((tree: SourceTree): PackageGraph => {
  const packages = packagesOf(tree)
  const sources = memoize(async (folder) => edgesOf(packages, await packages.sources(folder).heads()))
  const tests = memoize(async (folder) => edgesOf(packages, await packages.tests(folder).heads()))
  return (folder, inTests) => (inTests ? tests(folder) : sources(folder))
})

export const findCycleIn = perTree((tree) => cycleFinder(graphOf(tree)))
