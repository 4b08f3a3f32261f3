import { breakingNotesIn } from '../branches/footers.js'
import { allSignOffsOf, authorsOf, trailersFor } from '../branches/messages.js'
import type { Host, Run } from '../run.js'
import type { Part } from '../state/schema.js'

/** What the part's commits say of breaking changes, authors and sign-offs, where a squash would lose that. */
export async function footersOf({ store }: Run, { forge }: Host, { placed }: Part): Promise<string[]> {
  if (!placed || forge.squashMessage === 'commits') return []
  const commits = await store.repository.listCommits(placed.parent, placed.tip)
  const notes = breakingNotesIn(commits.map(({ message }) => message))
  const authors = authorsOf(commits).filter((author) => !author.includes('[bot] <'))
  return [
    ...notes.map((note) => `BREAKING CHANGE: ${note}`),
    ...trailersFor({ authors, signOffs: allSignOffsOf(commits) }),
  ]
}
