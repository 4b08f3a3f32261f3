import type { Refused } from '../../kit/kept-code.js'
import type { NamedPlace } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { cratesOf, type Module } from '../resolution/crates.js'
import { isVisible, lookUp, type Route, type Step } from '../resolution/names.js'

export type Position = Pick<Module, 'crate' | 'names'>

/** An absolute path, with the `mod` items and the imports that it passes through. */
export interface Spelling {
  segments: string[]
  lines: Step[]
  route: Route
}

export const lastItemOf = (route: Route): unknown => route.chain.at(-1)?.item

/**
 * How code in one module can name a place: by its own module, or else by the nearest one above it that passes it on.
 * The path does not go through a step that `avoids` picks.
 */
export async function spellPlace(
  tree: SourceTree,
  from: Position,
  { path, name }: NamedPlace,
  avoids: (step: Step) => boolean,
): Promise<Spelling | Refused> {
  const home = await cratesOf(tree).moduleAt(path)
  const targets = home ? lookUp(home, name) : []
  const target = targets.find(({ module }) => !module) ?? targets[0]
  if (!home || !target) return { reason: `${path} does not declare ${name}` }
  const extern = [...from.crate.externs].find(([, library]) => library === home.crate)?.[0]
  const start = home.crate === from.crate ? 'crate' : extern
  if (start === undefined) return { reason: `its crate does not depend on that of ${path}` }

  const linesTo = ({ parent, declaration: item }: Module): Step[] =>
    parent && item ? [...linesTo(parent), { module: parent, item, name: item.name }] : []
  for (let module: Module | undefined = home; module; module = module.parent) {
    const lines = linesTo(module)
    const route = lookUp(module, name).find((found) => lastItemOf(found) === lastItemOf(target))
    const isOpen = route && [...lines, ...route.chain.slice(0, 1)].every((step) => isVisible(step, from))
    if (isOpen && !route.chain.some(avoids)) return { segments: [start, ...module.names, name], lines, route }
  }
  return { reason: `${name} is private to where it now is` }
}
