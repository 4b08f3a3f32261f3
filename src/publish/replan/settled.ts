import type { Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { changeOf, forceChange, treeOf } from '../branches/tree-change.js'
import { PartGraph } from '../state/graph.js'
import { finalSource } from '../state/parts.js'
import type { Part, SplitState } from '../state/schema.js'

export function sharesFile(a: Pick<Part, 'files'>, b: Pick<Part, 'files'>): boolean {
  const paths = new Set(a.files)
  return b.files.some((path) => paths.has(path))
}

/**
 * The planned parts that a new plan cannot change. A part that was merged into another has not landed, but its version
 * of a file has the pieces of the parts before it too, so those are settled with it.
 */
export function settledParts({ parts }: SplitState): Part[] {
  const ended = parts.filter(({ planned, fate }) => planned && fate && fate.is !== 'closed')
  const graph = new PartGraph(parts)
  const merged = ended.filter(({ fate }) => fate?.is === 'merged')
  const beneath = merged.flatMap((part) =>
    graph.prerequisites(part).filter((other) => (other.step ?? other.pieces?.length) && sharesFile(other, part)),
  )
  return parts.filter((part) => ended.includes(part) || beneath.includes(part))
}

/** The tree of `base`, which has none of the split, with the settled parts as the bot wrote them. */
export async function withSettled(store: ObjectStore, base: Oid, settled: readonly Part[]): Promise<Oid> {
  let tree = await treeOf(store, base)
  for (const part of settled) tree = await forceChange(store, await changeOf(store, finalSource(part)), tree)
  return tree
}

/**
 * The settled parts that a part of a new plan stands on. The plan starts from all of them, and names none, so a
 * new part takes them all, and an `old` one those that it had.
 */
export function settledBeneath(
  state: SplitState,
  settled: readonly Part[],
  part: Pick<Part, 'name' | 'files'>,
  old: Part | undefined,
): Part[] {
  const graph = new PartGraph(state.parts)
  const known = old ? graph.prerequisites(old) : []
  return settled.filter((other) => {
    if (other.fate?.is === 'dropped' || (old && graph.prerequisites(other).includes(old))) return false
    return !old || known.includes(other) || other.planned === part.name || sharesFile(other, part)
  })
}
