import type { NamedPlace, Place } from '../../language.js'
import { baseNameOf, folderOf, perTree, type SourceTree } from '../../source-tree.js'
import { isPackageFile, moduleAt, moduleIdOf, modulesOf, type Module, type Modules } from './modules.js'
import { mainBinding, starsOf, starTakes, type Binding, type Import, type Part, type Source } from '../syntax/source.js'
import { definedIn } from '../syntax/glance.js'
import { loadReader } from '../syntax/read-source.js'
import { MODULE_ATTRIBUTES } from '../syntax/words.js'

/** Where a dotted name leads. */
export interface Reach {
  /** The innermost module that it names. */
  module: Module
  /** How many of its words name modules. The next one, if any, is a name in `module`. */
  depth: number
  /** The submodules on the way, and the names through which one module passes on another. */
  passed: Place[]
}

/** The way to a name's definition. It is not `sure` where it ends in a file that may have any name. */
interface Lookup {
  places: NamedPlace[]
  sure: boolean
}

function keyOf(path: string, within: string | number): string {
  return `${path}\0${within}`
}

/** Follows names from file to file in one tree. */
export class Resolver {
  readonly tree: SourceTree
  readonly modules: Modules
  private readonly loaded = new Map<string, Promise<Map<string, Import>>>()

  constructor(tree: SourceTree) {
    this.tree = tree
    this.modules = modulesOf(tree)
  }

  async source(path: string | undefined): Promise<Source | undefined> {
    if (path === undefined || !this.tree.has(path)) return undefined
    return this.tree.analyse(path, (await loadReader()).inBrief)
  }

  /** The submodule that a `from` import takes, unless the package binds that name to something else. */
  async submoduleTaken(path: string, item: Import): Promise<Module | undefined> {
    const { module } = this.modules.find(path, item.specifier)
    const child = module && item.name !== undefined ? this.modules.child(module, item.name) : undefined
    if (!child) return undefined
    return (await this.moduleBound(path, item))?.path === child.path ? child : undefined
  }

  /** The module that an import binds its name to, if it is one. */
  async moduleBound(path: string, item: Import, seen = new Set<string>()): Promise<Module | undefined> {
    const { chain, module } = this.modules.find(path, item.specifier)
    if (item.name === undefined) return item.alias ? module : chain[0]
    return module && this.member(module, item.name, false, seen.add(keyOf(path, item.span.start)))
  }

  /** A package has each submodule that it loads as an attribute. Gives those names, with the import that loads each. */
  submodulesLoaded(path: string): Promise<Map<string, Import>> {
    let loaded = this.loaded.get(path)
    if (!loaded) this.loaded.set(path, (loaded = this.findSubmodulesLoaded(path)))
    return loaded
  }

  private async findSubmodulesLoaded(path: string): Promise<Map<string, Import>> {
    const loaded = new Map<string, Import>()
    const source = isPackageFile(path) ? await this.source(path) : undefined
    for (const item of source?.imports ?? []) {
      if (!item.atLoad) continue
      const { chain } = this.modules.find(path, item.specifier)
      const taken = await this.submoduleTaken(path, item)
      const child = [...chain, taken][chain.findIndex((module) => module.path === path) + 1]?.path
      const id = child === undefined || child === path ? undefined : moduleIdOf(child)
      if (id === undefined || folderOf(id) !== folderOf(path)) continue
      const bound = mainBinding(source, baseNameOf(id))
      if (!bound || (taken && bound.import === item)) loaded.set(baseNameOf(id), item)
    }
    return loaded
  }

  /** Walks on from the module that the first word names. Only packages are read, unless `thorough`. */
  async reach(first: Module, parts: readonly Part[], thorough: boolean): Promise<Reach> {
    const reach: Reach = { module: first, depth: 1, passed: [] }
    for (const { name } of parts.slice(1)) {
      const { module } = reach
      const child = this.modules.child(module, name)
      if (!child && reach.depth === parts.length - 1) break
      const next = await this.member(module, name, thorough, new Set())
      if (!next) break
      if (module.path && next.path !== child?.path) reach.passed.push({ path: module.path, name })
      if (next.path) reach.passed.push({ path: next.path })
      reach.module = next
      reach.depth++
    }
    return reach
  }

