import { remembered } from '../../caches.js'
import type { Bridge, Declaration } from '../../languages/bridges.js'
import type { Block } from '../../languages/layout.js'
import { perTree, type SourceTree } from '../../languages/source-tree.js'
import { layoutOf, outlineOf, startingIn } from '../changes/readings.js'

/** A top-level function, or a place that gives a member a type or a value. */
export interface Declared extends Declaration {
  path: string
  /** The block around it. Missing for a top-level function. */
  owner: string | undefined
  name: string
  /** Its owner is a type, and not a function or test that it happens to stand in. */
  isOfType: boolean
}

async function readDeclarations(tree: SourceTree, path: string): Promise<Declared[]> {
  const [layout, outline, text = ''] = await Promise.all([layoutOf(tree, path), outlineOf(tree, path), tree.read(path)])
  const types = new Set(outline?.definitions.flatMap(({ kind, name }) => (/class|type/.test(kind) ? name : [])))
  const declaredIn = (block: Block): Declared[] => {
    const { kind, name, signature, children, start, end } = block
    const inner = children?.filter((child) => child.children) ?? []
    const isOfType = block.owner !== undefined || children !== undefined || types.has(name)
    const isFunction = kind === 'definition' && !isOfType && signature?.parameters !== undefined
    const members = startingIn(layout?.members ?? [], [block])
      .filter((found) => !inner.some((child) => child.start < found.start && found.start < child.end))
      .filter((found) => !isFunction || found.name !== name)
      .map((found): Declared => ({ text, path, owner: block.owner ?? name, isOfType, ...found }))
    const own: Declared = { text, path, owner: undefined, name, isOfType, role: 'declares', signature, start, end }
    return [...(isFunction ? [own] : []), ...members, ...inner.flatMap(declaredIn)]
  }
  return layout?.blocks.flatMap(declaredIn) ?? []
}

const known = perTree(() => new Map<string, Promise<Declared[]>>())

export function declarationsIn(tree: SourceTree, path: string): Promise<Declared[]> {
  return remembered(known(tree), path, () => readDeclarations(tree, path))
}

/** The declarations of a bridge's old and new name, and of its helpers. */
export async function declarationsOf(tree: SourceTree, path: string, bridge: Bridge): Promise<Declared[]> {
  const { owner, name, to, helpers = [] } = bridge
  return (await declarationsIn(tree, path)).filter((found) =>
    helpers.includes(found.name)
      ? found.owner === owner || found.owner === undefined
      : found.owner === owner && (found.name === name || found.name === to),
  )
}

/** The declaration that says most of a member: a field or method, rather than an assignment to it or a key. */
export function mainOf(namesakes: readonly Declared[]): Declared | undefined {
  const declaring = namesakes.filter(({ role }) => role !== 'supplies')
  return declaring.find(({ signature }) => signature) ?? declaring[0] ?? namesakes[0]
}
