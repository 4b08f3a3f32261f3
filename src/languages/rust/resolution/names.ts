import { perObject, remembered } from '../../../caches.js'
import { groupBy } from '../../../collections.js'
import { around, bindingsIn, hasAttribute, type Item } from '../syntax/items.js'
import type { PathUse } from '../syntax/walker.js'
import { type Crate, type Module, moduleAround, rootOf } from './crates.js'

/** An item in the module that holds it, and the name that was asked of it, which a glob does not have itself. */
export interface Step {
  module: Module
  item: Item
  name: string
}

/** Where a path leads, as far as modules go: the rest of `shop::Cart::new` is a member. */
export interface Route {
  /** The globs and imports that the last name passes through, and then its definition. */
  chain: Step[]
  /** What the segments before that name, and those of the imports, pass through. */
  via: Step[]
  /** How many segments it covers. */
  length: number
  /** Set where it ends at a module. */
  module?: Module | undefined
  /** Set where it leaves the tree: the full path. */
  outside?: string[] | undefined
  /** Set where it ends at a module that lacks the next name. */
  isMissing?: boolean | undefined
}

/** Has every field, since V8 is slow to add one to a copy. */
const START: Route = { chain: [], via: [], length: 1, module: undefined, outside: undefined, isMissing: undefined }

/** The definition that a route ends at. */
export function endOf(route: Route | undefined): Step | undefined {
  const last = route?.chain.at(-1)
  return last?.item.kind === 'import' ? undefined : last
}

/** The module within which an item can be named. Missing where other crates can name it too. */
export function reachOf({ module, item }: Pick<Step, 'module' | 'item'>): readonly string[] | undefined {
  const isAsItsOwner = item.kind === 'variant' || item.trait !== undefined
  if (item.visibility === 'pub' || isAsItsOwner || /^(?:trait|variant)$/.test(item.parent?.kind ?? '')) return undefined
  if (item.kind === 'macro') return hasAttribute(item, /macro_export/) ? undefined : []
  let names = module.names
  for (const word of /\((?:in )?(.*)\)/.exec(item.visibility)?.[1]?.split('::') ?? []) {
    names = word === 'crate' ? [] : word === 'super' ? names.slice(0, -1) : word === 'self' ? names : [...names, word]
  }
  return names
}

export function isVisible(step: Pick<Step, 'module' | 'item'>, from: Pick<Module, 'crate' | 'names'>): boolean {
  const reach = reachOf(step)
  return !reach || (step.module.crate.path === from.crate.path && reach.every((name, at) => from.names[at] === name))
}

const indexes = new WeakMap<Item, Map<string, Item[]>>()
const followed = new WeakMap<Module, Map<Item, Route[] | 'pending'>>()
const macros = new WeakMap<Crate, Map<string, Step[]>>()

export function boundIn(scope: Item, name: string): Item[] {
  return remembered(indexes, scope, () => groupBy(bindingsIn(scope), (item) => item.name)).get(name) ?? []
}

/** Where an import leads. Nowhere while it is being followed, so that `use log::log` does not find itself. */
export function follow(module: Module, item: Item): Route[] {
  const known = remembered(followed, module, () => new Map<Item, Route[] | 'pending'>())
  const routes = remembered(known, item, () => {
    known.set(item, 'pending')
    const segments = item.target.filter((name, at) => name !== '*' && (name !== 'self' || at === 0))
    return resolve(module, item, segments, 'import')
  })
  return routes === 'pending' ? [] : routes
}

function through(step: Step): Route[] {
  const { module, item } = step
  if (item.kind !== 'import') return [{ ...START, chain: [step], module: module.crate.modules.get(item) }]
  return follow(module, item).map((route) => {
    // An import of a variant, or of what is not there, is as far as a name can be followed.
    const isWhole = !route.isMissing && route.length >= item.target.filter((name) => name !== 'self').length
    if (isWhole || route.outside) return { ...route, chain: [step, ...route.chain] }
    return { ...START, chain: [step], via: [...route.via, ...route.chain] }
  })
}

/** What a name means in a module or function: one route for each namespace or `cfg` that has it. */
export function lookUp(module: Module, name: string, scope = module.body, seen = new Set<Item>()): Route[] {
  if (seen.has(scope)) return []
  seen.add(scope)
  const own = boundIn(scope, name).flatMap((item) => through({ module, item, name }))
  if (own.length) return own
  for (const item of boundIn(scope, '*')) {
    for (const { module: source, via, chain } of follow(module, item).filter(({ isMissing }) => !isMissing)) {
      const found = (source ? lookUp(source, name, source.body, seen) : [])
        .filter((route) => isVisible(route.chain[0] as Step, module))
        .map((route) => ({
          ...route,
          chain: [{ module, item, name }, ...route.chain],
          via: [...via, ...chain, ...route.via],
        }))
      if (found.length) return found
    }
  }
  return []
}

