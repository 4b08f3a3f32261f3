import type { Refused } from '../../kit/kept-code.js'
import { stubbedNames } from '../../kit/stub-index.js'
import type { Forward, NamedPlace } from '../../language.js'
import { baseNameOf, folderOf } from '../../source-tree.js'
import { isTakenWhileLoading, leadsBack } from '../order/load-graph.js'
import { isPackageFile, moduleIdOf } from '../resolution/modules.js'
import { isRebound, mainBinding, starsOf, starTakes } from '../syntax/source.js'
import { isIdentifier } from '../syntax/words.js'
import { whereNow, type OpenStub } from './open-stub.js'
import { siblingName, specifierFor } from './spelling.js'
import type { Importable } from './style.js'

/** How the stub reaches another module. */
export interface Route {
  specifier: string
  /** The specifier is relative, and must lose its dot where the folder turns out not to be a package. */
  maybeScript: boolean
  /** Importing it while the stub loads may close a cycle. */
  cyclic: boolean
}

export interface Forwarder extends Forward {
  route: Route
  /** Looked up at each use: the import would close a cycle, or the value may be replaced later. */
  lazy: boolean
}

export interface Forwarding {
  forwarders: Forwarder[]
  /** Names that changed within the file. */
  renames: Forward[]
  /** Stubbed submodules that callers may reach as attributes of this package. */
  submodules: string[]
  /** Star imports whose names cannot be listed. */
  stars: Importable[]
}

export async function routeTo(opened: OpenStub, target: string): Promise<Route | undefined> {
  const { before, after, path, habit, request } = opened
  const { modules } = after.tree.has(target) ? after : before
  const sibling = before.modules.packageFile(folderOf(path)) ? undefined : siblingName(modules, path, target, habit)
  const specifier = sibling ? `.${sibling}` : specifierFor(modules, path, target, habit)
  if (specifier === undefined) return undefined
  const cyclic = path.endsWith('.py') && (await leadsBack(request, target))
  return { specifier, maybeScript: sibling !== undefined, cyclic }
}

/** Where the old file got a name that it only passed on from another file of the tree. */
export async function originOf(opened: OpenStub, name: string): Promise<NamedPlace | undefined> {
  if (opened.old.source.bindings.get(name)?.some((binding) => !binding.import)) return undefined
  for (const step of (await opened.before.trace({ path: opened.path, name })).slice(1)) {
    const place = await whereNow(opened, step)
    if (place && place.path !== opened.path) return place
  }
  return undefined
}

/** What the old file's star imports passed on, and the file no longer does. */
async function lostWithStars(opened: OpenStub): Promise<{ forwards: Forward[]; stars: Importable[] }> {
  const { before, after, path, old, current, index } = opened
  const forwards: Forward[] = []
  const stars: Importable[] = []
  for (const star of !current || isPackageFile(path) ? starsOf(old.source) : []) {
    const target = before.modules.find(path, star.specifier).module?.path
    for (const name of await before.starNames(target)) {
      if (old.source.bindings.has(name) || (await after.trace({ path, name })).length > 0) continue
      const to = await originOf(opened, name)
      if (to) forwards.push({ name, to })
    }
    if (current || (target && !(await before.mayHaveAnyName(target)))) continue
    const moved = index.at(target)?.movedTo
    const specifier = moved ? specifierFor(after.modules, path, moved, opened.habit) : star.specifier
    if (specifier && (!target || after.tree.has(target) || index.at(target))) stars.push({ specifier, name: '*' })
  }
  return { forwards, stars }
}

/** Whether the surviving file already has the name: as the same thing, or as another. */
async function presenceOf(
  { after, path, current }: OpenStub,
  { name, to }: Forward,
): Promise<'same' | 'other' | undefined> {
  const places = current ? await after.trace({ path, name }) : []
  const end = places.at(-1)
  if (!end || !mainBinding(await after.source(end.path), end.name)) return undefined
  const wanted = (await after.trace(to)).at(-1)
  return wanted?.path === end.path && wanted.name === end.name ? 'same' : 'other'
}

/** What a stub must pass on, before it is known how. */
export interface Wanted extends Pick<Forwarding, 'submodules' | 'stars'> {
  forwards: Forward[]
  /** Kept names that need no copy: submodules, and names that the old file only imported. */
  passedOn: ReadonlySet<string>
}

