import { perObject } from '../../caches.js'
import { groupBy } from '../../collections.js'
import type { Definition, NamedPlace, Outline, Project, Use } from '../language.js'
import type { SourceTree } from '../source-tree.js'
import { lineFinder, mergeSpans, type Span } from '../spans.js'
import { layoutOf } from './layout.js'
import { cratesOf, type Module } from './resolution/crates.js'
import { boundIn, endOf, follow, lookUp, pathsIn, type Resolved, type Route, type Step } from './resolution/names.js'
import {
  around,
  bindingsIn,
  isMember,
  isModLine,
  type Item,
  mayBeUnused,
  spellSignature,
  within,
} from './syntax/items.js'

/** The specifier of a name that no import of the file spells. */
const IN_SCOPE = '.'

const KINDS: Partial<Record<Item['kind'], Definition['kind']>> = {
  function: 'function',
  macro: 'function',
  struct: 'class',
  enum: 'class',
  trait: 'class',
  module: 'class',
  type: 'type',
  constant: 'constant',
  static: 'variable',
  import: 'alias',
}

/**
 * Whether other files may know the item by its file and name. A `mod` line stands for a file, and a private import is
 * left out unless it is marked as a forwarder is.
 */
function isPlace(item: Item): boolean {
  return !isModLine(item) && (item.kind !== 'import' || item.visibility !== '' || mayBeUnused(item))
}

/** What stands in an inline module is known by that module. */
export function placeOf({ module, item, name }: Step): NamedPlace {
  const inline = around(item.parent).findLast(({ kind, parent }) => kind === 'module' && parent)
  return { path: module.file.path, name: inline?.name ?? name }
}

/** The module qualifiers of a path: `crate::money::` in `crate::money::Amount::new`. */
function qualifiersOf({ use: { segments, start, role }, routes: [route] }: Resolved): Span[] {
  const end = route && endOf(route) && role !== 'import' ? segments[route.length - 1]?.start : undefined
  return end !== undefined && start < end ? [{ start, end }] : []
}

export const inertIn = perObject((module: Module): Span[] => {
  const imports = within(module.body).filter(({ kind, name }) => kind === 'use' && !name)
  const spans = [...module.file.comments, ...imports, ...pathsIn(module).flatMap(qualifiersOf)]
  return mergeSpans(spans)
})

function outlineOf(module: Module): Outline {
  const { path, root, unsure } = module.file
  const membersOf = groupBy(within(root).filter(isMember), ({ owner }) => owner)
  const definitions = bindingsIn(root).flatMap((item): Definition[] => {
    const { name, start, end, visibility, isTest } = item
    const kind = KINDS[item.kind]
    if (!kind || !isPlace(item) || name === '*' || name === '_' || (isTest && item.kind === 'module' && !visibility))
      return []
    const own = item.kind === 'module' ? bindingsIn(item) : (membersOf.get(name) ?? [])
    const members = own.map((member) => ({ name: member.name, signature: spellSignature(member) }))
    return [{ name, kind, exported: visibility !== '', span: { start, end }, signature: spellSignature(item), members }]
  })
  return { module: path.replace(/(?:\/mod)?\.rs$/, ''), definitions, inert: inertIn(module), unsure }
}

/** The first step of a route that is a place in another file. */
export function entryOf({ chain }: Route, path: string): Step | undefined {
  return chain.find(({ module, item }) => module.file.path !== path && isPlace(item))
}

function useOf({ use, module: { file, crate } }: Resolved, route: Route): Omit<Use, 'line'> | undefined {
  const names = use.segments.map(({ name }) => name)
  const isImport = use.role === 'import'
  const spelt = (length: number): string => names.slice(0, isImport ? -1 : length).join('::') || IN_SCOPE
  const [first, entry] = [route.chain[0], entryOf(route, file.path)]
  if (route.isMissing && route.module) {
    const { body, file: target } = route.module
    const name = around(body).at(-2)?.name ?? names[route.length]
    return target === file ? undefined : { specifier: spelt(route.length), path: target.path, name }
  }
  // The import itself is the use.
  if (!isImport && route.length === 1 && first?.module.file === file && first.item.name !== '*') return undefined
  if (entry) {
    const place = placeOf(entry)
    const word = isImport && names.length === route.length ? use.item.name : names[route.length - 1]
    return { specifier: spelt(route.length - 1), ...place, ...(word !== place.name && { localName: word }) }
  }
  if (route.module)
    return route.module.file === file ? undefined : { specifier: spelt(0), path: route.module.file.path }
  const [library = ''] = route.outside ?? []
  if (!isImport && !crate.manifest?.dependencies.has(library)) return undefined
  return route.outside && { specifier: spelt(-1), name: names.at(-1) === '*' ? undefined : names.at(-1) }
}

function usesOf(module: Module): Use[] {
  const lineAt = lineFinder(module.file.text)
  const uses = pathsIn(module).flatMap((path) =>
    path.routes.flatMap((route) => {
      const use = useOf(path, route)
      return use ? { ...use, line: lineAt(path.use.start) } : []
    }),
  )
  const alike = groupBy(uses, ({ specifier, path, name, localName }) => [specifier, path, name, localName].join('\0'))
  return [...alike.values()].map(([first]) => first as Use).sort((a, b) => a.line - b.line)
}

function trace(module: Module, place: NamedPlace): NamedPlace[] {
  const routes = lookUp(module, place.name).filter(
    ({ chain: [first] }) => first && (isPlace(first.item) || isModLine(first.item)),
  )
  const route = routes.find((found) => !found.module) ?? routes[0]
  const places = route?.chain.filter(({ item }) => isPlace(item)).map(placeOf) ?? []
  if (places.length) return places
  const passesAllOn = boundIn(module.body, '*').some((glob) => glob.visibility && !follow(module, glob)[0]?.module)
  return route || passesAllOn || module.file.unsure ? [place] : []
}

export function projectOf(tree: SourceTree): Project {
  const ask = async <T>(path: string, answer: (module: Module) => T): Promise<T | undefined> => {
    const module = await cratesOf(tree).moduleAt(path)
    return module && answer(module)
  }
  return {
    outline: (path) => ask(path, outlineOf),
    layout: (path) => ask(path, layoutOf),
    uses: async (path) => (await ask(path, usesOf)) ?? [],
    trace: async (place) =>
      (await ask(place.path, (module) => trace(module, place))) ?? (tree.has(place.path) ? [place] : []),
  }
}
