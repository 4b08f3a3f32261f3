import { commonFolder } from '../../config/names.js'
import { baseNameOf, folderOf, foldersAbove, type SourceTree } from '../../languages/source-tree.js'
import { groupBy } from '../../collections.js'
import { isDocument, isTestFile, MANIFESTS, TEST_FOLDER, withoutTestAffix } from '../changes/file-kinds.js'

/**
 * Where a file is, as a person would say it, from the widest name to the narrowest. `src/billing/tax/rate.ts` and
 * `test/billing/tax/rate.test.ts` are both in billing, tax.
 */
export type Area = readonly string[]

export const TOP_LEVEL = 'top-level'
export const TESTS = 'tests'

/** Folders that say nothing about what they hold. */
const CONTAINER = /^(src|source|lib|libs|packages|apps|services|pkg|internal|main|java)$/

export function isContainer(folder: string): boolean {
  return CONTAINER.test(folder)
}

/** The folders below the root that hold a manifest, in either tree. */
export function packageFolders(trees: readonly SourceTree[]): Set<string> {
  const manifests = trees.flatMap((tree) => MANIFESTS.flatMap((name) => tree.named(name)))
  return new Set(manifests.filter((path) => path.includes('/') && !isTestFile(path)).map(folderOf))
}

export function packageOf(path: string, packages: ReadonlySet<string>): string {
  return foldersAbove(path).find((folder) => packages.has(folder)) ?? ''
}

/** Each path's area. A package counts as one name, unless the whole change lies in it. */
export function areasOf(paths: readonly string[], packages: ReadonlySet<string>): Map<string, Area> {
  const byPackage = groupBy(paths, (path) => packageOf(path, packages))
  const areas = new Map<string, Area>()
  for (const [folder, members] of byPackage) {
    const skip = folder === '' ? 0 : folder.length + 1
    const areaWithin = layoutOf(members.map((path) => path.slice(skip)))
    const prefix = folder !== '' && byPackage.size > 1 ? [folder] : []
    for (const path of members) areas.set(path, [...prefix, ...areaWithin(path.slice(skip))])
  }
  return areas
}

function layoutOf(paths: readonly string[]): (path: string) => Area {
  const sources = paths.filter((path) => path.includes('/') && !isTestFile(path) && !isDocument(path))
  const root = tellingFolders(`${commonFolder(sources)}/`)
  const belowRoot = (path: string): string[] => {
    const folders = tellingFolders(path)
    return root.every((name, depth) => folders[depth] === name) ? folders.slice(root.length) : folders
  }
  const sourceArea = (path: string): Area => {
    const folders = belowRoot(path)
    return folders.length > 0 ? folders : [tellingFolders(path).at(-1) ?? (baseNameOf(folderOf(path)) || TOP_LEVEL)]
  }
  const sourceAreas = new Set(sources.map((path) => sourceArea(path)[0]))
  return (path) => {
    if (!isTestFile(path)) return sourceArea(path)
    return sourceAreas.has(sourceArea(path)[0]) ? sourceArea(path) : [TESTS, ...belowRoot(path)]
  }
}

function tellingFolders(path: string): string[] {
  return path
    .split('/')
    .slice(0, -1)
    .filter((folder) => folder !== '' && !isContainer(folder) && !TEST_FOLDER.test(folder))
    .map(withoutTestAffix)
}

export function sharedArea(areas: readonly Area[]): Area {
  const [first = []] = areas
  const depth = first.findIndex((name, at) => areas.some((area) => area[at] !== name))
  return depth < 0 ? first : first.slice(0, depth)
}
