import { orderFileImports, type ChangedLoads } from '../../kit/cycle-order.js'
import { between, readGraph } from '../../kit/load-graph.js'
import { indexStubs, targetsOf } from '../../kit/stub-index.js'
import type { ChangeContext, Precedence } from '../../language.js'
import { factsAt } from '../project.js'
import { isOrderSensitive, landingLoads, loadedBy } from './load-graph.js'

/** How many unchanged files may be read in search of an import that turns round. */
const MAX_FILES_WALKED = 2000

/** A caller that the new code itself loads must not come back to it through the stub. */
async function cyclesThroughStubs(change: ChangeContext): Promise<Precedence[]> {
  const { before, after, changed, stubs } = change
  const changedPaths = new Set(changed)
  const index = indexStubs(stubs)
  const formats = await Promise.all(stubs.map(async ({ path }) => (await factsAt(before, path))?.format))
  const modules = new Set(stubs.filter((_, at) => formats[at] === 'module'))
  // Live bindings make a module that forwards to one file as good as that file.
  const atRisk = stubs.filter((stub) => !(modules.has(stub) && stub.whole && targetsOf(stub).length === 1))
  const graph = await readGraph(atRisk.flatMap(targetsOf), landingLoads(change))
  const found: Precedence[] = []
  for (const stub of atRisk) {
    const targets = targetsOf(stub)
    const cycle = graph.has(stub.path) ? between(graph, targets, stub.path) : new Set<string>()
    const next = targets.find((target) => cycle.has(target))
    if (next === undefined) continue
    if (modules.has(stub) && !(await isOrderSensitive([before, after], cycle))) continue
    for (const first of cycle) {
      if (!changedPaths.has(first) || index.at(first) || first === next) continue
      found.push({
        first,
        next,
        reason: `the old imports of ${first} would close a cycle through ${stub.path}`,
        about: 'imports',
      })
    }
  }
  return found
}

/** Where a dependency turns round, the old import must go before the new one comes, or the two make a cycle. */
async function reversals({ before, after, changed, stubs }: ChangeContext): Promise<Precedence[]> {
  const ported = new Set(stubs.flatMap((stub) => [stub.path, ...targetsOf(stub)]))
  const changedPaths = new Set(changed)
  let walked = 0
  const read = async (path: string): Promise<ChangedLoads> => {
    if (!changedPaths.has(path)) {
      return { lasting: ++walked > MAX_FILES_WALKED ? [] : await loadedBy(after, path), dropped: [], added: [] }
    }
    const [old, now] = await Promise.all([loadedBy(before, path), loadedBy(after, path)])
    const dropped = after.has(path) ? old.filter((to) => !now.includes(to) && !ported.has(to)) : []
    const added = now.filter((to) => !old.includes(to) && !ported.has(to))
    return { lasting: [...old, ...now].filter((to) => !dropped.includes(to) && !added.includes(to)), dropped, added }
  }
  return orderFileImports(changed, read, async ({ first, files }) => {
    const isModule = (await factsAt(before, first))?.format === 'module'
    return !isModule || isOrderSensitive([before, after], files)
  })
}

export async function precedences(change: ChangeContext): Promise<Precedence[]> {
  return [...(await cyclesThroughStubs(change)), ...(await reversals(change))]
}
