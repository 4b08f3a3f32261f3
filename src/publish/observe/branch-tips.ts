import type { Commit, Oid } from '../../git/objects.js'
import { HELPER_MESSAGE } from '../branches/messages.js'
import { applyRecipe, commitsOfSource } from '../branches/rebuild.js'
import { applyChange, changeOf, pathsOf, treeOf } from '../branches/tree-change.js'
import type { Run } from '../run.js'
import type { BranchRecord, Part } from '../state/schema.js'
import { cancelMove, confirmMove, recordBranch, recordSize } from '../state/transitions/branch.js'
import { forgetSearch } from '../state/transitions/split.js'

/** Settles whether the last run moved the branch as it meant to. */
export async function settleIntent(run: Run, part: Part, tip: Oid | undefined): Promise<void> {
  const { intended, placed } = part
  const mayHaveMoved = intended && tip && (tip !== placed?.tip || tip === intended.tip)
  if (mayHaveMoved && (await run.contains(tip, intended.tip))) confirmMove(part)
  else cancelMove(part)
}

/** Takes in whatever others have done to a part's branch: commits, merges, a rebase. */
export async function adoptTip(run: Run, part: Part, tip: Oid): Promise<void> {
  const { placed } = part
  if (!placed || placed.tip === tip) return
  const commits = await ownCommits(run, part, placed, tip)
  const parent = (await startOf(run, commits)) ?? (await run.mergeBase(placed.parent, tip)) ?? placed.parent
  const pristine = await isPristine(run, { ...placed, parent, tip }, commits)
  const branch = {
    ...placed,
    parent,
    tip,
    pristine,
    onHelper: placed.onHelper && parent === placed.parent,
    revision: placed.revision + (pristine && placed.pristine ? 0 : 1),
  }
  recordBranch(part, branch)
  const files = new Set(await pathsOf(run.store, await changeOf(run.store, branch)))
  // A caller that the part no longer ports is in no list of what to search again.
  if (part.files.some((path) => !files.has(path))) forgetSearch(run.state)
  recordSize(part, [...files])
}

/** The branch's commits that are neither the base's nor those of a part that it stands on, oldest first. */
async function ownCommits(run: Run, part: Part, placed: BranchRecord, tip: Oid): Promise<Commit[]> {
  const { repository } = run.store
  const prerequisites = run.state.parts.filter(({ name }) => part.after.includes(name) && !placed.onHelper)
  const below = new Set([placed.parent, ...prerequisites.flatMap((other) => other.placed?.tip ?? [])])
  const theirs = await Promise.all(Array.from(below, (commit) => repository.listCommits(run.base, commit)))
  const foreign = new Set(theirs.flat().map(({ id }) => id))
  return (await repository.listCommits(run.base, tip)).filter(({ id }) => !foreign.has(id))
}

/** The commit that the own change starts from. Where merges brought in several lines, one is made that joins them. */
async function startOf(run: Run, commits: readonly Commit[]): Promise<Oid | undefined> {
  const { store } = run
  const own = new Set(commits.map(({ id }) => id))
  let start: Oid | undefined
  for (const next of new Set(commits.flatMap(({ parents }) => parents).filter((id) => !own.has(id)))) {
    const shared: Oid | undefined = start && (await run.mergeBase(start, next))
    if (!start || shared === start) start = next
    else if (shared !== next) {
      const change = { from: shared ? await treeOf(store, shared) : store.emptyTree, to: await treeOf(store, start) }
      const { tree } = await applyChange(store, change, await treeOf(store, next))
      start = await store.commit({ tree, parents: [next, start], message: HELPER_MESSAGE })
    }
  }
  return start
}

/** Whether the commits are still just the bot's, as they are after the host rebases a native stack. */
async function isPristine({ store }: Run, branch: BranchRecord, commits: readonly Commit[]): Promise<boolean> {
  const planned = new Set((await commitsOfSource(store, branch.source)).map(({ message }) => message.trim()))
  if (!commits.every(({ parents, message }) => parents.length === 1 && planned.has(message.trim()))) return false
  const { from, to } = await changeOf(store, branch)
  const expected = await applyRecipe(store, branch, from)
  return expected.tree === to && expected.conflicts.length === 0
}
