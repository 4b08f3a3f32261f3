import { memoize } from '../../../caches.js'
import { baseNameOf, folderOf, foldersAbove, joinPath, perTree, type SourceTree } from '../../source-tree.js'
import { MANIFEST, type Manifest, readManifest } from '../settings.js'
import { loadAnalyser, type RustFile } from '../syntax/file.js'
import { around, bindingsIn, isModLine, type Item } from '../syntax/items.js'

export interface Crate {
  /** The path of its root file. */
  path: string
  manifest: Manifest | undefined
  /** By the item that holds their code, and by their `mod` line. */
  modules: Map<Item, Module>
  /** The outermost module of each file. */
  files: Map<string, Module>
  /** The libraries of this tree that it may name. */
  externs: Map<string, Crate>
}

export interface Module {
  crate: Crate
  /** Its path from the crate's root. */
  names: string[]
  file: RustFile
  body: Item
  parent: Module | undefined
  /** The `mod` item in its parent. */
  declaration: Item | undefined
}

export const rootOf = (crate: Crate): Module | undefined => crate.files.get(crate.path)
export const isLibrary = ({ path, manifest }: Crate): boolean => path === manifest?.libraryRoot

/** The module that holds an item of the crate. */
export function moduleAround(crate: Crate, item: Item): Module | undefined {
  const body = around(item).find((outer) => outer.kind === 'module' && !isModLine(outer) && crate.modules.has(outer))
  return body && crate.modules.get(body)
}

export function moduleNamed(crate: Crate, names: readonly string[]): Module | undefined {
  return [...crate.modules.values()].find((module) => String(module.names) === String(names))
}

/** Where Cargo finds targets by itself, from a package's folder. */
const TARGET = /^(?:build|src\/main|(?:src\/bin|tests|examples|benches)\/[^/]+(?:\/main)?)\.rs$/

/** The crates of one tree. Each is read whole when first asked for, since only `mod` lines say which files it has. */
export class Crates {
  readonly #tree: SourceTree
  readonly #crates = new Map<string, Promise<Crate>>()
  /** The outermost module of a file. One that no crate declares is taken for a crate of its own. */
  readonly moduleAt = memoize((path) => this.#find(path))

  constructor(tree: SourceTree) {
    this.#tree = tree
  }

  manifestIn(folder: string): Promise<Manifest | undefined> {
    return this.#tree.analyse(joinPath(folder, MANIFEST), readManifest)
  }

  async #manifestsAbove(path: string): Promise<Manifest[]> {
    const manifests = await Promise.all(foldersAbove(path).map((folder) => this.manifestIn(folder)))
    return manifests.filter((manifest) => manifest !== undefined)
  }

  #rootsOf({ path: own, libraryRoot, roots }: Manifest, path: string): string[] {
    const folder = folderOf(own)
    const near = [path, ...foldersAbove(path).flatMap((above) => this.#tree.filesIn(above))]
    const found = near.filter(
      (other) => other.startsWith(folder) && TARGET.test(other.slice(folder ? folder.length + 1 : 0)),
    )
    const others = [...roots, ...found].filter((root) => root !== path)
    const isRoot = path === libraryRoot || roots.includes(path) || found.includes(path)
    // A file directly in `tests` may be a module of another target too.
    const declarers = others.filter((root) => roots.includes(root) && folderOf(root) === folderOf(path))
    return (isRoot ? [...declarers, path] : [libraryRoot, ...others]).filter((root) => this.#tree.has(root))
  }

  async #find(path: string): Promise<Module | undefined> {
    if (!this.#tree.has(path)) return undefined
    const packages = (await this.#manifestsAbove(path)).filter(({ name }) => name !== undefined)
    const unlisted = foldersAbove(path).flatMap((folder) => ['lib.rs', 'main.rs'].map((name) => joinPath(folder, name)))
    const candidates = [
      ...packages.flatMap((manifest) => this.#rootsOf(manifest, path).map((root) => ({ root, manifest }))),
      ...[...unlisted.filter((root) => this.#tree.has(root)), path].map((root) => ({ root, manifest: packages[0] })),
    ]
    for (const { root, manifest } of candidates) {
      const module = (await this.#crateAt(root, manifest)).files.get(path)
      if (!module) continue
      const linked = new Set([module.crate])
      for (const crate of linked) for (const library of await this.#link(crate)) linked.add(library)
      return module
    }
    return undefined
  }

  async #link({ manifest, externs, path }: Crate): Promise<Iterable<Crate>> {
    if (!manifest || externs.size) return externs.values()
    const workspaces = await this.#manifestsAbove(manifest.path)
    const libraries = await Promise.all(
      [...manifest.dependencies].map(async ([key, own]) => {
        const inherited = workspaces.flatMap(({ workspaceDependencies }) => workspaceDependencies.get(key) ?? [])
        const { folder, isRenamed } = (own.isInherited ? inherited[0] : undefined) ?? own
        return {
          key: isRenamed ? key : undefined,
          of: folder === undefined ? undefined : await this.manifestIn(folder),
        }
      }),
    )
    const found = await Promise.all(
      [...libraries, { key: undefined, of: manifest }].map(async ({ key, of }) =>
        of && of.libraryRoot !== path && this.#tree.has(of.libraryRoot)
          ? [[key ?? of.libraryName, await this.#crateAt(of.libraryRoot, of)] as const]
          : [],
      ),
    )
    for (const [name, library] of found.flat()) externs.set(name, library)
    return externs.values()
  }

  #crateAt(path: string, manifest: Manifest | undefined): Promise<Crate> {
    const crate: Crate = { path, manifest, modules: new Map(), files: new Map(), externs: new Map() }
    const loading = this.#crates.get(path) ?? this.#load(crate)
    this.#crates.set(path, loading)
    return loading
  }

  /** Reads the files one level of the module tree at a time. */
  async #load(crate: Crate): Promise<Crate> {
    type Wanted = Pick<Module, 'names' | 'parent' | 'declaration'> & { path: string; folder: string }
    const analyser = await loadAnalyser()
    let wanted: Wanted[] = [
      { path: crate.path, folder: folderOf(crate.path), names: [], parent: undefined, declaration: undefined },
    ]
    const add = (module: Module, folder: string): void => {
      crate.modules.set(module.body, module)
      if (module.declaration) crate.modules.set(module.declaration, module)
      for (const item of bindingsIn(module.body).filter(({ kind }) => kind === 'module')) {
        const child = { names: [...module.names, item.name], parent: module, declaration: item }
        const given = /^#\[path\s*=\s*"(.*)"/m.exec(item.attributes.join('\n'))?.[1]
        const inner = joinPath(folder, given ?? item.name.replace('r#', ''))
        if (!isModLine(item)) {
          add({ ...module, ...child, body: item }, inner)
          continue
        }
        const base = module.body.parent ? folder : folderOf(module.file.path)
        const path = given ? joinPath(base, given) : this.#tree.has(`${inner}.rs`) ? `${inner}.rs` : `${inner}/mod.rs`
        wanted.push({ ...child, path, folder: given || baseNameOf(path) === 'mod.rs' ? folderOf(path) : inner })
      }
    }
    while (wanted.length) {
      const level = wanted
      wanted = []
      const files = await Promise.all(level.map(({ path }) => this.#tree.analyse(path, analyser)))
      level.forEach(({ path, folder, ...place }, at) => {
        const file = files[at]
        if (!file || crate.files.has(path)) return
        const module = { ...place, crate, file, body: file.root }
        crate.files.set(path, module)
        add(module, folder)
      })
    }
    return crate
  }
}

export const cratesOf = perTree((tree) => new Crates(tree))
