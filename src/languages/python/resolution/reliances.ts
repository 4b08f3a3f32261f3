import { remembered } from '../../../caches.js'
import type { Use } from '../../language.js'
import { baseNameOf, folderOf, perTree } from '../../source-tree.js'
import type { Span } from '../../spans.js'
import { moduleIdOf, type Module } from './modules.js'
import type { Reach, Resolver } from './resolver.js'
import {
  dotted,
  endOf,
  starsOf,
  type DottedString,
  type Import,
  type Part,
  type Reference,
  type Source,
} from '../syntax/source.js'
import { mayBeBuiltin, MODULE_ATTRIBUTES } from '../syntax/words.js'

/** One occurrence of a use. */
export interface Reliance extends Use {
  start: number
  /** Needed while the file loads. */
  atLoad: boolean
  /** An import statement loads the file; other uses expect it to be loaded. */
  loads: boolean
  /** The words that name the module, where it is spelt in code or in a patch string. */
  qualifier?: Span | undefined
}

/** Where a reference leads through one of its imports, if that binds a module. */
export async function reachThrough(
  resolver: Resolver,
  path: string,
  reference: Reference,
  item: Import,
): Promise<Reach | undefined> {
  const first = await resolver.moduleBound(path, item)
  return first && resolver.reach(first, reference.parts, false)
}

export async function reachOfString(
  resolver: Resolver,
  path: string,
  string: DottedString,
): Promise<Reach | undefined> {
  const first = resolver.modules.find(path, string.parts[0]?.name ?? '').module
  if (!first) return undefined
  const reach = await resolver.reach(first, string.parts, string.kind === 'patch')
  // Other strings look like dotted names too: only a name inside a package's module is taken for one.
  if (string.kind === 'mention' && (reach.depth < 2 || reach.depth === string.parts.length)) return undefined
  return first.path ? { ...reach, passed: [{ path: first.path }, ...reach.passed] } : reach
}

async function ofImport(resolver: Resolver, path: string, item: Import): Promise<Reliance[]> {
  const { specifier, name, line, atLoad } = item
  const { chain, module } = resolver.modules.find(path, specifier)
  const { start } = item.span
  // A distribution's name does not tell its modules' names, so only a miss within the tree's own packages is a doubt.
  const unknown = (!module && (specifier.startsWith('.') || chain[0]?.path !== undefined)) || undefined
  const loading = (target: string | undefined): Reliance => ({
    specifier,
    path: target,
    line,
    start,
    atLoad,
    loads: true,
    unknown: target === undefined ? unknown : undefined,
  })
  const found = chain.filter((step) => step.path && step !== module).map((step) => loading(step.path))
  const submodule = name === undefined || name === '*' ? undefined : await resolver.submoduleTaken(path, item)
  if (name === undefined || name === '*' || submodule || MODULE_ATTRIBUTES.has(name)) {
    if (!module || module.path) found.push(loading(module?.path))
    if (submodule?.path) {
      found.push({ ...loading(submodule.path), specifier: specifier + (specifier.endsWith('.') ? '' : '.') + name })
    }
  } else {
    const localName = item.local === name ? undefined : item.local
    found.push({ specifier, path: module?.path, line, start, atLoad, loads: true, name, localName, unknown })
  }
  return found
}

