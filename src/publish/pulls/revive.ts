import { HostRefusal } from '../forge.js'
import { partBranch } from '../names.js'
import type { Host, Run } from '../run.js'
import type { Part } from '../state/schema.js'
import { forgetPull, setReviving } from '../state/transitions/pull.js'

/** A pull request cannot be reopened while its base branch is missing, so that comes back first. */
export async function revive(run: Run, host: Host, part: Part): Promise<void> {
  const pull = host.pulls.get(part)
  if (!pull || !part.pull || !part.placed) return
  if (!run.branches.has(pull.baseBranch) && pull.baseBranch !== run.state.baseBranch) {
    const below = run.state.parts.find((other) => partBranch(run.id, other) === pull.baseBranch)
    await run.setBranches(new Map([[pull.baseBranch, below?.placed?.tip ?? part.placed.parent]]))
  }
  try {
    await host.forge.updatePullRequest(pull.number, { state: 'open' })
    pull.state = 'open'
    setReviving(part.pull, false)
  } catch (error) {
    if (!(error instanceof HostRefusal) || error.kind !== 'other') throw error
    // Its branch was pushed to since it closed. A new pull request takes its place.
    host.pulls.delete(part)
    forgetPull(part)
  }
}
