import type { NamedPlace, StubRequest } from '../../language.js'
import { foldersAbove, type SourceTree } from '../../source-tree.js'
import { isSource } from '../syntax/file-kinds.js'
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

/** The files with an `export *` among the suspects, and in the folders above the path. */
async function barrelsAround(tree: SourceTree, path: string, suspects: readonly string[]): Promise<string[]> {
  const above = foldersAbove(path).flatMap((folder) => tree.filesIn(folder))
  const files = [...new Set([...above, ...suspects])].filter((file) => file !== path && isSource(file))
  const texts = await Promise.all(files.map((file) => tree.read(file)))
  return files.filter((_, at) => /\bexport\s*(?:type\s*)?\*/.test(texts[at] ?? ''))
}

/** A file that would get the name twice by `export *`, were the place to define its own at some time between the trees. */
export async function clashingBarrel(
  { before, after, users = [] }: Pick<StubRequest, 'before' | 'after' | 'users'>,
  { path, name }: NamedPlace,
): Promise<string | undefined> {
  for (const barrel of name === 'default' ? [] : await barrelsAround(after, path, users)) {
    const facts = await factsAt(after, barrel)
    if (facts?.format !== 'module' || exportsOf(facts).has(name)) continue
    const files = await wildcardClosure(after, barrel)
    if (!files.delete(path) && !(await wildcardClosure(before, barrel)).has(path)) continue
    for (const file of files) {
      const other = await factsAt(after, file)
      if (other && exportsOf(other).has(name)) return barrel
    }
  }
  return undefined
}
