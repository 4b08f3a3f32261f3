import type { NamedPlace } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import type { Declaration } from '../syntax/declarations.js'
import { importedNames, isExported } from '../syntax/exports.js'
import type { Load } from '../syntax/loads.js'
import { resolveLoad, resolveModule } from './resolve.js'
import { keyOf, summarise, type Summary } from '../syntax/source.js'
import { sigilOf, splitName, withoutSigil } from '../syntax/tokens.js'

/** The declaration of a name, or the alias of its whole glob. */
export function declarationOf(file: Summary, name: string): Declaration | undefined {
  return file.declarations.get(name) ?? file.declarations.get(`*${withoutSigil(name)}`)
}

/** The places from a name to its definition. Follows aliases, re-exports, required files and inheritance. */
export async function trace(tree: SourceTree, place: NamedPlace, seen = new Set<string>()): Promise<NamedPlace[]> {
  const key = `${place.path}\0${place.name}`
  if (seen.has(key) || !tree.has(place.path)) return []
  seen.add(key)
  const file = await tree.analyse(place.path, summarise)
  if (!file) return [place]
  const declaration = declarationOf(file, place.name)
  if (declaration) {
    const next = declaration.target && (await placeOfTarget(tree, place, file, declaration.target))
    return next ? [place, ...(await trace(tree, next, seen))] : [place]
  }
  for (const load of file.loads) {
    const chain = await traceThrough(tree, place, file, load, seen)
    if (chain.length > 0) return [place, ...chain]
  }
  const hasCompiledCode = file.loads.some((load) => load.module === 'XSLoader' || load.module === 'DynaLoader')
  return file.unsure || hasCompiledCode || isExported(file.lists, place.name) ? [place] : []
}

/** The declaration at the end of a name's trace. */
export async function definitionOf(tree: SourceTree, place: NamedPlace): Promise<Declaration | undefined> {
  return declarationAt(tree, (await trace(tree, place)).at(-1))
}

async function declarationAt(tree: SourceTree, place: NamedPlace | undefined): Promise<Declaration | undefined> {
  const file = place && (await tree.analyse(place.path, summarise))
  return file && declarationOf(file, place.name)
}

async function placeOfTarget(
  tree: SourceTree,
  alias: NamedPlace,
  file: Summary,
  target: { package: string; name: string },
): Promise<NamedPlace | undefined> {
  const named = { package: target.package, name: sigilOf(alias.name) + withoutSigil(target.name) }
  const path = resolveModule(tree, target.package, alias.path)
  if (path !== undefined && !file.packages.includes(target.package)) return { path, name: named.name }
  for (const other of [alias.path, ...file.loads.map((load) => resolveLoad(tree, load, alias.path))]) {
    const holder = other === undefined ? undefined : await tree.analyse(other, summarise)
    const name = holder && keyOf(named, holder.package)
    if (other !== undefined && name && holder.declarations.has(name)) return { path: other, name }
  }
  return undefined
}

async function traceThrough(
  tree: SourceTree,
  { path: from, name }: NamedPlace,
  file: Summary,
  load: Load,
  seen: Set<string>,
): Promise<NamedPlace[]> {
  const path = resolveLoad(tree, load, from)
  if (path === undefined) return []
  const qualified = splitName(name)
  if (qualified.package)
    return qualified.package === load.module ? trace(tree, { path, name: qualified.name }, seen) : []
  if (load.how === 'file') {
    const loaded = await tree.analyse(path, summarise)
    return loaded ? trace(tree, { path, name: keyOf({ package: file.package, name }, loaded.package) }, seen) : []
  }
  if (load.how === 'parent') {
    // Only methods are inherited: `Child::helper()` does not reach the parent's function.
    const chain = sigilOf(name) ? [] : await trace(tree, { path, name }, seen)
    return (await declarationAt(tree, chain.at(-1)))?.calledAs === 'function' ? [] : chain
  }
  // An imported name is only passed on to callers if this file exports it.
  if (!isExported(file.lists, name)) return []
  const loaded = await tree.analyse(path, summarise)
  return loaded && importedNames(loaded.lists, load.imports).has(name) ? trace(tree, { path, name }, seen) : []
}
