import { type Entry, isRegularFile, type Oid } from '../../git/objects.js'
import { termMatcher } from '../../git/terms.js'
import { encodeText } from '../../git/text.js'
import { languageOf } from '../../languages/index.js'
import { stubbedNames } from '../../languages/kit/stub-index.js'
import type { Stub } from '../../languages/language.js'
import { folderOf } from '../../languages/source-tree.js'
import { calleeOf } from '../bridges/api-change.js'
import { outlineOf } from '../changes/readings.js'
import { stemOf } from '../changes/file-kinds.js'
import type { Snapshot } from '../changes/snapshot.js'
import { groupBy } from '../../collections.js'

/** Reading this few files costs less than searching them first. */
const FEW_FILES = 50

/** Not worth a request each to find that they are not text. */
const MEDIA =
  /\.(?:png|jpe?g|gif|webp|avif|ico|bmp|tiff?|pdf|woff2?|[ot]tf|eot|mp[34]|webm|mov|wav|ogg|zip|gz|xz|bz2|jar|wasm)$/i

/** For a language without stubs: a user spells one of the old names, or the file's own. */
async function plainTerms(stub: Stub, tree: Snapshot): Promise<string[]> {
  if (!stub.whole) return stubbedNames(stub)
  const definitions = (await outlineOf(tree, stub.path))?.definitions ?? []
  return [
    stemOf(stub.path),
    ...stubbedNames(stub),
    ...definitions.flatMap(({ name, exported }) => (exported ? name : [])),
  ]
}

/**
 * The files among `paths` that may use one of the stubs, found by text so that few have to be parsed. With
 * `anyFileTerms`, files of any kind that hold one of those are found too, and so are those that pass `orElse`.
 */
export async function findPossibleUsers(
  tree: Snapshot,
  commit: Oid,
  stubs: readonly Stub[],
  paths: readonly string[],
  anyFileTerms: readonly string[] = [],
  orElse?: (bytes: Buffer) => boolean,
): Promise<string[]> {
  const stubsByLanguage = groupBy(stubs, (stub) => languageOf(stub.path))
  const folders = new Set(stubs.map((stub) => folderOf(stub.path)))
  const neighbours: string[] = []
  const others = new Map<string, Entry>()
  for (const path of paths) {
    const [language, entry] = [languageOf(path), tree.entry(path)]
    if (!isRegularFile(entry)) continue
    if (!language || !stubsByLanguage.has(language)) {
      if (anyFileTerms.length && !MEDIA.test(path)) others.set(path, entry)
    } else if (folders.has(folderOf(path)) && language.stubs) neighbours.push(path)
    else others.set(path, entry)
  }
  if (others.size <= FEW_FILES) return [...neighbours, ...others.keys()]
  const named = stubs.filter((stub) => !stub.bridges || stubbedNames(stub).length)
  const terms = await Promise.all(
    named.map(async (stub) => (await languageOf(stub.path)?.stubs?.searchTerms(stub, tree)) ?? plainTerms(stub, tree)),
  )
  const sufficient = [...stubs.flatMap(({ bridges = [] }) => bridges.map(calleeOf)), ...anyFileTerms]
  const holders = await tree.store.filesContaining(
    commit,
    others,
    [...new Set([...terms.flat(), ...sufficient])],
    orElse,
  )
  const narrower = named.map((stub) => languageOf(stub.path)?.stubs?.narrowingTerms?.(stub))
  const isSearchable = named.every(({ path }) => languageOf(path)?.stubs)
  if (!isSearchable || !narrower.some(Boolean)) return [...neighbours, ...holders]

  // A module may have very many users, of which few use the names that it loses.
  const holdsOne = termMatcher([...terms.flatMap((own, at) => narrower[at] ?? own), ...sufficient])
  const openFolders = new Set(named.flatMap(({ path }, at) => (narrower[at] ? [] : folderOf(path))))
  const found = await Promise.all(
    [...neighbours, ...holders].map(async (path) => {
      const text = openFolders.has(folderOf(path)) ? undefined : await tree.read(path)
      return text === undefined || [holdsOne, orElse].some((test) => test?.(encodeText(text))) ? path : []
    }),
  )
  return found.flat()
}
