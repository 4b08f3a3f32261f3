import { append, reach } from '../../../collections.js'
import type { ChangeContext, Place, Precedence } from '../../language.js'
import { encloses, explore, needsAtLoad } from './load-graph.js'
import { indexOf } from '../stubs/stub-index.js'

/** A file's load-time imports, with each old place replaced by the new one. */
interface Edges {
  lasting: string[]
  removed: string[]
  added: string[]
}

const NO_EDGES: Edges = { lasting: [], removed: [], added: [] }

function allOf({ lasting, removed, added }: Edges): string[] {
  return [...lasting, ...removed, ...added]
}

function edgeReader({ before, after, changed, stubs }: ChangeContext): (path: string) => Promise<Edges> {
  const index = indexOf(stubs)
  const isChanged = new Set(changed)
  const origins = new Map(
    stubs.flatMap(({ path, movedTo }) => (movedTo && !before.has(movedTo) ? [[movedTo, path]] : [])),
  )
  const destinations = ({ path, name }: Place): string[] => {
    const stub = index.at(path)
    const forwarded = name === undefined ? undefined : index.forward(path, name)?.path
    if (stub?.whole) return [forwarded ?? stub.movedTo ?? path]
    return forwarded ? [path, forwarded] : [path]
  }
  return async (path) => {
    // A package starts to load before the modules in it, so their imports of it load nothing.
    const edges = (needs: Place[]): Set<string> =>
      new Set(needs.flatMap(destinations).filter((to) => to !== path && !encloses(to, path)))
    const old = edges(await needsAtLoad(before, origins.get(path) ?? path))
    if (!isChanged.has(path) || !after.has(path)) return { ...NO_EDGES, lasting: [...old] }
    const current = edges(await needsAtLoad(after, path))
    // The old text of a stub or of a moved file never runs beside the new code.
    const isReplaced = origins.has(path) || index.at(path) !== undefined
    return {
      lasting: [...current].filter((to) => old.has(to)),
      added: [...current].filter((to) => !old.has(to)),
      removed: isReplaced ? [] : [...old].filter((to) => !current.has(to)),
    }
  }
}

/**
 * A cycle that takes an import that the change removes and one that it adds exists at neither end of the change.
 * It never forms if the removal lands first.
 */
export async function findPrecedences(change: ChangeContext): Promise<Precedence[]> {
  const read = edgeReader(change)
  const changedEdges = await Promise.all(change.changed.map(read))
  if (changedEdges.every(({ removed }) => removed.length === 0)) return []
  const graph = new Map<string, Edges>()
  await explore(graph, new Set(changedEdges.flatMap(({ added }) => added)), read, allOf)
  const edgesAt = (path: string): Edges => graph.get(path) ?? NO_EDGES
  const importers = new Map<string, string[]>()
  for (const [path, edges] of graph) for (const to of allOf(edges)) append(importers, to, path)

  const precedences: Precedence[] = []
  for (const first of [...graph.keys()].sort()) {
    if (edgesAt(first).removed.length === 0) continue
    const upstream = reach([first], (path) => importers.get(path) ?? [])
    const closing = edgesAt(first).removed.filter(
      (to) =>
        upstream.has(to) && !reach([to], (path) => [...edgesAt(path).lasting, ...edgesAt(path).removed]).has(first),
    )
    for (const next of reach(closing, (path) => (path === first ? [] : allOf(edgesAt(path))))) {
      if (next !== first && edgesAt(next).added.some((to) => upstream.has(to))) {
        precedences.push({ first, next, reason: 'the other order would make an import cycle', about: 'imports' })
      }
    }
  }
  return precedences
}