  async trace(place: NamedPlace): Promise<NamedPlace[]> {
    return (await this.lookUp(place, new Set()))?.places ?? []
  }

  /** Whether the file makes names at run time, or passes on all those of a module that cannot be read. */
  async mayHaveAnyName(path: string): Promise<boolean> {
    return (await this.lookUp({ path, name: '' }, new Set())) !== undefined
  }

  /** The definition that the name ends at. */
  async definitionOf(place: NamedPlace): Promise<{ source: Source; name: string; binding: Binding } | undefined> {
    const end = (await this.trace(place)).at(-1)
    const source = await this.source(end?.path)
    const binding = end && mainBinding(source, end.name)
    return end && source && binding && { source, name: end.name, binding }
  }

  /** The star import that brings a name into the file. `sure` where the name is known to be there. */
  async starFor(
    path: string,
    source: Source,
    name: string,
    seen = new Set<string>(),
  ): Promise<(Lookup & { star: Import }) | undefined> {
    let guess: (Lookup & { star: Import }) | undefined
    for (const star of starsOf(source).toReversed()) {
      const target = this.modules.find(path, star.specifier).module?.path
      const exporter = await this.source(target)
      if (exporter && !starTakes(exporter, name)) continue
      const found = target ? await this.lookUp({ path: target, name }, seen) : { places: [], sure: false }
      if (found?.sure) return { ...found, star }
      guess ??= found && { ...found, star }
    }
    return guess
  }

  /** The known names that `from module import *` takes. */
  async starNames(path: string | undefined, seen = new Set<string>()): Promise<string[]> {
    const source = await this.source(path)
    if (!path || !source || seen.has(path)) return []
    seen.add(path)
    if (source.exportList?.complete) return source.exportList.names
    const names = new Set(source.bindings.keys())
    for (const star of starsOf(source)) {
      for (const name of await this.starNames(this.modules.find(path, star.specifier).module?.path, seen))
        names.add(name)
    }
    return [...names].filter((name) => starTakes(source, name))
  }

  /** The module that an attribute of a module is, if it is one. */
  private async member(
    module: Module,
    name: string,
    thorough: boolean,
    seen: Set<string>,
  ): Promise<Module | undefined> {
    const { path } = module
    const binding = path && (thorough || isPackageFile(path)) ? mainBinding(await this.source(path), name) : undefined
    if (!path || !binding || (binding.import && seen.has(keyOf(path, binding.span.start))))
      return this.modules.child(module, name)
    return binding.import && this.moduleBound(path, binding.import, seen)
  }

  private async lookUp(place: NamedPlace, seen: Set<string>): Promise<Lookup | undefined> {
    const { path, name } = place
    const key = keyOf(path, name)
    if (seen.has(key) || !this.tree.has(path)) return undefined
    seen.add(key)
    const here = (sure: boolean, rest: NamedPlace[] = []): Lookup => ({ places: [{ path, name }, ...rest], sure })
    if ((await this.tree.analyse(path, definedIn))?.has(name)) return here(true)
    const source = await this.source(path)
    if (!source) return here(false)

    const bindings = source.bindings.get(name) ?? []
    const sameAs = bindings.length === 1 ? bindings[0]?.sameAs : undefined
    if (sameAs && source.bindings.has(sameAs)) {
      return here(true, (await this.lookUp({ path, name: sameAs }, seen))?.places)
    }
    if (bindings.some((binding) => !binding.import)) return here(true)
    for (const item of bindings.flatMap((binding) => binding.import ?? []).toReversed()) {
      const target = this.modules.find(path, item.specifier).module?.path
      if (!target || !item.name || (await this.submoduleTaken(path, item))) return here(true)
      const found = await this.lookUp({ path: target, name: item.name }, seen)
      if (found) return here(true, found.places)
    }

    const starred = await this.starFor(path, source, name, seen)
    if (starred?.sure) return here(true, starred.places)
    if (MODULE_ATTRIBUTES.has(name) || (name && this.modules.child(moduleAt(path), name)?.path)) return here(true)
    return starred || source.dynamic || source.unsure ? here(false, starred?.places) : undefined
  }
}

export const resolverOf = perTree((tree) => new Resolver(tree))
