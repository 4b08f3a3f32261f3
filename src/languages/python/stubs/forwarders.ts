import type { Forward, NamedPlace } from '../../language.js'
import { folderOf } from '../../source-tree.js'
import { isPackageFile } from '../resolution/modules.js'
import { isRebound, mainBinding, starsOf, starTakes } from '../syntax/source.js'
import { siblingName, specifierFor } from './spelling.js'
import type { Importable } from './style.js'
import { isIdentifier } from '../syntax/words.js'
import { leadsBack } from './cycles.js'
import { whereNow, type Draft } from './draft.js'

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

export async function routeTo(draft: Draft, target: string): Promise<Route | undefined> {
  const { before, after, path, habit, request } = draft
  const { modules } = after.tree.has(target) ? after : before
  const sibling = before.modules.packageFile(folderOf(path)) ? undefined : siblingName(modules, path, target, habit)
  const specifier = sibling ? `.${sibling}` : specifierFor(modules, path, target, habit)
  if (specifier === undefined) return undefined
  const cyclic = path.endsWith('.py') && (await leadsBack(request, target))
  return { specifier, maybeScript: sibling !== undefined, cyclic }
}

/** Where the old file got a name that it only passed on from another file of the tree. */
export async function originOf(draft: Draft, name: string): Promise<NamedPlace | undefined> {
  if (draft.old.source.bindings.get(name)?.some((binding) => !binding.import)) return undefined
  for (const step of (await draft.before.trace({ path: draft.path, name })).slice(1)) {
    const place = await whereNow(draft, step)
    if (place && place.path !== draft.path) return place
  }
  return undefined
}

/** What the old file's star imports passed on, and the file no longer does. */
async function lostWithStars(draft: Draft): Promise<{ forwards: Forward[]; stars: Importable[] }> {
  const { before, after, path, old, current, index } = draft
  const forwards: Forward[] = []
  const stars: Importable[] = []
  for (const star of !current || isPackageFile(path) ? starsOf(old.source) : []) {
    const target = before.modules.find(path, star.specifier).module?.path
    for (const name of await before.starNames(target)) {
      if (old.source.bindings.has(name) || (await after.trace({ path, name })).length > 0) continue
      const to = await originOf(draft, name)
      if (to) forwards.push({ name, to })
    }
    if (current || (target && !(await before.mayHaveAnyName(target)))) continue
    const moved = index.at(target)?.movedTo
    const specifier = moved ? specifierFor(after.modules, path, moved, draft.habit) : star.specifier
    if (specifier && (!target || after.tree.has(target) || index.at(target))) stars.push({ specifier, name: '*' })
  }
  return { forwards, stars }
}

/** Whether the surviving file already has the name: as the same thing, or as another. */
async function presenceOf(
  { after, path, current }: Draft,
  { name, to }: Forward,
): Promise<'same' | 'other' | undefined> {
  const places = current ? await after.trace({ path, name }) : []
  const end = places.at(-1)
  if (!end || !mainBinding(await after.source(end.path), end.name)) return undefined
  const wanted = (await after.trace(to)).at(-1)
  return wanted?.path === end.path && wanted.name === end.name ? 'same' : 'other'
}

/** Decides how each name is forwarded. `passedOn` are kept names that the old file only imported. */
export async function planForwarding(draft: Draft, passedOn: readonly Forward[]): Promise<Forwarding> {
  const { request, path, after, current, index, refused } = draft
  const { forwards, kept } = request.stub
  const asked = new Set([...forwards.map(({ name }) => name), ...kept])
  const stubbed = isPackageFile(path) ? index.submodules(folderOf(path)) : []
  const loaded = await draft.before.submodulesLoaded(path)
  const submodules = stubbed.filter((name) => {
    const isAttribute = !draft.old.source.bindings.has(name) || loaded.has(name)
    return isAttribute && (!current || asked.has(name))
  })
  const lost = await lostWithStars(draft)
  const wanted = new Map(
    [...lost.forwards.filter(({ name }) => !asked.has(name)), ...forwards, ...passedOn].map((forward) => [
      forward.name,
      forward,
    ]),
  )
  const forwarding: Forwarding = { forwarders: [], renames: [], submodules, stars: lost.stars }
  const hasOwnHook = current?.source.bindings.has('__getattr__') ?? false
  const routes = new Map<string, Route | undefined>()

  const place = async (forward: Forward): Promise<string | undefined> => {
    const { name, to } = forward
    if (!isIdentifier(name) || !isIdentifier(to.name)) return 'it is not a Python name'
    const presence = await presenceOf(draft, forward)
    if (presence) return presence === 'other' ? 'the file now gives that name to something else' : undefined
    const definition = await after.definitionOf(to)
    const rebound = definition !== undefined && isRebound(definition.source, definition.name)
    if (to.path === path) {
      if (rebound || !current?.source.bindings.has(to.name)) return 'a variable cannot be aliased'
      forwarding.renames.push(forward)
      return undefined
    }
    if (!routes.has(to.path)) routes.set(to.path, await routeTo(draft, to.path))
    const route = routes.get(to.path)
    if (!route) return 'its new file cannot be imported by name'
    const live = rebound || (definition?.binding.setting === true && !hasOwnHook)
    const lazy = path.endsWith('.py') && (route.cyclic || live)
    if (lazy && hasOwnHook) return 'it must be forwarded lazily, and the module has a __getattr__ of its own'
    forwarding.forwarders.push({ name, to, route, lazy })
    return undefined
  }
  for (const forward of wanted.values()) {
    const reason = submodules.includes(forward.name) ? undefined : await place(forward)
    if (reason && asked.has(forward.name)) refused.push({ name: forward.name, reason })
  }
  if (hasOwnHook) {
    for (const name of submodules.splice(0)) refused.push({ name, reason: 'the package has a __getattr__ of its own' })
  }
  return forwarding
}

/** The names that the stub adds and that a star import of the old file took. */
export function starredNames({ old, request, refused }: Draft, { forwarders, renames }: Forwarding): string[] {
  const left = new Set(refused.map(({ name }) => name))
  const names = [...forwarders, ...renames].map(({ name }) => name).concat(request.stub.kept)
  return [...new Set(names)].filter((name) => !left.has(name) && starTakes(old.source, name))
}
