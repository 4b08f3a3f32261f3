import { orderFileImports, type ChangedLoads } from '../../kit/cycle-order.js'
import { indexStubs } from '../../kit/stub-index.js'
import type { ChangeContext, Place, Precedence } from '../../language.js'
import { encloses, needsAtLoad } from './load-graph.js'

/** A file's load-time imports, with each old place replaced by the new one. */
function edgeReader({ before, after, changed, stubs }: ChangeContext): (path: string) => Promise<ChangedLoads> {
  const index = indexStubs(stubs)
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
    if (!isChanged.has(path) || !after.has(path)) return { lasting: [...old], dropped: [], added: [] }
    const current = edges(await needsAtLoad(after, path))
    // The old text of a stub or of a moved file never runs beside the new code.
    const isReplaced = origins.has(path) || index.at(path) !== undefined
    return {
      lasting: [...current].filter((to) => old.has(to)),
      added: [...current].filter((to) => !old.has(to)),
      dropped: isReplaced ? [] : [...old].filter((to) => !current.has(to)),
    }
  }
}

/** Code that was in a cycle before is taken to cope with one. */
export function findPrecedences(change: ChangeContext): Promise<Precedence[]> {
  return orderFileImports(change.changed, edgeReader(change), ({ existed }) => !existed)
}
