import type { Config } from '../../config/config.js'
import type { Oid } from '../../git/objects.js'
import type { Run } from '../run.js'
import { recordCredits } from '../state/transitions/plan.js'
import { authorsOf, closedBy } from './messages.js'

/** Notes what the parts' commits take over from the original's. */
export async function takeCredits(run: Run, head: Oid, config: Config): Promise<void> {
  const all = await run.store.repository.listCommits(run.base, head)
  const isPartial = config.commits.length > 0
  const commits = isPartial ? all.filter(({ id }) => config.commits.some((start) => id.startsWith(start))) : all
  // What the description closes is not done by only some of the commits.
  const description = isPartial ? '' : (run.host?.original.body ?? '')
  const closes = closedBy([description, ...commits.map(({ message }) => message)])
  recordCredits(run.state, { authors: authorsOf(commits), closes })
}
