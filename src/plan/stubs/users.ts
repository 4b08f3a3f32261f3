import { type Entry, isRegularFile, type Oid } from '../../git/objects.js'
import { languageOf } from '../../languages/index.js'
import type { Stub, Use } from '../../languages/language.js'
import { folderOf } from '../../languages/source-tree.js'
import type { Snapshot } from '../changes/snapshot.js'
import { groupBy } from '../../collections.js'

/** Reading this few files costs less than searching them first. */
const FEW_FILES = 50

/** The files among `paths` that may use one of the stubs, found by text so that few have to be parsed. */
export async function findPossibleUsers(
  tree: Snapshot,
  commit: Oid,
  stubs: readonly Stub[],
  paths: readonly string[],
): Promise<string[]> {
  const stubsByLanguage = groupBy(stubs, (stub) => languageOf(stub.path))
  const folders = new Set(stubs.map((stub) => folderOf(stub.path)))
  const neighbours: string[] = []
  const others = new Map<string, Entry>()
  for (const path of paths) {
    const [language, entry] = [languageOf(path), tree.entry(path)]
    if (!language || !stubsByLanguage.has(language) || !isRegularFile(entry)) continue
    // A language without stubs gives no terms to search for, so each of its files is read.
    if (folders.has(folderOf(path)) || !language.stubs) neighbours.push(path)
    else others.set(path, entry)
  }
  if (others.size <= FEW_FILES) return [...neighbours, ...others.keys()]
  const terms = await Promise.all(
    stubs.map(async (stub) => (await languageOf(stub.path)?.stubs?.searchTerms(stub, tree)) ?? []),
  )
  return [...neighbours, ...(await tree.store.filesContaining(commit, others, [...new Set(terms.flat())]))]
}

export async function usesOf(tree: Snapshot, path: string): Promise<Use[]> {
  const project = tree.has(path) ? await languageOf(path)?.open(tree) : undefined
  return project?.uses(path) ?? []
}
