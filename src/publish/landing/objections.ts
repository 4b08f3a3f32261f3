import { series } from '../../series.js'
import type { DiscussedPullRequest } from '../forge.js'
import { objectorsTo } from '../pulls/reviews.js'
import type { Run } from '../run.js'
import type { Part } from '../state/schema.js'
import type { Objection } from './obstacle.js'
import { revisedFilesOf } from './original.js'
import { stopSignOn } from './stop-signs.js'

/** The first thing that people have said or done against landing the part, there or on the original. */
export async function objectionTo(
  run: Run,
  part: Part,
  pull: DiscussedPullRequest,
  original: DiscussedPullRequest,
): Promise<Objection | undefined> {
  const listed = (names: readonly string[]): string => series([...new Set(names)], 3)
  const onOriginal = (phrase: string | undefined): string | undefined => phrase && `${phrase} on the original`
  // The author's own threads on the original are notes for its readers.
  const earlierThreads = original.openThreads
    .filter(({ path }) => part.files.includes(path))
    .flatMap(({ writers }) => writers.filter((login) => login !== original.author))
  const found = [
    ['on-hold', stopSignOn(pull)],
    ['on-hold', onOriginal(stopSignOn(original))],
    ['original-changed', listed(await revisedFilesOf(run, part, original.head))],
    ['changes-requested', listed(objectorsTo(pull))],
    ['changes-requested', onOriginal(listed(objectorsTo(original)))],
    ['unresolved', listed(pull.openThreads.flatMap(({ writers }) => writers))],
    ['unresolved', onOriginal(listed(earlierThreads))],
  ] as const
  return found.flatMap(([obstacle, detail]) => (detail ? { obstacle, detail } : []))[0]
}
