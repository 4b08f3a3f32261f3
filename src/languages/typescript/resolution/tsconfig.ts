import { remembered } from '../../../caches.js'
import { baseNameOf, folderOf, foldersAbove, joinPath, perTree, type SourceTree } from '../../source-tree.js'
import { isRelative } from './files.js'
import { isObject, objectOf, readJson, stringsOf, type JsonObject } from './json.js'
import { entryTargets, packageNamed, splitSpecifier } from './packages.js'

/** Compiler options with `extends` applied, and every folder given from the root of the tree. */
interface CompilerOptions {
  baseUrl?: string
  rootDir?: string
  outDir?: string
  declarationDir?: string
  paths?: JsonObject
  /** The folder of the file that declares `paths`. */
  pathsFolder?: string
  module?: unknown
  composite?: unknown
  jsx?: unknown
  jsxFactory?: unknown
  jsxFragmentFactory?: unknown
  rewriteRelativeImportExtensions?: unknown
}

const FOLDER_OPTIONS = ['baseUrl', 'rootDir', 'outDir', 'declarationDir'] as const
const PLAIN_OPTIONS = [
  'module',
  'composite',
  'jsx',
  'jsxFactory',
  'jsxFragmentFactory',
  'rewriteRelativeImportExtensions',
] as const
const MAIN_CONFIG = /^[jt]sconfig\.json$/
const OTHER_CONFIG = /^tsconfig[.-].*\.json$/
const CONFIG_DIR = '${configDir}'

/** A path from a config file, from the root of the tree. */
export function configuredPath(value: string, folder: string, projectFolder: string): string {
  if (!value.startsWith(CONFIG_DIR)) return joinPath(folder, value)
  return joinPath(projectFolder, `.${value.slice(CONFIG_DIR.length)}`)
}

async function findExtended(tree: SourceTree, specifier: string, from: string): Promise<string | undefined> {
  const { name, subpath } = splitSpecifier(specifier)
  const owner = isRelative(specifier) ? undefined : await packageNamed(tree, name, from)
  const paths = owner
    ? [...entryTargets(owner, subpath), subpath].map((target) => joinPath(owner.folder, target))
    : [joinPath(folderOf(from), specifier)]
  return paths
    .flatMap((path) => [path, `${path}.json`, joinPath(path, 'tsconfig.json')])
    .find((path) => path.endsWith('.json') && tree.has(path))
}

async function readOptions(
  tree: SourceTree,
  path: string,
  project: string,
  seen: Set<string>,
): Promise<CompilerOptions> {
  seen.add(path)
  const config = (await tree.analyse(path, readJson)) ?? {}
  const options: CompilerOptions = {}
  for (const specifier of stringsOf(config.extends)) {
    const extended = await findExtended(tree, specifier, path)
    if (extended && !seen.has(extended)) Object.assign(options, await readOptions(tree, extended, project, seen))
  }
  const own = objectOf(config.compilerOptions)
  for (const key of FOLDER_OPTIONS) {
    for (const value of stringsOf(own[key])) options[key] = configuredPath(value, folderOf(path), project)
  }
  for (const key of PLAIN_OPTIONS) if (key in own) options[key] = own[key]
  return isObject(own.paths) ? { ...options, paths: own.paths, pathsFolder: folderOf(path) } : options
}

interface CompilerProject {
  folder: string
  /** The main config first, then those beside it, such as `tsconfig.app.json`. */
  configs: CompilerOptions[]
}

async function readProject(tree: SourceTree, folder: string): Promise<CompilerProject> {
  const named = (pattern: RegExp): string[] => tree.filesIn(folder).filter((path) => pattern.test(baseNameOf(path)))
  const paths = [...named(MAIN_CONFIG).toReversed(), ...named(OTHER_CONFIG)]
  return { folder, configs: await Promise.all(paths.map((path) => readOptions(tree, path, folder, new Set()))) }
}

const projectsOf = perTree(() => new Map<string, Promise<CompilerProject>>())

/** The nearest configs above a file. */
export function compilerProjectOf(tree: SourceTree, path: string): Promise<CompilerProject> {
  const hasConfig = (above: string): boolean =>
    tree.has(joinPath(above, 'tsconfig.json')) || tree.has(joinPath(above, 'jsconfig.json'))
  const folder = foldersAbove(path).find(hasConfig) ?? ''
  return remembered(projectsOf(tree), folder, () => readProject(tree, folder))
}
