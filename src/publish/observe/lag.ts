import { setTimeout } from 'node:timers/promises'
import { RefMoved } from '../../git/repository.js'
import { HEADS, helperBranch, partBranch } from '../names.js'
import type { Host, Run } from '../run.js'
import { isUnsettled } from '../state/parts.js'
import { findPulls } from './pulls.js'

/** Before each further reading. */
const PAUSES_MS = [0, 500, 1500]

/**
 * Reads the branches and the pull requests. A host answers from replicas that can lag, so it reads again while they
 * contradict each other or the state. What still does after that is taken as true.
 */
export async function readUntilConsistent(run: Run, host: Host): Promise<void> {
  await read(run, host)
  const known = new Set(run.state.parts.flatMap((part) => [partBranch(run.id, part), helperBranch(run.id, part)]))
  // The state names a branch before that is made.
  if ([...run.branches.keys()].some((branch) => !known.has(branch))) await run.file.requireLatest()
  for (const pause of PAUSES_MS) {
    if (!(await seemsStale(run, host))) return
    await setTimeout(pause)
    await read(run, host)
  }
}

async function read(run: Run, host: Host): Promise<void> {
  const { parts } = run.state
  await run.readBranches()
  await findPulls(run, host, parts)
  // A merge since the first reading moves the base, and may delete a branch.
  if (parts.some((part) => isUnsettled(part) && host.pulls.get(part)?.state === 'merged')) await run.readBranches()
}

async function seemsStale(run: Run, host: Host): Promise<boolean> {
  const { baseBranch, seenBase, parts } = run.state
  const onBase = seenBase ? [seenBase] : []
  for (const part of parts.filter(isUnsettled)) {
    const pull = host.pulls.get(part)
    if (part.pull && !pull) return true
    if (pull?.state === 'open' && pull.head !== run.branches.get(pull.headBranch)) return true
    if (pull?.mergeCommit && (pull.baseBranch === baseBranch || pull.stack !== undefined)) onBase.push(pull.mergeCommit)
  }
  for (const commit of onBase) if (!(await run.contains(run.base, commit))) return true
  return false
}

/** A pull request shows a push a little after its branch does. Throws `RefMoved`, once, to have it read again. */
export async function requireLatestHead(run: Run, { original }: Host): Promise<void> {
  if (run.hasRestarted || original.fromFork || original.state !== 'open') return
  const tip = await run.store.repository.readRef(HEADS + original.headBranch)
  if (!tip || tip === original.head) return
  await setTimeout(PAUSES_MS.at(-1))
  throw new RefMoved(HEADS + original.headBranch)
}
