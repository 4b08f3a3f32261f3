import { setTimeout } from 'node:timers/promises'
import { mergeTrees } from '../../git/merge.js'
import { deleteOwnBranches, holdsPersonsWork, isAsPlaced } from '../branches/delete.js'
import { closedBy } from '../branches/messages.js'
import { pathsOf, treeOf } from '../branches/tree-change.js'
import { requireLatestHead } from '../observe/lag.js'
import { notifyOnce } from '../pulls/comments.js'
import { orWarn } from '../refusals.js'
import type { Host, Run } from '../run.js'
import { hasLanded, isMissing } from '../state/parts.js'
import { markFinished } from '../state/transitions/split.js'

const MOST_ISSUES = 50
/** The host closes an issue a moment after the merge. */
const CLOSING_LAG_MS = 1500

/** Once no part is open: says what is left over, closes the original if nothing is, and deletes the branches. */
export async function finish(run: Run): Promise<void> {
  const { state, host } = run
  const verdict = state.finished
  // A clean verdict stands: what happens to the files afterwards is other people's work.
  if (verdict?.head !== run.head || verdict.parts !== state.parts.length || verdict.leftOver.length > 0) {
    const leftOver = await findLeftOver(run)
    let isDone = true
    if (host) {
      await requireLatestHead(run, host)
      const { number } = host.original
      const issues = leftOver.length === 0 ? await findUnclosed(run, host) : {}
      await notifyOnce(run, host, number, [leftOver, state.parts.length], { about: 'finished', leftOver, ...issues })
      if (leftOver.length === 0 && host.original.state === 'open') {
        const close = (): Promise<void> => host.forge.updatePullRequest(number, { state: 'closed' })
        isDone = await orWarn(run, 'The original could not be closed', close)
      }
    }
    if (isDone) markFinished(state, run.head, leftOver)
  }
  // A closed pull request can be reopened only while its branch and its target exist.
  if (state.parts.some(isMissing)) return
  const merges = new Set(Array.from(host?.pulls.values() ?? [], ({ mergeCommit }) => mergeCommit))
  await deleteOwnBranches(run, async (part, branch) => {
    const tip = run.branches.get(branch)
    if (part.fate?.is === 'closed') return holdsPersonsWork(run, branch)
    // What was pushed to a part after it landed is nowhere else.
    return !!tip && !(await isAsPlaced(run, part)) && !merges.has(tip) && !(await run.contains(run.base, tip))
  })
}

/** A closing keyword acts with the rights of whoever merges, and where those fall short the host says nothing. */
async function findUnclosed({ state }: Run, host: Host): Promise<{ unclosed: string[]; stillOpen: string[] }> {
  const { forge, pulls } = host
  const named = closedBy([...pulls.values()].flatMap((pull) => (pull.state === 'merged' ? pull.body : [])))
  const openAmong = async (issues: readonly string[]): Promise<string[]> => {
    const answers = await Promise.all(issues.map((issue) => forge.mayBeOpen(issue)))
    return issues.filter((_, index) => answers[index])
  }
  const due = state.baseBranch === forge.defaultBranch ? state.closes.filter((issue) => named.includes(issue)) : []
  const open = await openAmong(due.slice(0, MOST_ISSUES))
  if (open.length > 0) await setTimeout(CLOSING_LAG_MS)
  return { unclosed: state.closes.filter((issue) => !named.includes(issue)), stillOpen: await openAmong(open) }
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
