import type { NamedPlace } from '../../language.js'
import { baseNameOf, foldersAbove, type SourceTree } from '../../source-tree.js'
import { withoutExtension } from '../syntax/file-kinds.js'
import { exportsOf, factsAt, trace } from '../project.js'
import { resolve } from '../resolution/resolve.js'
import type { ModuleDefinition } from '../syntax/definitions.js'

/** What a name turns out to be. */
export interface Offer {
  place: NamedPlace
  /** Missing in a file whose names cannot be known. */
  definition: ModuleDefinition | undefined
  typeOnly: boolean
}

export async function offerAt(tree: SourceTree, start: NamedPlace): Promise<Offer | undefined> {
  let offer: Offer | undefined
  for (const place of await trace(tree, start)) {
    const facts = await factsAt(tree, place.path)
    const definition = facts && exportsOf(facts).get(place.name)
    const isType = definition
      ? definition.typeOnly || definition.kind === 'type'
      : facts?.wildcards[0] && facts.wildcards.every(({ typeOnly }) => typeOnly)
    offer = { place, definition, typeOnly: Boolean(offer?.typeOnly || isType) }
  }
  return offer
}

/** The file, and those whose names it passes on by wildcard. */
async function wildcardClosure(tree: SourceTree, path: string): Promise<Set<string>> {
  const reached = new Set([path])
  const visit = async (from: string): Promise<void> => {
    const wildcards = (await factsAt(tree, from))?.wildcards ?? []
    const targets = await Promise.all(wildcards.map(({ specifier }) => resolve(tree, from, specifier)))
    await Promise.all(targets.map(async (to) => to !== undefined && !reached.has(to) && reached.add(to) && visit(to)))
  }
  await visit(path)
  return reached
}

/** Every name that a file is known to offer, sorted. */
export async function offeredNames(tree: SourceTree, path: string): Promise<string[]> {
  const names = new Set<string>()
  for (const file of await wildcardClosure(tree, path)) {
    const facts = await factsAt(tree, file)
    for (const name of facts ? exportsOf(facts).keys() : []) if (name !== 'default' || file === path) names.add(name)
  }
  return [...names].sort()
}

/** An index file above the place that would get the name twice by `export *`, were the place to define its own. */
export async function clashingBarrel(tree: SourceTree, { path, name }: NamedPlace): Promise<string | undefined> {
  const barrels = foldersAbove(path)
    .flatMap((folder) => tree.filesIn(folder))
    .filter((file) => withoutExtension(baseNameOf(file)) === 'index' && file !== path && name !== 'default')
  for (const barrel of barrels) {
    const facts = await factsAt(tree, barrel)
    if (facts?.format !== 'module' || exportsOf(facts).has(name)) continue
    const files = await wildcardClosure(tree, barrel)
    if (!files.delete(path)) continue
    for (const file of files) {
      const other = await factsAt(tree, file)
      if (other && exportsOf(other).has(name)) return barrel
    }
  }
  return undefined
}
