import type { Stub, StubRequest } from '../../language.js'
import { perTree } from '../../source-tree.js'
import { encloses, explore, loadedWith, needsAtLoad, reachable } from '../load-graph.js'
import { indexOf } from '../stub-index.js'

const graphs = perTree(() => perTree(() => new WeakMap<readonly Stub[], Map<string, string[]>>()))

/** What the file may load at some point while the parts land: it may be old, new or a stub. */
async function mayLoad({ before, after, stubs }: StubRequest, path: string): Promise<string[]> {
  const stub = indexOf(stubs).at(path)
  const oldCodeRuns = !stub || stub.kept.length > 0
  const needs = await Promise.all([oldCodeRuns ? needsAtLoad(before, path) : [], needsAtLoad(after, path)])
  const targets = new Set([...(stub?.forwards.map(({ to }) => to.path) ?? []), stub?.movedTo ?? []].flat())
  const forwarded = [...targets].flatMap((target) => loadedWith(after, path, target))
  return [...new Set([...needs.flat().map((need) => need.path), ...forwarded])]
}

/** Whether the stub's importing `target` may lead back to the stub before it has finished loading. */
export async function leadsBack(request: StubRequest, target: string): Promise<boolean> {
  const { stub, stubs, before, after } = request
  const known = graphs(before)(after)
  const graph = known.get(stubs) ?? new Map<string, string[]>()
  known.set(stubs, graph)
  const starts = loadedWith(after, stub.path, target)
  await explore(
    graph,
    starts,
    (path) => mayLoad(request, path),
    (edges) => edges,
  )
  const hasStarted = (path: string): boolean =>
    path !== stub.path && encloses(path, stub.path) && encloses(path, target)
  return reachable(starts, (path) => graph.get(path)?.filter((next) => !hasStarted(next)) ?? []).has(stub.path)
}