/** `macro_rules!` macros are found by name, wherever in the crate they stand. */
function macroNamed(crate: Crate, name: string): Route[] {
  const all = remembered(macros, crate, () => {
    const steps = [...new Set(crate.modules.values())].flatMap((module) =>
      module.body.children.flatMap((item) => (item.kind === 'macro' ? { module, item, name: item.name } : [])),
    )
    return groupBy(steps, (step) => step.name)
  })
  return (all.get(name) ?? []).flatMap(through)
}

function externNamed({ crate }: Module, name: string): Route[] {
  const library = name === 'self' ? crate : crate.externs.get(name)
  return [library ? { ...START, module: rootOf(library) } : { ...START, outside: [name] }]
}

const mayQualify = (route: Route): boolean => !/^(?:function|macro)$/.test(endOf(route)?.item.kind ?? '')

function firstRoutes(module: Module, item: Item, segments: readonly string[], role: PathUse['role']): Route[] {
  const [name = '', second = ''] = segments
  const root = rootOf(module.crate) ?? module
  if (name === 'crate' || name === 'self') return [{ ...START, module: name === 'self' ? module : root }]
  if (name === 'super') return [{ ...START, module: module.parent }]
  const isAlone = segments.length === 1
  const fits = (route: Route): boolean => {
    if (!isAlone || role === 'import') return isAlone || mayQualify(route)
    const kind = endOf(route)?.item.kind
    return (
      !route.module &&
      (role === 'macro' ? kind !== 'struct' && (kind !== 'function' || route.chain.length > 1) : kind !== 'macro')
    )
  }
  const atRoot = (word: string): Route[] =>
    module.crate.manifest?.isEdition2015 ? lookUp(root, word).filter(fits) : []
  if (name === '') {
    const found = atRoot(second)
    return (found.length ? found : externNamed(module, second)).map((route) => ({ ...route, length: 2 }))
  }
  const outer = around(item)
  const functions = outer.slice(0, outer.indexOf(module.body)).filter(({ kind }) => kind === 'function')
  const searches = [
    () => (role === 'import' ? atRoot(name) : []),
    ...[...functions, module.body].map((scope) => () => lookUp(module, name, scope).filter(fits)),
    () => (isAlone && role === 'macro' ? macroNamed(module.crate, name) : []),
  ]
  for (const search of searches) {
    const found = search()
    if (found.length) return found.map((route) => ({ ...route, length: 1 }))
  }
  return isAlone && role !== 'import' ? [] : externNamed(module, name)
}

/** Empty for a single name that nothing in the tree binds, such as `String`. */
export function resolve(module: Module, item: Item, segments: readonly string[], role: PathUse['role']): Route[] {
  const onward = (route: Route): Route[] => {
    const { module: inner, length, outside } = route
    const name = segments[length]
    if (outside) return [{ ...route, outside: [...outside, ...segments.slice(length)] }]
    if (!inner || name === undefined) return [route]
    const isLast = length === segments.length - 1
    const found = name === 'super' ? [{ ...START, module: inner.parent }] : lookUp(inner, name)
    const fitting = (found.length || inner.parent ? found : macroNamed(inner.crate, name)).filter((next) =>
      isLast ? role === 'import' || !next.module : mayQualify(next),
    )
    const via = [...route.via, ...route.chain]
    if (!fitting.length) return [{ ...route, isMissing: true }]
    return fitting.flatMap((next) => onward({ ...next, via: [...via, ...next.via], length: length + 1 }))
  }
  return firstRoutes(module, item, segments, role).flatMap(onward)
}

export interface Resolved {
  use: PathUse
  /** The module that it stands in. */
  module: Module
  routes: Route[]
}

/** Every path in the file of an outermost module. Of its examples, only those that start with the crate's name. */
export const pathsIn = perObject((top: Module): Resolved[] => {
  const { crate, file } = top
  const namesOf = ({ segments }: PathUse): string[] => segments.map(({ name }) => name)
  const own = file.paths.map((use): Resolved => {
    const module = moduleAround(crate, use.item) ?? top
    const routes = use.role === 'import' ? follow(module, use.item) : resolve(module, use.item, namesOf(use), use.role)
    return { use, module, routes }
  })
  const examples = file.examplePaths.filter((use) => namesOf(use)[0] === crate.manifest?.libraryName)
  const inside = (use: PathUse): string[] => [
    'crate',
    ...namesOf(use)
      .slice(1)
      .filter((name) => name !== '*' && name !== 'self'),
  ]
  return [
    ...own,
    ...examples.map((use) => ({ use, module: top, routes: resolve(top, top.body, inside(use), use.role) })),
  ]
})
