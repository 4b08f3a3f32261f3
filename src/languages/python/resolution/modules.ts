import { append } from '../../../collections.js'
import { baseNameOf, folderOf, foldersAbove, perTree, type SourceTree } from '../../source-tree.js'
import { STANDARD_MODULES } from '../syntax/words.js'

export const MANIFESTS = ['pyproject.toml', 'setup.py', 'setup.cfg']
const SOURCE_FOLDERS = ['src', 'lib']

/** What an import leads to. A namespace package has no file, and may span several folders. */
export interface Module {
  path: string | undefined
  /** Where its submodules lie. */
  folders: readonly string[]
}

/** The modules that a specifier loads, outermost first. */
export interface Found {
  chain: Module[]
  /** The last of the chain; missing where the specifier leads further than the tree does. */
  module: Module | undefined
}

export function join(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`
}

export function isUnder(path: string, folder: string): boolean {
  return folder === '' || path.startsWith(`${folder}/`)
}

export function isPackageFile(path: string): boolean {
  return /(?:^|\/)__init__\.pyi?$/.test(path)
}

/** The same for `a.py`, `a.pyi` and `a/__init__.py`. */
export function moduleIdOf(path: string): string {
  return isPackageFile(path) ? folderOf(path) : path.replace(/\.pyi?$/, '')
}

export function moduleAt(path: string): Module {
  return { path, folders: isPackageFile(path) ? [folderOf(path)] : [] }
}

/** Python's import search over one tree, from file names alone. */
export class Modules {
  private readonly tree: SourceTree
  private readonly found = new Map<string, Found>()
  private readonly rootsByFolder = new Map<string, string[]>()
  private topPackages: Map<string, string[]> | undefined
  private projectRoots: string[] | undefined

  constructor(tree: SourceTree) {
    this.tree = tree
  }

  packageFile(folder: string): string | undefined {
    return this.fileFor(join(folder, '__init__'))
  }

  isProject(folder: string): boolean {
    return folder === '' || MANIFESTS.some((name) => this.tree.has(join(folder, name)))
  }

  /** Whether the folder is the `src` of a `src` layout. */
  isSourceFolder(folder: string): boolean {
    return SOURCE_FOLDERS.includes(baseNameOf(folder)) && this.isProject(folderOf(folder)) && !this.packageFile(folder)
  }

  child({ folders }: Pick<Module, 'folders'>, name: string): Module | undefined {
    const bases = folders.map((folder) => join(folder, name))
    for (const base of bases) {
      const path = this.packageFile(base) ?? this.fileFor(base)
      if (path) return moduleAt(path)
    }
    const portions = bases.filter((base) => this.tree.hasFolder(base))
    return portions.length > 0 ? { path: undefined, folders: portions } : undefined
  }

  /** What the specifier means in the file at `from`. */
  find(from: string, specifier: string): Found {
    const key = `${folderOf(from)}\0${specifier}`
    let found = this.found.get(key)
    if (!found) this.found.set(key, (found = this.search(from, specifier)))
    return found
  }

  private fileFor(base: string): string | undefined {
    return [`${base}.py`, `${base}.pyi`].find((path) => this.tree.has(path))
  }

  private search(from: string, specifier: string): Found {
    const rest = specifier.replace(/^\.+/, '')
    const names = rest === '' ? [] : rest.split('.')
    const level = specifier.length - rest.length
    let module: Module | undefined
    if (level === 0) module = this.topLevel(from, names.shift() ?? '')
    else {
      const folder = foldersAbove(from)[level - 1]
      module = folder === undefined ? undefined : { path: this.packageFile(folder), folders: [folder] }
    }
    const chain = module ? [module] : []
    for (const name of names) {
      module &&= this.child(module, name)
      if (module) chain.push(module)
    }
    return { chain, module }
  }

  private topLevel(from: string, name: string): Module | undefined {
    const near = this.child({ folders: this.rootsAround(from) }, name)
    if (near?.path) return near
    if (STANDARD_MODULES.has(name)) return undefined
    const elsewhere = this.child({ folders: this.rootsOfProjects() }, name)
    if (elsewhere?.path) return elsewhere
    const namesakes = this.packagesNamed(name)
    if (namesakes.length === 1) return this.child({ folders: namesakes.map(folderOf) }, name)
    const folders = [...new Set([...(near?.folders ?? []), ...(elsewhere?.folders ?? [])])]
    return folders.length > 0 ? { path: undefined, folders } : undefined
  }

  private withSourceFolders(folder: string): string[] {
    const inside = SOURCE_FOLDERS.map((name) => join(folder, name))
    return [folder, ...inside.filter((root) => this.tree.hasFolder(root))]
  }

  /** The folders that may be on `sys.path` when the file runs, nearest first. */
  private rootsAround(path: string): string[] {
    let roots = this.rootsByFolder.get(folderOf(path))
    if (!roots) {
      roots = foldersAbove(path)
        .filter((folder) => this.isProject(folder) || !this.packageFile(folder))
        .flatMap((folder) => this.withSourceFolders(folder))
      this.rootsByFolder.set(folderOf(path), roots)
    }
    return roots
  }

  private rootsOfProjects(): string[] {
    this.projectRoots ??= [...new Set(MANIFESTS.flatMap((name) => this.tree.named(name).map(folderOf)))]
      .sort()
      .flatMap((folder) => this.withSourceFolders(folder))
    return this.projectRoots
  }

  /** Outermost packages anywhere in the tree, which covers `package_dir` and `PYTHONPATH` without reading either. */
  private packagesNamed(name: string): string[] {
    if (!this.topPackages) {
      this.topPackages = new Map()
      for (const folder of this.tree.named('__init__.py').map(folderOf)) {
        const nested = foldersAbove(folder).some((above) => above !== '' && this.packageFile(above))
        if (!nested) append(this.topPackages, baseNameOf(folder), folder)
      }
    }
    return this.topPackages.get(name) ?? []
  }
}

export const modulesOf = perTree((tree) => new Modules(tree))
