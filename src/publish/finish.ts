import { mergeTrees } from '../git/merge.js'
import { deleteBranches, holdsPersonsWork } from './branches.js'
import { pathsOf, treeOf } from './carry.js'
import { notifyOnce } from './comments.js'
import { helperBranch, partBranch } from './names.js'
import { hasLanded, isMissing, isOpen } from './order.js'
import { closePull } from './pulls.js'
import type { Run } from './run.js'
import type { Part } from './state-schema.js'
import { landedRemoval } from './stragglers.js'

export function isFinished({ state }: Run): boolean {
  return !state.parts.some(isOpen)
}

/** Once no part is open: says what is left over, closes the original if nothing is, and deletes the branches. */
export async function finish(run: Run): Promise<void> {
  const { state, host } = run
  const verdict = state.finished
  // A clean verdict stands: what happens to the files afterwards is other people's work.
  if (verdict?.head !== run.head || verdict.parts !== state.parts.length || verdict.leftOver.length > 0) {
    const leftOver = await findLeftOver(run)
    if (host) {
      const { number } = host.original
      await notifyOnce(run, host, number, [leftOver, state.parts.length], { about: 'finished', leftOver })
      if (leftOver.length === 0 && host.original.state === 'open') {
        await host.forge.updatePullRequest(number, { state: 'closed' })
      }
    }
    state.finished = { head: run.head, parts: state.parts.length, leftOver }
  }
  // A closed pull request can be reopened only while its branch and its target exist.
  if (state.parts.some(isMissing)) return
  const merges = new Set(Array.from(host?.pulls.values() ?? [], ({ mergeCommit }) => mergeCommit))
  await deleteOwnBranches(run, async (part, branch) => {
    const tip = run.branches.get(branch)
    if (part.fate?.is === 'closed') return holdsPersonsWork(run, branch)
    // What was pushed to a part after it landed is nowhere else.
    return !!tip && tip !== part.placed?.tip && !merges.has(tip) && !(await run.contains(run.base, tip))
  })
}

/** The paths whose change in the original is not on the base. */
async function findLeftOver(run: Run): Promise<string[]> {
  const { store, state } = run
  const shared = await run.mergeBase(run.base, run.head)
  const ours = await run.baseTree()
  const ancestor = shared ? await treeOf(store, shared) : store.emptyTree
  const { tree, conflicts } = await mergeTrees(store, { ancestor, ours, theirs: await treeOf(store, run.head) })
  // A conflict in a file that has landed is later work on it, unless the original has changed too.
  const landed = new Set(run.head === state.head ? state.parts.filter(hasLanded).flatMap(({ files }) => files) : [])
  const paths = [
    await pathsOf(store, { from: ours, to: tree }),
    conflicts.filter((path) => !landed.has(path)),
    state.parts.filter((part) => part.planned && isMissing(part)).flatMap(({ files }) => files),
  ]
  return [...new Set(paths.flat())].sort()
}

/** Closes the unmerged parts and deletes the branches, but for those with a person's commits. */
export async function takeDown(run: Run): Promise<void> {
  const { host, state } = run
  for (const part of state.parts.toReversed()) {
    if (!host?.pulls.has(part)) continue
    await closePull(host, part)
    part.fate ??= { is: 'closed' }
  }
  await deleteOwnBranches(run, async (part, branch) => {
    const isOnBase = hasLanded(part) && run.branches.get(branch) === part.placed?.tip
    return !isOnBase && holdsPersonsWork(run, branch)
  })
}

/** After an abort, leaves only what a new plan must build on: parts that landed, and branches that were kept. */
export function resume(run: Run): void {
  const { state } = run
  const hasBranch = (part: Part): boolean => !!part.placed && run.branches.has(partBranch(run.id, part))
  const stays = (part: Part): boolean => {
    const { fate } = part
    // No plan would make the removal again that follows a restore.
    if (part.kind === 'remove-stubs' && !part.planned && fate?.is !== 'dropped' && !landedRemoval(run)) return true
    if (fate?.is === 'merged') return state.parts.some((other) => other.name === fate.into && stays(other))
    return hasLanded(part) || (fate?.is !== 'dropped' && hasBranch(part))
  }
  state.parts = state.parts.filter(stays)
  for (const part of state.parts.filter((other) => isOpen(other) || other.fate?.is === 'closed')) {
    Object.assign(part, { fate: undefined, pull: undefined, pullFloor: undefined })
    run.host?.pulls.delete(part)
  }
  Object.assign(state, { aborted: undefined, config: '', search: undefined })
}

async function deleteOwnBranches(run: Run, spares: (part: Part, branch: string) => Promise<boolean>): Promise<void> {
  const branches: string[] = []
  for (const part of run.state.parts.filter(({ placed }) => placed)) {
    const branch = partBranch(run.id, part)
    if (!(await spares(part, branch))) branches.push(branch)
    branches.push(helperBranch(run.id, part))
  }
  await deleteBranches(run, branches)
}
