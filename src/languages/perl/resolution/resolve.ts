import { posix } from 'node:path'
import { baseNameOf, folderOf, foldersAbove, perTree, type SourceTree } from '../../source-tree.js'
import type { Load } from '../syntax/loads.js'

interface Candidates {
  /** By the folder that would be on `@INC`. */
  byRoot: Map<string, string>
  byCallerFolder: Map<string, string | undefined>
}

const LIBRARY_FOLDERS = ['lib', '', 't/lib', 'inc', 'src']
const candidatesIn = perTree(() => new Map<string, Candidates>())

function pathOfModule(module: string): string {
  return `${module.replaceAll('::', '/')}.pm`
}

function candidatesFor(tree: SourceTree, module: string): Candidates {
  const cache = candidatesIn(tree)
  let candidates = cache.get(module)
  if (!candidates) {
    const suffix = pathOfModule(module)
    const paths = tree.named(baseNameOf(suffix)).filter((path) => `/${path}`.endsWith(`/${suffix}`))
    const byRoot = new Map(paths.map((path) => [path.slice(0, Math.max(path.length - suffix.length - 1, 0)), path]))
    cache.set(module, (candidates = { byRoot, byCallerFolder: new Map() }))
  }
  return candidates
}

/** In `lib/App/Carp.pm`, the folder `lib/App` is part of a package's name, so it does not hold Perl's `Carp`. */
function mayBeRoot(root: string): boolean {
  return !/(?:^|\/)lib\/(?:[^/]+\/)*[A-Z][^/]*$/.test(root)
}

function nearest({ byRoot }: Candidates, from: string): string | undefined {
  for (const folder of foldersAbove(from)) {
    for (const library of LIBRARY_FOLDERS) {
      const root = [folder, library].filter(Boolean).join('/')
      if (byRoot.has(root) && mayBeRoot(root)) return byRoot.get(root)
    }
  }
  return [...byRoot].find(([root]) => !/^[A-Z]/.test(baseNameOf(root)))?.[1]
}

/** The file that holds a module. `@INC` is only known at run time, so the library nearest to the caller wins. */
export function resolveModule(tree: SourceTree, module: string, from: string): string | undefined {
  const candidates = candidatesFor(tree, module)
  if (candidates.byRoot.size === 0) return undefined
  const folder = folderOf(from)
  if (!candidates.byCallerFolder.has(folder)) candidates.byCallerFolder.set(folder, nearest(candidates, from))
  return candidates.byCallerFolder.get(folder)
}

/** The folder from which a `require`d path leads to a file: the caller's own, or one above it. */
export function baseOfFile(tree: SourceTree, file: string, from: string): string | undefined {
  return foldersAbove(from).find((folder) => tree.has(posix.join(folder, file)))
}

export function resolveLoad(tree: SourceTree, load: Load, from: string): string | undefined {
  if (load.how !== 'file') return resolveModule(tree, load.module, from)
  const base = baseOfFile(tree, load.module, from)
  if (base !== undefined) return posix.join(base, load.module)
  return load.module.endsWith('.pm')
    ? resolveModule(tree, load.module.slice(0, -3).replaceAll('/', '::'), from)
    : undefined
}

/** Whether `use` finds the file by its package's name. */
export function isModuleFile(path: string, name: string): boolean {
  return `/${path}`.endsWith(`/${pathOfModule(name)}`)
}

export function relativePath(folder: string, path: string): string {
  return posix.relative(`/${folder}`, `/${path}`)
}
