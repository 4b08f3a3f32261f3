import { isBuiltin } from 'node:module'
import { remembered } from '../../../caches.js'
import { folderOf, joinPath, perTree, type SourceTree } from '../../source-tree.js'
import { isTypeScript, runtimePath } from '../syntax/file-kinds.js'
import { fillPattern, findFile, findIndex, isRelative, matchPattern, type Preference } from './files.js'
import { inferByTail } from './inference.js'
import { objectOf, stringsOf } from './json.js'
import * as packages from './packages.js'
import { compilerProjectOf, configuredPath } from './tsconfig.js'

type Resolved = string | undefined

const OUTPUT_FOLDER = /^(?:.*\/)?(?:dist|build|out)(?=\/|$)/
const BUILD_FOLDER = /^(?:dist|build|lib|out|esm?|cjs|types)(?:\/|$)/
const FORMAT_FOLDER = /^(?:esm?|cjs|mjs|types|src)\//

/** The places where the source of a package's built file may be, the likeliest first. */
export async function sourcesOf(tree: SourceTree, owner: packages.Package, target: string): Promise<string[]> {
  const built = joinPath(owner.folder, target)
  const { configs } = await compilerProjectOf(tree, joinPath(owner.folder, 'package.json'))
  const usualRoots = [joinPath(owner.folder, 'src'), owner.folder]
  const configured = configs.flatMap(({ outDir, declarationDir, rootDir }) =>
    [outDir, declarationDir].flatMap((output) => {
      if (output === undefined || !built.startsWith(`${output}/`)) return []
      const roots = rootDir === undefined ? usualRoots : [rootDir]
      return roots.map((root) => joinPath(root, built.slice(output.length + 1)))
    }),
  )
  const inner = joinPath('', target).replace(BUILD_FOLDER, '')
  const guessed = usualRoots.flatMap((root) =>
    [inner.replace(FORMAT_FOLDER, ''), inner].map((rest) => joinPath(root, rest)),
  )
  // One source is often built to .js, .mjs, .cjs and .d.ts alike.
  const sources = [...configured, ...guessed].flatMap((path) => {
    const compiled = /\.d\.[cm]?ts$/.test(path) ? runtimePath(path) : path
    return [compiled, compiled.replace(/\.[cm]js$/, '.js')]
  })
  return [...new Set([built, ...sources])]
}

export async function resolveTargets(
  tree: SourceTree,
  owner: packages.Package,
  targets: readonly string[],
  preference: Preference,
): Promise<Resolved> {
  const candidates = (await Promise.all(targets.map((target) => sourcesOf(tree, owner, target)))).flat()
  const found = candidates.flatMap(
    (path) => findFile(tree, path, preference) ?? findIndex(tree, path, preference) ?? [],
  )
  // The first that exists, or its twin in the preferred form where the manifest names both.
  const twins = found.filter((path) => runtimePath(path) === runtimePath(found[0] ?? ''))
  return twins.find((path) => isTypeScript(path) === (preference === 'types')) ?? found[0]
}

async function resolvePath(
  tree: SourceTree,
  path: string,
  preference: Preference,
  isFolder = false,
): Promise<Resolved> {
  const file = isFolder ? undefined : findFile(tree, path, preference)
  if (file !== undefined) return file
  const owner = await packages.packageAt(tree, path)
  if (!owner) return findIndex(tree, path, preference)
  return resolveTargets(tree, owner, packages.mainTargets(owner), preference)
}

/** Whether a relative specifier points into a build folder that is not checked in. */
export function isUnbuilt(tree: SourceTree, from: string, specifier: string): boolean {
  const output = isRelative(specifier) ? OUTPUT_FOLDER.exec(joinPath(folderOf(from), specifier)) : null
  return output !== null && !tree.hasFolder(output[0])
}

async function resolveRelative(
  tree: SourceTree,
  from: string,
  specifier: string,
  preference: Preference,
): Promise<Resolved> {
  const path = joinPath(folderOf(from), specifier)
  const found = await resolvePath(tree, path, preference, /(?:^|\/)\.{0,2}$/.test(specifier))
  if (found !== undefined || !isUnbuilt(tree, from, specifier)) return found
  const owner = await packages.packageOf(tree, path)
  return owner && resolveTargets(tree, owner, [`./${path.slice(owner.folder.length)}`], preference)
}

