import type { Oid } from '../../git/objects.js'
import type { PartPullRequest } from '../forge.js'
import { branchPrefix, partBranch } from '../names.js'
import type { Host, Run } from '../run.js'
import { isOpen, isUnsettled } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { markClosed, markLanded, markMergedInto, markOpen, openAgain } from '../state/transitions/fate.js'
import { recordPull, setOffBase, setPullFloor, setReviving } from '../state/transitions/pull.js'

/** Finds the parts' pull requests by branch, so one that was opened just before a crash is found too. */
export async function findPulls(run: Run, host: Host, parts: readonly Part[]): Promise<void> {
  if (parts.length === 0) return
  const pulls = await host.forge.pullRequestsFrom(parts.map((part) => partBranch(run.id, part)))
  for (const part of parts) {
    const fromBranch = pulls
      .filter(({ headBranch }) => headBranch === partBranch(run.id, part))
      .sort((a, b) => a.number - b.number)
    const floor = part.pullFloor ?? fromBranch.at(-1)?.number ?? 0
    setPullFloor(part, floor)
    const own = fromBranch.filter(({ number }) => number > floor)
    const pull = own.find(({ state }) => state === 'merged') ?? own.find(({ state }) => state === 'open') ?? own.at(-1)
    if (!pull) continue
    host.pulls.set(part, pull)
    if (part.pull?.number !== pull.number) recordPull(part, pull)
  }
}

export async function observePulls(run: Run, host: Host): Promise<void> {
  const { state } = run
  for (const part of state.parts.filter(isUnsettled)) {
    const pull = host.pulls.get(part)
    if (!pull || !part.pull) continue
    if (pull.state === 'merged') await observeMerge(run, host, part, pull)
    else if (pull.state === 'open') {
      markOpen(part)
      setReviving(part.pull, false)
      if (pull.baseBranch !== state.baseBranch) setOffBase(part.pull, true)
    } else if (isOpen(part) && (part.pull.reviving || lostItsBase(run, host, pull))) setReviving(part.pull, true)
    else markClosed(part)
  }
  // A part comes after the one that it was merged into, but for a merge into a sibling: hence until nothing changes.
  for (let changed = true; changed;) {
    changed = false
    for (const part of state.parts) {
      const into = part.fate?.is === 'merged' ? part.fate.into : undefined
      const fate = state.parts.find(({ name }) => name === into)?.fate
      if (fate?.is !== 'landed') continue
      markLanded(part, fate.commit, fate.date)
      changed = true
    }
  }
}

/**
 * Whether the host closed the pull request because its base branch was deleted. If it was closed before the pull
 * request of that branch was merged, a person closed it.
 */
function lostItsBase(run: Run, host: Host, pull: PartPullRequest): boolean {
  const { baseBranch, headBranch, closedAt = '' } = pull
  if (!baseBranch.startsWith(branchPrefix(run.id)) || run.branches.has(baseBranch)) return false
  const below = [...host.pulls.values()].find((other) => other.headBranch === baseBranch)
  return run.branches.has(headBranch) && !(below?.state === 'merged' && closedAt < (below.closedAt ?? ''))
}

async function observeMerge(run: Run, host: Host, part: Part, pull: PartPullRequest): Promise<void> {
  const commit: Oid = pull.mergeCommit ?? pull.head
  // `observeReverts` takes back a landing that the base does not have.
  // A member of a native stack can reach the base while it still names the branch below it.
  if (pull.baseBranch === run.state.baseBranch || (await run.contains(run.base, commit))) {
    markLanded(part, commit, pull.closedAt ?? run.now.toISOString())
    return
  }
  const into = run.state.parts.find((other) => partBranch(run.id, other) === pull.baseBranch)
  const target = into?.fate?.is === 'dropped' ? undefined : into && host.pulls.get(into)
  if (into && target && (target.state !== 'merged' || (await run.contains(target.head, commit)))) {
    markMergedInto(part, into)
  } else {
    // The change went into a branch that will never land.
    const note = `Pull request ${pull.number} held this change, but was merged into ${pull.baseBranch}.`
    openAgain(run.state, part, run.freePartName(part.planned ?? part.kind), note)
  }
}