function hasOwnHook({ current }: OpenStub): boolean {
  return current?.source.bindings.has('__getattr__') ?? false
}

/** The names of the modules directly in a package that exist only as stubs. */
function stubbedSubmodules({ path, index }: OpenStub): string[] {
  const ids = (isPackageFile(path) ? index.stubs : [])
    .filter((stub) => stub.whole && stub.path.endsWith('.py'))
    .map((stub) => moduleIdOf(stub.path))
  return ids
    .filter((id) => folderOf(id) === folderOf(path))
    .map(baseNameOf)
    .filter(isIdentifier)
    .sort()
}

export async function listWanted(opened: OpenStub): Promise<Wanted> {
  const {
    request: { stub },
    path,
    current,
    refused,
  } = opened
  const imported: Forward[] = []
  for (const name of stub.kept) {
    const to = await originOf(opened, name)
    if (to) imported.push({ name, to })
  }
  const asked = new Set(stubbedNames(stub))
  const loaded = await opened.before.submodulesLoaded(path)
  const submodules = stubbedSubmodules(opened).filter((name) => {
    const isAttribute = !opened.old.source.bindings.has(name) || loaded.has(name)
    return isAttribute && (!current || asked.has(name))
  })
  const lost = await lostWithStars(opened)
  const all = [...lost.forwards.filter(({ name }) => !asked.has(name)), ...stub.forwards, ...imported]
  const byName = new Map(all.map((forward) => [forward.name, forward]))
  const forwards = [...byName.values()].filter(({ name }) => !submodules.includes(name))
  const passedOn = new Set([...imported.map(({ name }) => name), ...submodules])
  if (hasOwnHook(opened)) {
    for (const name of submodules.splice(0)) refused.push({ name, reason: 'the package has a __getattr__ of its own' })
  }
  return { forwards, passedOn, submodules, stars: lost.stars }
}

/** How the name is forwarded: the forward itself where it changed within the file, nothing where it is there already. */
export async function forwarderFor(
  opened: OpenStub,
  forward: Forward,
  routeFor: (target: string) => Promise<Route | undefined>,
): Promise<Forwarder | Forward | Refused | undefined> {
  const { path, after, current, request } = opened
  const { name, to } = forward
  if (!isIdentifier(name) || !isIdentifier(to.name)) return { reason: 'it is not a Python name' }
  const presence = await presenceOf(opened, forward)
  if (presence) return presence === 'other' ? { reason: 'the file now gives that name to something else' } : undefined
  const definition = await after.definitionOf(to)
  const isAssigned = forward.assigned && !/^(?:function|class)$/.test(definition?.binding.kind ?? '')
  const rebound = isAssigned || (definition !== undefined && isRebound(definition.source, definition.name))
  if (to.path === path) {
    return rebound || !current?.source.bindings.has(to.name) ? { reason: 'a variable cannot be aliased' } : forward
  }
  const route = await routeFor(to.path)
  if (!route) return { reason: 'its new file cannot be imported by name' }
  if (route.cyclic && (await isTakenWhileLoading(request, name, to.path))) {
    return { reason: 'its new file loads code that imports it from here' }
  }
  const live = rebound || (definition?.binding.setting === true && !hasOwnHook(opened))
  const lazy = path.endsWith('.py') && (route.cyclic || live)
  if (lazy && hasOwnHook(opened)) {
    return { reason: 'it must be forwarded lazily, and the module has a __getattr__ of its own' }
  }
  return { name, to, route, lazy }
}

export function forwardingOf(
  { submodules, stars }: Wanted,
  chosen: ReadonlyMap<string, Forwarder | Forward>,
): Forwarding {
  const all = [...chosen.values()]
  const hasRoute = (each: Forward): each is Forwarder => 'route' in each
  return { forwarders: all.filter(hasRoute), renames: all.filter((each) => !hasRoute(each)), submodules, stars }
}

/** The names that the stub adds and that a star import of the old file took. */
export function starredNames({ old, request, refused }: OpenStub, { forwarders, renames }: Forwarding): string[] {
  const left = new Set(refused.map(({ name }) => name))
  const names = [...forwarders, ...renames].map(({ name }) => name).concat(request.stub.kept)
  return [...new Set(names)].filter((name) => !left.has(name) && starTakes(old.source, name))
}
