import { reach, remembered } from '../../../collections.js'
import type { Stub, StubRequest } from '../../language.js'
import { perTree } from '../../source-tree.js'
import { encloses, explore, loadedWith, needsAtLoad } from '../order/load-graph.js'
import { indexOf } from './stub-index.js'

/** Stubs are written all at once, so they share what is still being read as well as what is known. */
interface Graph {
  edges: Map<string, string[]>
  reading: Map<string, Promise<string[]>>
}

const graphs = perTree(() => perTree(() => new WeakMap<readonly Stub[], Graph>()))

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
  const graph: Graph = remembered(known, stubs, () => ({ edges: new Map(), reading: new Map() }))
  const read = (path: string): Promise<string[]> => {
    return remembered(graph.reading, path, () => mayLoad(request, path))
  }
  const starts = loadedWith(after, stub.path, target)
  await explore(graph.edges, starts, read, (edges) => edges)
  const started = new Set(
    loadedWith(after, '', target).filter((path) => path !== stub.path && encloses(path, stub.path)),
  )
  return reach(starts, (path) => graph.edges.get(path)?.filter((next) => !started.has(next)) ?? []).has(stub.path)
}