function ofReach(
  { module, depth, passed }: Reach,
  { parts, line, atLoad, patches }: Pick<Reference, 'parts' | 'line' | 'atLoad' | 'patches'>,
  isQualifier: boolean,
): Reliance[] {
  const [first] = parts as [Part]
  const moduleEnd = endOf(parts[depth - 1] ?? first)
  const next = parts[depth]
  const name = next && !MODULE_ATTRIBUTES.has(next.name) ? next.name : undefined
  const [specifier, { start }] = [dotted(parts.slice(0, depth)), first]
  const qualifier = { start, end: next?.start === moduleEnd + 1 ? next.start : moduleEnd }
  // Patching `caller.module` replaces a name in the caller.
  const replaced = patches && !next ? passed.at(-2) : undefined
  const found: Reliance[] = passed.map((place) => ({
    specifier,
    path: place.path,
    line,
    start,
    atLoad,
    loads: false,
    name: place.name,
    patches: place === replaced && !!place.name,
  }))
  if (module.path) {
    found.push({
      specifier,
      path: module.path,
      line,
      start,
      atLoad,
      loads: false,
      name,
      patches: patches && depth === parts.length - 1,
      qualifier: isQualifier ? qualifier : undefined,
    })
  }
  return found
}

/** `pkg.sub` after only `import pkg` works because the package loads its submodule: a use of that attribute. */
async function ofUnloadedSubmodules(
  resolver: Resolver,
  onTheWay: readonly Reliance[],
  loaded: ReadonlySet<unknown>,
): Promise<Reliance[]> {
  const found: Reliance[] = []
  for (const { path, specifier, line, start, atLoad } of onTheWay) {
    if (!path || loaded.has(path)) continue
    const id = moduleIdOf(path)
    const name = baseNameOf(id)
    const owner = resolver.modules.packageFile(folderOf(id))
    if (owner && (await resolver.submodulesLoaded(owner)).has(name)) {
      found.push({ specifier, path: owner, name, line, start, atLoad, loads: false })
    }
  }
  return found
}

/** A name that nothing in the file binds comes from one of its star imports. */
async function ofFreeName(resolver: Resolver, path: string, source: Source, reference: Reference): Promise<Reliance[]> {
  const [{ name, start }] = reference.parts as [Part]
  if (source.bindings.has(name) || MODULE_ATTRIBUTES.has(name)) return []
  const found = await resolver.starFor(path, source, name)
  if (!found?.sure && mayBeBuiltin(name)) return []
  const star = found?.star ?? starsOf(source).at(-1)
  const target = star && resolver.modules.find(path, star.specifier).module?.path
  if (!star || !target) return []
  const { line, atLoad } = reference
  return [{ specifier: star.specifier, path: target, name, line, start, atLoad, loads: false }]
}

async function findReliances(resolver: Resolver, path: string, source: Source): Promise<Reliance[]> {
  const found: Reliance[] = []
  for (const item of source.imports) found.push(...(await ofImport(resolver, path, item)))
  const loaded = new Set(found.map((reliance) => reliance.path))
  const hasStars = starsOf(source).length > 0
  const modules = new Map<Import, Module | undefined>()
  for (const reference of source.references) {
    if (hasStars && reference.imports.length === 0) found.push(...(await ofFreeName(resolver, path, source, reference)))
    for (const item of reference.imports) {
      if (!modules.has(item)) modules.set(item, await resolver.moduleBound(path, item))
      const module = modules.get(item)
      if (!module) continue
      const reach = await resolver.reach(module, reference.parts, false)
      const reliances = ofReach(reach, reference, true)
      found.push(...reliances)
      if (reach.depth > 1) found.push(...(await ofUnloadedSubmodules(resolver, reliances, loaded)))
    }
  }
  for (const string of source.strings) {
    const reach = await reachOfString(resolver, path, string)
    const { parts, line, kind } = string
    if (!reach) continue
    found.push(...ofReach(reach, { parts, line, atLoad: false, patches: kind === 'patch' }, kind !== 'mention'))
  }
  return found.filter((reliance) => reliance.path !== path).sort((a, b) => a.start - b.start)
}

const knownReliances = perTree(() => new WeakMap<Source, Promise<Reliance[]>>())

/** Every place where the file relies on another, in the order of the text. `source` must be that of `path`. */
export function reliancesOf(resolver: Resolver, path: string, source: Source): Promise<readonly Reliance[]> {
  return remembered(knownReliances(resolver.tree), source, () => findReliances(resolver, path, source))
}
