import { termMatcher } from '../../git/terms.js'
import { languageOf } from '../../languages/index.js'
import type { Stub } from '../../languages/language.js'
import type { Change } from '../changes/change.js'
import { stemOf } from '../changes/file-kinds.js'
import { keyOf, provides, trace } from '../changes/places.js'
import { usesOf } from '../changes/readings.js'
import type { Snapshot } from '../changes/snapshot.js'
import { wordsIn } from '../changes/words.js'
import type { Demand } from './demands.js'

/** A test for files that list some module's names, in the language of one of the stubs. They need not spell any. */
export function listerTest(stubs: readonly Stub[]): (bytes: Buffer) => boolean {
  const listings = new Set(stubs.flatMap(({ path }) => languageOf(path)?.stubs?.listing ?? []))
  const tests = [...listings].map((listing) => ({ listing, holdsTerm: termMatcher(listing.terms) }))
  return (bytes) =>
    tests.some(({ listing, holdsTerm }) => holdsTerm(bytes) && listing.modulesIn(bytes.toString()).some(Boolean))
}

/** The files whose names a file goes through. */
async function listedBy(tree: Snapshot, path: string): Promise<string[]> {
  const listing = languageOf(path)?.stubs?.listing
  const text = (listing && (await tree.read(path))) ?? ''
  const words = listing?.terms.some((term) => text.includes(term)) ? listing.modulesIn(text) : []
  if (!words.length) return []
  const lines = text.split('\n')
  const listed = (await usesOf(tree, path)).flatMap(({ path: target, name, line }) => {
    if (target === undefined) return []
    const spelt = name === undefined ? wordsIn(lines[line - 1] ?? '') : new Set(name === stemOf(target) ? [name] : [])
    return words.some((word) => spelt.has(word) || (name === undefined && word === stemOf(target))) ? target : []
  })
  return words.includes('') ? [path, ...listed] : listed
}

/** Rules out any stub that would be one more name in a module which some file lists, as `Object.values(rules)` does. */
export async function refuseListed(
  change: Change,
  paths: readonly string[],
  demands: readonly Demand[],
): Promise<void> {
  const found = await Promise.all(
    paths.map(async (lister) => ({ lister, listed: await listedBy(change.after, lister) })),
  )
  const listers = new Map(found.flatMap(({ lister, listed }) => listed.map((path) => [path, lister] as const)))
  for (const [path, lister] of listers) {
    for (const demand of demands) {
      const offered = { path, name: demand.place.name }
      const isPassedOn = (await trace(change.before, offered)).some((step) => keyOf(step) === keyOf(demand.place))
      if (!isPassedOn || (await provides(change.after, offered))) continue
      demand.unforwardable = demand.unkeepable = `${lister} lists the names of ${path}`
    }
  }
}
