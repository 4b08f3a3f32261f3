import { tomlValue } from '../../kit/settings-parsers.js'
import { stubbedNames } from '../../kit/stub-index.js'
import type { Stub } from '../../language.js'
import { baseNameOf, folderOf, foldersAbove, type SourceTree } from '../../source-tree.js'
import { isPackageFile, join, MANIFESTS, moduleIdOf, modulesOf } from '../resolution/modules.js'
import { resolverOf } from '../resolution/resolver.js'
import { isTest } from '../syntax/file-kinds.js'
import { displayName } from './spelling.js'

const DECLARES_PACKAGE = /^\[metadata\]|\bsetup\(/m
const PACKAGE_TABLES = ['project', 'tool.poetry.name', 'tool.flit.metadata']
const PACKAGE_SWITCHES = ['tool.poetry.package-mode', 'tool.uv.package', 'tool.pdm.distribution']
const PRIVATE_CLASSIFIER = 'Private :: '
const NOT_SHIPPED = /^(?:docs?|examples?|scripts?|benchmarks?)$/

export async function searchTerms(stub: Stub, tree: SourceTree): Promise<string[]> {
  if (!stub.whole) return stubbedNames(stub)
  const { path } = stub
  const resolver = resolverOf(tree)
  const name = baseNameOf(moduleIdOf(path))
  // Files deeper in a package reach it by dots alone.
  const terms = new Set(isPackageFile(path) ? [name, 'from ..'] : [name])
  for (const owner of foldersAbove(path).flatMap((folder) => resolver.modules.packageFile(folder) ?? [])) {
    for (const item of (await resolver.source(owner))?.imports ?? []) {
      if (item.alias && (await resolver.moduleBound(owner, item))?.path === path) terms.add(item.alias)
    }
  }
  return [...terms]
}

/** What a manifest says of its package. `text` is what its entry points and module lists can be searched in. */
function readManifest(text: string, path: string): { declares: boolean; staysPrivate: boolean; text: string } {
  if (!path.endsWith('.toml'))
    return { declares: DECLARES_PACKAGE.test(text), staysPrivate: text.includes(PRIVATE_CLASSIFIER), text }
  const settings = tomlValue(text)
  const at = (keys: string): unknown =>
    keys.split('.').reduce((table, key) => (table as Record<string, unknown> | undefined)?.[key], settings)
  const values = JSON.stringify(settings ?? {})
  return {
    declares: PACKAGE_TABLES.some((keys) => at(keys) !== undefined),
    staysPrivate: PACKAGE_SWITCHES.some((keys) => at(keys) === false) || values.includes(PRIVATE_CLASSIFIER),
    text: values,
  }
}

/** Whoever installs a package can import any of its modules, unless an underscore asks them not to. */
export async function isPublished(stub: Stub, tree: SourceTree): Promise<boolean> {
  const modules = modulesOf(tree)
  const project = foldersAbove(stub.path).find((folder) => modules.isProject(folder)) ?? ''
  const manifests = MANIFESTS.map((name) => join(project, name)).filter((path) => tree.has(path))
  const read = (await Promise.all(manifests.map((path) => tree.analyse(path, readManifest)))).flatMap(
    (each) => each ?? [],
  )
  const isPackage = read.some(({ declares }) => declares) && !read.some(({ staysPrivate }) => staysPrivate)
  if (!isPackage || isTest(stub.path)) return false
  const settings = read.map(({ text }) => text).join('\n')

  const module = displayName(modules, stub.path)
  const names = stubbedNames(stub)
  const entryPoints = new Set(settings.match(/[\w.]+(?::\w+)?/g))
  if (stub.whole ? settings.includes(`${module}:`) : names.some((name) => entryPoints.has(`${module}:${name}`)))
    return true
  const segments = module.split('.')
  if (segments.some((segment) => segment.startsWith('_')) || NOT_SHIPPED.test(segments[0] ?? '')) return false
  const isShipped =
    entryPoints.has(module) ||
    foldersAbove(stub.path).some((folder) => modules.isSourceFolder(folder)) ||
    modules.packageFile(folderOf(stub.path)) !== undefined
  return isShipped && (stub.whole || names.some((name) => !name.startsWith('_')))
}
