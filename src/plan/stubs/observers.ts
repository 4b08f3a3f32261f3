import { perObject, remembered } from '../../caches.js'
import type { Entry, Oid } from '../../git/objects.js'
import { languageOf } from '../../languages/index.js'
import type { NamedPlace } from '../../languages/language.js'
import { firstEndingAfter } from '../../languages/spans.js'
import type { Change } from '../changes/change.js'
import { isVendored } from '../changes/generated.js'
import { traceAll } from '../changes/places.js'
import { mapFiles, outlineOf, usesOf } from '../changes/readings.js'
import type { Snapshot } from '../changes/snapshot.js'
import { findPossibleUsers } from './users.js'

/** A file whose code looks at types or functions by reflection. */
interface Observer {
  path: string
  term: string
}

const searches = perObject<Change, Map<string, Promise<Observer[]>>>(() => new Map())

function sourcesLike(tree: Snapshot, home: string): string[] {
  const language = languageOf(home)
  return tree.paths().filter((path) => languageOf(path) === language && !isVendored(path, tree))
}

function filesWith(tree: Snapshot, base: Oid, paths: readonly string[], terms: readonly string[]): Promise<string[]> {
  return tree.store.filesContaining(base, new Map(paths.map((path) => [path, tree.entry(path) as Entry])), terms)
}

/** The first of the terms that the file has outside its comments, and not as the end of a longer word. */
async function termIn(tree: Snapshot, path: string, terms: readonly string[]): Promise<string | undefined> {
  const text = (await tree.read(path)) ?? ''
  for (const term of terms) {
    for (let at = text.indexOf(term); at !== -1; at = text.indexOf(term, at + 1)) {
      if (at > 0 && /^\w\w/.test(text.slice(at - 1, at + 1))) continue
      const inert = (await outlineOf(tree, path))?.inert ?? []
      const end = at + term.length - 1
      if ((inert[firstEndingAfter(inert, end)]?.start ?? Infinity) > end) return term
    }
  }
  return undefined
}

async function findAll(tree: Snapshot, base: Oid, home: string, terms: readonly string[]): Promise<Observer[]> {
  const holders = await filesWith(tree, base, sourcesLike(tree, home), terms)
  const found = await mapFiles(tree, holders, async (path) => ({ path, term: await termIn(tree, path, terms) }))
  return found.filter((observer): observer is Observer => observer.term !== undefined)
}

/** The file, and those that define or pass on what it uses. */
async function withImports(tree: Snapshot, path: string): Promise<string[]> {
  const uses = await usesOf(tree, path)
  return [...new Set([path, ...[...uses, ...(await traceAll(tree, uses)).flat()].flatMap((use) => use.path ?? [])])]
}

/**
 * Why a stub of a type or function could be seen by code that holds one of the terms, as a clause. The two meet where
 * one file both has the subject, by naming it or importing a file that does, and is within two imports of that code.
 */
export async function whyVisible(
  change: Change,
  base: Oid,
  { path: home, name }: NamedPlace,
  terms: readonly string[],
): Promise<string | undefined> {
  const tree = change.after
  const key = [languageOf(home)?.name, ...terms].join('\0')
  const observers = terms.length ? await remembered(searches(change), key, () => findAll(tree, base, home, terms)) : []
  if (!observers.length) return undefined

  const sources = sourcesLike(tree, home)
  const asStubs = observers.map(({ path }) => ({ path, whole: true, forwards: [], kept: [] }))
  const namers = new Set(await filesWith(tree, base, sources, [name]))
  const byPath = new Map(observers.map((observer) => [observer.path, observer]))
  for (const path of new Set([
    ...byPath.keys(),
    ...namers,
    ...(await findPossibleUsers(tree, base, asStubs, sources)),
  ])) {
    const near = await withImports(tree, path)
    if (!near.some((other) => namers.has(other))) continue
    const far = await Promise.all(near.map((other) => withImports(tree, other)))
    const observer = byPath.get(far.flat().find((other) => byPath.has(other)) ?? '')
    if (observer) return `${observer.path} may see one, through ${observer.term.replace(/^\W+|\W+$/g, '')}`
  }
  return undefined
}
