import { remembered } from '../../../caches.js'
import { folderOf, foldersAbove, joinPath, perTree, type SourceTree } from '../../source-tree.js'
import { fillPattern, matchPattern, starOf } from './files.js'
import { isObject, objectOf, readJson, stringsOf, type JsonObject } from './json.js'

export interface Package {
  folder: string
  manifest: JsonObject
}

const MANIFEST = 'package.json'
const MAIN_FIELDS = ['source', 'main', 'module', 'types', 'typings']
const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies']

export async function packageAt(tree: SourceTree, folder: string): Promise<Package | undefined> {
  const path = joinPath(folder, MANIFEST)
  return tree.has(path) ? { folder, manifest: (await tree.analyse(path, readJson)) ?? {} } : undefined
}

export function dependenciesOf({ manifest }: Package): string[] {
  return DEPENDENCY_FIELDS.flatMap((field) => Object.keys(objectOf(manifest[field])))
}

/** The nearest package above a file. */
export async function packageOf(tree: SourceTree, path: string): Promise<Package | undefined> {
  const folder = foldersAbove(path).find((above) => tree.has(joinPath(above, MANIFEST)))
  return folder === undefined ? undefined : packageAt(tree, folder)
}

export function pnpmPatterns(text: string): string[] {
  const [, list = ''] = /^packages:(.*(?:\r?\n(?:[ \t#-].*)?)*)/m.exec(text) ?? []
  return list.replace(/#.*/g, '').match(/(?!-\s)[^\s'",[\]]+/g) ?? []
}

/** Matches workspace patterns a folder at a time, which keeps the cost linear in both. */
function matchesGlob(glob: string, folder: string): boolean {
  const names = folder.split('/')
  let reached = new Set([0])
  for (const part of glob.split('/')) {
    const from = [...reached]
    const fits = (at: number): boolean => at < names.length && starOf(part, names[at] ?? '') !== undefined
    const first = from[0] ?? Infinity
    const all = Array.from({ length: names.length + 1 }, (_, at) => at)
    reached = new Set(part === '**' ? all.filter((at) => at >= first) : from.filter(fits).map((at) => at + 1))
  }
  return reached.has(names.length)
}

async function workspacePatterns(tree: SourceTree, root: string): Promise<string[]> {
  const workspaces = (await packageAt(tree, root))?.manifest.workspaces
  const [pnpm, lerna] = [joinPath(root, 'pnpm-workspace.yaml'), joinPath(root, 'lerna.json')]
  return [
    stringsOf(isObject(workspaces) ? workspaces.packages : workspaces),
    tree.has(pnpm) ? ((await tree.analyse(pnpm, pnpmPatterns)) ?? []) : [],
    tree.has(lerna) ? stringsOf((await tree.analyse(lerna, readJson))?.packages) : [],
  ].flat()
}

async function readWorkspace(tree: SourceTree, root: string): Promise<Map<unknown, Package>> {
  const patterns = await workspacePatterns(tree, root)
  const included = patterns.filter((glob) => !glob.startsWith('!')).map((glob) => joinPath(root, glob))
  const excluded = patterns.filter((glob) => glob.startsWith('!')).map((glob) => joinPath(root, glob.slice(1)))
  const folders = (included.length === 0 ? [] : tree.named(MANIFEST).map(folderOf))
    .filter((folder) => included.some((glob) => matchesGlob(glob, folder)) && !folder.includes('node_modules/'))
    .filter((folder) => !excluded.some((glob) => matchesGlob(glob, folder)))
  const packages = await Promise.all(folders.map((folder) => packageAt(tree, folder)))
  return new Map(packages.filter((found) => found !== undefined).map((found) => [found.manifest.name, found]))
}

const workspacesOf = perTree(() => new Map<string, Promise<Map<unknown, Package>>>())

/** The package of this tree that a file reaches by name: its own, a linked folder, or a workspace member. */
export async function packageNamed(tree: SourceTree, name: string, from: string): Promise<Package | undefined> {
  const own = await packageOf(tree, from)
  if (own?.manifest.name === name) return own
  for (const field of DEPENDENCY_FIELDS) {
    const [range = ''] = stringsOf(objectOf(own?.manifest[field])[name])
    const [, linked] = /^(?:file|link|portal):(.*)/.exec(range) ?? []
    if (own && linked) return packageAt(tree, joinPath(own.folder, linked))
  }
  const workspaces = workspacesOf(tree)
  for (const root of foldersAbove(from)) {
    const member = (await remembered(workspaces, root, () => readWorkspace(tree, root))).get(name)
    if (member) return member
  }
  return undefined
}

/** `@scope/name/a/b` as the package's name and `./a/b`. */
export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')
  return { name, subpath: `.${specifier.slice(name.length)}` }
}

/** Every path in a target, under any condition: which ones apply depends on tools that cannot be seen from here. */
export function targetsIn(target: unknown): string[] {
  if (typeof target === 'string') return [target]
  return typeof target === 'object' && target !== null ? Object.values(target).flatMap(targetsIn) : []
}

export function mappedTargets(map: unknown, request: string): string[] {
  const match = matchPattern(objectOf(map), request)
  return match ? targetsIn(match.value).map((target) => fillPattern(target, match.star)) : []
}

/** `exports` keyed by subpath, whichever short form it is written in. Missing where the package has none. */
export function exportMap({ manifest: { exports } }: Package): JsonObject | undefined {
  if (exports === undefined || exports === null) return undefined
  return isObject(exports) && Object.keys(exports).some((key) => key.startsWith('.')) ? exports : { '.': exports }
}

export function mainTargets({ manifest }: Package): string[] {
  return [...MAIN_FIELDS.flatMap((field) => stringsOf(manifest[field])), './index']
}

/** What a subpath of the package may lead to, relative to its folder. */
export function entryTargets(found: Package, subpath: string): string[] {
  const map = exportMap(found)
  if (map) return mappedTargets(map, subpath)
  return subpath === '.' ? mainTargets(found) : [subpath]
}