async function resolveAlias(
  tree: SourceTree,
  from: string,
  specifier: string,
  preference: Preference,
): Promise<Resolved> {
  const { folder, configs } = await compilerProjectOf(tree, from)
  for (const { paths = {}, pathsFolder = '', baseUrl } of configs) {
    const match = matchPattern(paths, specifier)
    const candidates = stringsOf(match?.value).map((target) =>
      configuredPath(fillPattern(target, match?.star ?? ''), baseUrl ?? pathsFolder, folder),
    )
    if (baseUrl !== undefined && !isBuiltin(specifier)) candidates.push(joinPath(baseUrl, specifier))
    for (const candidate of candidates) {
      const found = await resolvePath(tree, candidate, preference)
      if (found !== undefined) return found
    }
  }
  return undefined
}

async function resolvePackage(
  tree: SourceTree,
  from: string,
  specifier: string,
  preference: Preference,
): Promise<Resolved> {
  if (isBuiltin(specifier)) return undefined
  if (specifier.startsWith('#')) {
    const own = await packages.packageOf(tree, from)
    const targets = packages.mappedTargets(own?.manifest.imports, specifier)
    const bare = targets.find((target) => !isRelative(target) && !target.startsWith('#'))
    const found = own && (await resolveTargets(tree, own, targets.filter(isRelative), preference))
    return found ?? (bare === undefined ? undefined : resolvePackage(tree, from, bare, preference))
  }
  const { name, subpath } = packages.splitSpecifier(specifier)
  const owner = await packages.packageNamed(tree, name, from)
  return owner && resolveTargets(tree, owner, packages.entryTargets(owner, subpath), preference)
}

async function resolveAfresh(
  tree: SourceTree,
  from: string,
  specifier: string,
  preference: Preference,
): Promise<Resolved> {
  const found = isRelative(specifier)
    ? await resolveRelative(tree, from, specifier, preference)
    : ((await resolveAlias(tree, from, specifier, preference)) ??
      (await resolvePackage(tree, from, specifier, preference)))
  // Bundlers take options after a question mark.
  const query = specifier.indexOf('?')
  return found ?? (query > 0 ? resolveAfresh(tree, from, specifier.slice(0, query), preference) : undefined)
}

const resolvedIn = perTree(() => new Map<string, Promise<Resolved>>())

const preferenceOf = (from: string, asType: boolean): Preference => (asType || isTypeScript(from) ? 'types' : 'runtime')

/** Like `resolve`, but only as the tree's own settings say. */
export function resolveBySettings(
  tree: SourceTree,
  from: string,
  specifier: string,
  asType = false,
): Promise<Resolved> {
  const preference = preferenceOf(from, asType)
  const key = `${preference}\0${folderOf(from)}\0${specifier}`
  return remembered(resolvedIn(tree), key, () => resolveAfresh(tree, from, specifier, preference))
}

/**
 * The file that a specifier leads to, or is inferred to. Missing for a third-party module, or one that is not in
 * this tree. Even JavaScript gets its types `asType` from a declaration file, where there is one.
 */
export async function resolve(tree: SourceTree, from: string, specifier: string, asType = false): Promise<Resolved> {
  const found = await resolveBySettings(tree, from, specifier, asType)
  if (found !== undefined) return found
  const preference = preferenceOf(from, asType)
  const key = `inferred\0${preference}\0${folderOf(from)}\0${specifier}`
  const inferred = await remembered(resolvedIn(tree), key, () => inferByTail(tree, from, specifier, preference))
  // `import 'vite'` in a file named vite.ts means the package.
  return inferred === from ? undefined : inferred
}

/**
 * The setting that alone gives the specifier its meaning: an entry of `paths` or `imports`, or a folder under
 * `baseUrl`. The compiler, Node and a bundler may each know one such alias, and not the next.
 */
export async function aliasBehind(tree: SourceTree, from: string, specifier: string): Promise<string | undefined> {
  if (isRelative(specifier)) return undefined
  const [head] = specifier.split('/')
  const entryIn = (map: unknown): unknown => matchPattern(objectOf(map), specifier)?.value
  if (await resolvePackage(tree, from, specifier, 'types')) {
    if (!specifier.startsWith('#')) return undefined
    return JSON.stringify([head, entryIn((await packages.packageOf(tree, from))?.manifest.imports)])
  }
  if (!(await resolveAlias(tree, from, specifier, 'types'))) return undefined
  const { configs } = await compilerProjectOf(tree, from)
  return JSON.stringify([head, ...configs.map(({ paths, baseUrl }) => entryIn(paths) ?? baseUrl)])
}
