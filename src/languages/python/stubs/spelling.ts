import { folderOf, foldersAbove } from '../../source-tree.js'
import { isUnder, moduleIdOf, type Modules } from '../resolution/modules.js'
import type { Import } from '../syntax/source.js'
import { isIdentifier } from '../syntax/words.js'

/** What a file's imports show about how modules are named there. */
export interface Habit {
  relative: boolean
  /** The folders that its absolute imports start from. */
  roots: string[]
  /** The folders that its relative imports start from, which must be packages. */
  anchors: string[]
}

export function habitOf(modules: Modules, path: string, imports: readonly Pick<Import, 'specifier'>[]): Habit {
  const roots: string[] = []
  const anchors: string[] = []
  for (const { specifier } of imports) {
    const [first] = modules.find(path, specifier).chain
    if (first && specifier.startsWith('.')) anchors.push(...first.folders)
    else if (first) roots.push(...(first.path ? [moduleIdOf(first.path)] : first.folders).map(folderOf))
  }
  return { relative: anchors.length > roots.length, roots, anchors }
}

function segmentsBelow(folder: string, id: string): string[] {
  return id === folder ? [] : id.slice(folder === '' ? 0 : folder.length + 1).split('/')
}

/** The names that the module may go by, the likeliest first. */
function absoluteNames(modules: Modules, target: string, knownRoots: readonly string[]): string[][] {
  const id = moduleIdOf(target)
  const above = foldersAbove(id)
  const outermostPackage = foldersAbove(target).findLast(
    (folder) => !modules.isProject(folder) && modules.packageFile(folder),
  )
  const roots = [
    ...above.filter((folder) => knownRoots.includes(folder)),
    ...above.filter((folder) => modules.isSourceFolder(folder)),
    ...(outermostPackage === undefined ? [] : [folderOf(outermostPackage)]),
    ...above.filter((folder) => modules.isProject(folder)),
    ...above,
  ]
  return roots.map((root) => segmentsBelow(root, id))
}

/** The module's full name, for people to read. Holds nothing that could end a comment or a string. */
export function displayName(modules: Modules, target: string, knownRoots: readonly string[] = []): string {
  const [segments = []] = absoluteNames(modules, target, knownRoots)
  return segments.map((segment) => segment.replace(/[^\p{XID_Continue}-]/gu, '?')).join('.')
}

export function absoluteSpecifier(modules: Modules, from: string, target: string, habit: Habit): string | undefined {
  return absoluteNames(modules, target, habit.roots)
    .filter((segments) => segments.every(isIdentifier))
    .map((segments) => segments.join('.'))
    .find((specifier) => {
      const path = modules.find(from, specifier).module?.path
      return path !== undefined && moduleIdOf(path) === moduleIdOf(target)
    })
}

function relativeSpecifier(modules: Modules, from: string, target: string, habit: Habit): string | undefined {
  const folders = foldersAbove(from)
  const level = folders.findIndex((folder) => isUnder(target, folder))
  const inPackage = folders.slice(level).some((folder) => {
    return habit.anchors.includes(folder) || (!modules.isProject(folder) && modules.packageFile(folder))
  })
  const segments = segmentsBelow(folders[level] ?? '', moduleIdOf(target))
  return inPackage && segments.every(isIdentifier) ? '.'.repeat(level + 1) + segments.join('.') : undefined
}

/** How the file at `from` imports the one at `target`. Missing where no import statement can. */
export function specifierFor(modules: Modules, from: string, target: string, habit: Habit): string | undefined {
  const relative = relativeSpecifier(modules, from, target, habit)
  // A relative import is right whatever the package is installed as, so it also serves where nothing shows that.
  if (relative && (habit.relative || !habit.roots.some((root) => isUnder(target, root)))) return relative
  return absoluteSpecifier(modules, from, target, habit) ?? relative
}

/**
 * A folder without `__init__.py` may be a namespace package or a folder of scripts. Where nothing shows which, gives
 * the name of a module in it, which is right with a leading dot in the first case and without one in the second.
 */
export function siblingName(modules: Modules, from: string, target: string, habit: Habit): string | undefined {
  const folder = folderOf(from)
  if (modules.isProject(folder) || !isUnder(target, folder) || habit.roots.some((root) => isUnder(target, root)))
    return undefined
  if (relativeSpecifier(modules, from, target, habit)) return undefined
  const segments = segmentsBelow(folder, moduleIdOf(target))
  return segments.length > 0 && segments.every(isIdentifier) ? segments.join('.') : undefined
}
