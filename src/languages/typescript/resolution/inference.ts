import { isBuiltin } from 'node:module'
import { memoize } from '../../../caches.js'
import { baseNameOf, folderOf, foldersAbove, joinPath, perTree, type SourceTree } from '../../source-tree.js'
import { withoutExtension } from '../syntax/file-kinds.js'
import { findFile, findIndex, IMPLIED, isRelative, matchPattern, type Preference } from './files.js'
import { objectOf } from './json.js'
import { dependenciesOf, packageAt, packageNamed, packageOf, splitSpecifier } from './packages.js'
import { compilerProjectOf } from './tsconfig.js'

// Specifiers that no setting in the tree explains, such as an alias that only a bundler's configuration defines.

/** Modules that a runtime or a framework makes up, and that no manifest lists. */
const PROVIDED =
  /^(?:[a-z][\w-]*:|\$(?:app|env)\/|\$service-worker$|#(?:app|imports|components|build)\b|@(?:theme(?:-\w+)?|docusaurus|generated)\/|(?:bun|k6|meteor)(?:\/|$)|\.\/(?:\$types|\+types\/))/
const SOURCE_FOLDERS = ['src', 'app', 'lib', 'source']
/** How far below its package an unusual source folder, such as `resources/js`, may lie. */
const ROOT_DEPTH = 2

const dependenciesAt = perTree((tree) =>
  memoize(async (folder): Promise<string[]> => {
    const [own, above] = await Promise.all([packageAt(tree, folder), folder ? dependenciesAbove(tree, folder) : []])
    return own ? [...dependenciesOf(own), ...above] : above
  }),
)

function dependenciesAbove(tree: SourceTree, from: string): Promise<string[]> {
  return dependenciesAt(tree)(folderOf(from))
}

const dependenciesAnywhere = perTree(async (tree) => {
  const packages = await Promise.all(tree.named('package.json').map((path) => packageAt(tree, folderOf(path))))
  return new Set(packages.flatMap((found) => (found ? dependenciesOf(found) : [])))
})

/** Whether the module is built in, or a manifest lists it or its types. Workspaces share what any member lists. */
export async function isThirdParty(tree: SourceTree, from: string, specifier: string): Promise<boolean> {
  if (isBuiltin(specifier) || PROVIDED.test(specifier)) return true
  if (isRelative(specifier)) return false
  const { name } = splitSpecifier(specifier.replace(/\?.*/, ''))
  const types = `@types/${name.replace(/^@(.*)\//, '$1__')}`
  if ((await dependenciesAbove(tree, from)).some((listed) => listed === name || listed === types)) return true
  return /^@?[a-z\d]/i.test(name) && (await dependenciesAnywhere(tree)).has(name)
}

/** Whether some setting says where the specifier leads, so that a file which is not there is simply missing. */
async function isConfigured(tree: SourceTree, from: string, specifier: string): Promise<boolean> {
  const { configs } = await compilerProjectOf(tree, from)
  const maps = [...configs.map(({ paths }) => paths), (await packageOf(tree, from))?.manifest.imports]
  if (maps.some((map) => (matchPattern(objectOf(map), specifier)?.star ?? specifier) !== specifier)) return true
  return (await packageNamed(tree, splitSpecifier(specifier).name, from)) !== undefined
}

/** The folders that an alias such as `@/` or `~/` is likely to stand for. */
function sourceRoots(from: string, home: string): string[] {
  const inside = foldersAbove(from).filter((folder) => folder.length > home.length)
  const sources = inside.filter((folder) => baseNameOf(folder) === 'src')
  const usual = SOURCE_FOLDERS.map((name) => joinPath(home, name))
  return [home, ...(sources.length > 0 ? sources : [...usual, ...inside.slice(-ROOT_DEPTH)]), joinPath(home, 'src')]
}

/** The paths, without an extension or index file where the tail has none, that end with the tail. */
function pathsEndingIn(tree: SourceTree, tail: string): string[] {
  const name = baseNameOf(tail)
  const files = [name, ...IMPLIED.types.map((extension) => withoutExtension(name) + extension)].flatMap((base) =>
    tree.named(base),
  )
  const indexes = IMPLIED.types.flatMap((extension) => tree.named(`index${extension}`))
  return [...files.map((file) => joinPath(folderOf(file), name)), ...indexes.map(folderOf)].filter(
    (path) => `/${path}`.endsWith(`/${tail}`) && !path.includes('node_modules/'),
  )
}

/**
 * The one file that the specifier's tail fits. An alias stands for the same folder whatever files there are, so a
 * file that moved deeper into that folder is not taken for the old one.
 */
export async function inferByTail(
  tree: SourceTree,
  from: string,
  specifier: string,
  preference: Preference,
): Promise<string | undefined> {
  if (isRelative(specifier) || (await isThirdParty(tree, from, specifier))) return undefined
  if (await isConfigured(tree, from, specifier)) return undefined
  const [, sigil = '', name = '', rest = ''] = /^([$~@#]*)([^/?]*)\/?([^?]*)/.exec(specifier) ?? []
  // Packages of one scope depend on each other, and so are often there without being listed.
  if ((await dependenciesAbove(tree, from)).some((listed) => listed.startsWith(`${sigil}${name}/`))) return undefined

  const home = (await packageOf(tree, from))?.folder ?? ''
  const roots = sourceRoots(from, home)
  const tails = [joinPath(name, rest), ...(sigil && name ? [joinPath(`${name}/src`, rest)] : [])]
  const under = (tail: string): string[] => roots.map((root) => joinPath(root, tail))
  const searches = [(): string[] => tails.flatMap(under)]
  if (sigil && name && !under(name).some((folder) => tree.hasFolder(folder))) {
    searches.push(() => tails.flatMap((tail) => pathsEndingIn(tree, tail)))
    if (rest)
      searches.push(
        () => under(rest),
        () => pathsEndingIn(tree, rest),
      )
  }
  for (const search of searches) {
    const files = new Set(
      search().flatMap((path) => findFile(tree, path, preference) ?? findIndex(tree, path, preference) ?? []),
    )
    if (files.size > 0) return files.size === 1 ? [...files][0] : undefined
  }
  return undefined
}
