import { groupBy } from '../../collections.js'
import { languageOf } from '../../languages/index.js'
import { isDocument } from '../changes/file-kinds.js'
import { wordFor } from '../changes/places.js'
import { wordsIn } from '../changes/words.js'
import type { Analysis, Demand } from './demands.js'

/**
 * The demands that a forwarder would serve nobody for. No caller can follow later, no package publishes the name, and
 * no caller may have gone unseen: the file does not move, is not in `takenWhole`, and no other of `readers` spells it.
 */
export async function findNeedless(
  { change, moves }: Analysis,
  demands: Iterable<Demand>,
  readers: readonly string[],
  takenWhole: ReadonlyMap<string, unknown>,
): Promise<Demand[]> {
  const open = [...demands].filter(
    ({ place: { path }, target, hasFollower }) =>
      target && !hasFollower && !moves.files.has(path) && !takenWhole.has(path),
  )
  const wordOf = ({ place }: Demand): string => [...wordsIn(wordFor(place))].at(-1) ?? ''
  const spellers = new Map(open.map((demand) => [wordOf(demand), new Set<string>()]))
  const paths = open.length ? readers.filter((path) => !isDocument(path)) : []
  await Promise.all(
    paths.map(async (path) => {
      for (const word of wordsIn((await change.before.read(path)) ?? '')) spellers.get(word)?.add(path)
    }),
  )
  const unspelt = open.filter((demand) =>
    [...(spellers.get(wordOf(demand)) ?? [])].every((path) => path === demand.place.path || demand.callers.has(path)),
  )
  const unpublished = [...groupBy(unspelt, ({ place }) => place.path)].map(async ([path, own]) => {
    const stub = { path, whole: false, forwards: [], kept: own.map(({ place }) => place.name) }
    return (await languageOf(path)?.stubs?.isPublished(stub, change.before)) ? [] : own
  })
  return (await Promise.all(unpublished)).flat()
}
