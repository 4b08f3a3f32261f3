import { stubbedNames } from '../../kit/stub-index.js'
import type { Stub } from '../../language.js'
import { baseNameOf, folderOf, joinPath, type SourceTree } from '../../source-tree.js'
import { trace } from '../project.js'
import { aliasesFor, packageNamesFor } from '../resolution/aliases.js'
import { exportMap, mainTargets, packageOf, targetsIn } from '../resolution/packages.js'
import { resolve, resolveTargets } from '../resolution/resolve.js'
import { withoutExtension } from '../syntax/file-kinds.js'
import { offerAt, offeredNames } from './offers.js'

/** How a specifier that names only a folder above ends. */
const UPWARD = ["'", '"', '`'].flatMap((quote) => [`..${quote}`, `../${quote}`])

export async function searchTerms({ path }: Stub, tree: SourceTree): Promise<string[]> {
  const stem = withoutExtension(baseNameOf(path))
  const owner = await packageOf(tree, path)
  const isMain = owner && (await resolveTargets(tree, owner, mainTargets(owner), 'runtime')) === path
  const folders = [...(stem === 'index' ? [folderOf(path)] : []), ...(isMain ? [owner.folder] : [])]
  // A file beside the manifest can reach the main file by `.` alone.
  const byFolder = folders.flatMap((folder) => [
    baseNameOf(folder),
    ...UPWARD,
    ...(isMain ? ["'.'", '"."', "'./'", '"./"'] : []),
  ])

  const settings = ['tsconfig.json', 'jsconfig.json', 'package.json'].flatMap((name) => tree.named(name))
  const aliases = await Promise.all([
    packageNamesFor(tree, path, 'none', true),
    ...settings.map((file) => aliasesFor(tree, file, path, 'none')),
  ])
  const terms = [stem || baseNameOf(path), ...byFolder, ...aliases.flat().filter((alias) => !alias.includes(stem))]
  return [...new Set(terms)].filter((term) => term !== '')
}

export async function isPublished(stub: Stub, tree: SourceTree): Promise<boolean> {
  const owner = await packageOf(tree, stub.path)
  if (!owner || owner.manifest.private === true || typeof owner.manifest.name !== 'string') return false
  if ((await packageNamesFor(tree, stub.path, 'none', false)).length > 0) return true

  const targets = [...targetsIn(exportMap(owner) ?? mainTargets(owner)), ...targetsIn(owner.manifest.bin)]
  const files = await Promise.all(targets.map((target) => resolveTargets(tree, owner, [joinPath('', target)], 'types')))
  const entries = new Set(files.filter((file) => file !== undefined))
  const names = new Set(stubbedNames(stub))
  for (const entry of entries) {
    if (entry === stub.path) return true
    for (const name of await offeredNames(tree, entry)) {
      const trail = await trace(tree, { path: entry, name })
      if (trail.some((place) => place.path === stub.path && (stub.whole || names.has(place.name)))) return true
      // A namespace that an entry point exports is an entry point too.
      const offer = await offerAt(tree, { path: entry, name })
      const origin = offer?.definition?.origin
      const module = offer && origin && (await resolve(tree, offer.place.path, origin.specifier))
      if (module !== undefined) entries.add(module)
    }
  }
  return false
}
