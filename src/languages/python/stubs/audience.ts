import { stubbedNames } from '../../kit/stub-index.js'
import type { Stub } from '../../language.js'
import { baseNameOf, folderOf, foldersAbove, type SourceTree } from '../../source-tree.js'
import { isPackageFile, join, MANIFESTS, moduleIdOf, modulesOf } from '../resolution/modules.js'
import { resolverOf } from '../resolution/resolver.js'
import { isTest } from '../syntax/file-kinds.js'
import { displayName } from './spelling.js'

const DECLARES_PACKAGE = /^\[(?:project|metadata|tool\.poetry|tool\.flit\.metadata)\]|\bsetup\(/m
const STAYS_PRIVATE = /Private :: |^package(?:-mode)? *= *false/m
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

/** Whoever installs a package can import any of its modules, unless an underscore asks them not to. */
export async function isPublished(stub: Stub, tree: SourceTree): Promise<boolean> {
  const modules = modulesOf(tree)
  const project = foldersAbove(stub.path).find((folder) => modules.isProject(folder)) ?? ''
  const manifests = MANIFESTS.map((name) => join(project, name)).filter((path) => tree.has(path))
  const settings = (await Promise.all(manifests.map((path) => tree.read(path)))).join('\n')
  if (!DECLARES_PACKAGE.test(settings) || STAYS_PRIVATE.test(settings) || isTest(stub.path)) return false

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
