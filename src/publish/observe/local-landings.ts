import type { Commit } from '../../git/objects.js'
import { linesIn } from '../branches/file-text.js'
import { applyChange, changeOf, hasChange, pathsOf, treeOf } from '../branches/tree-change.js'
import { partBranch } from '../names.js'
import type { Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { CommitRange, Part } from '../state/schema.js'
import { markLanded, markOpen } from '../state/transitions/fate.js'
import { recordSeenBase } from '../state/transitions/split.js'

/**
 * With no host to ask, a part has landed when a commit of the base has its change, however it got there. Each new
 * commit is tried, not just the tip, since later work may have changed the same lines again.
 */
export async function observeLocalLandings(run: Run): Promise<void> {
  const { state, store } = run
  const seen = state.seenBase && (await run.mergeBase(run.base, state.seenBase))
  if (seen !== state.seenBase) {
    // The base was reset or rebased, which can take a landing back.
    for (const part of state.parts) {
      const { fate } = part
      if ((fate?.is === 'landed' || fate?.is === 'reverted') && !(await run.contains(run.base, fate.commit)))
        markOpen(part)
    }
  }
  recordSeenBase(state, run.base)
  const candidates = (): Part[] => state.parts.filter((part) => isOpen(part) && part.placed)
  if (!seen || seen === run.base || candidates().length === 0) return

  const graph = new PartGraph(state.parts)
  const land = (part: Part, commit: string): void => {
    for (const landed of [...graph.prerequisites(part), part].filter(isOpen)) {
      markLanded(landed, commit, run.now.toISOString())
    }
  }
  const changed = await run.changedSince(seen)
  if (!candidates().some(({ files }) => files.some((path) => changed.has(path)))) return

  for (const commit of firstParentLine(await store.repository.listCommits(seen, run.base))) {
    const parent = commit.parents[0] ?? commit.id
    const touched = new Set(await pathsOf(store, await changeOf(store, { parent, tip: commit.id })))
    for (const part of candidates().filter(({ files }) => files.some((path) => touched.has(path)))) {
      if (await hasLandedIn(run, graph, part, commit)) land(part, commit.id)
    }
  }
  for (const part of candidates()) {
    if (!part.placed || !part.files.every((path) => changed.has(path))) continue
    // It may have been changed as it landed: a merge with a resolved conflict, or a commit on a branch now deleted.
    const isDeleted = !run.branches.has(partBranch(run.id, part)) && !graph.prerequisites(part).some(isOpen)
    const isMerged = await run.contains(run.base, part.placed.tip)
    if (isMerged || (isDeleted && (await baseHasLinesOf(run, part.placed)))) land(part, run.base)
  }
}

/**
 * Whether the base has the change but for conflicts, and in each conflicting file every line that the change adds.
 * People delete branches that they never merged too, so a doubt leaves the part open.
 */
async function baseHasLinesOf(run: Run, branch: CommitRange): Promise<boolean> {
  const { store } = run
  const [change, base] = await Promise.all([changeOf(store, branch), run.baseTree()])
  const { tree, conflicts } = await applyChange(store, change, base)
  if (tree !== base) return false
  for (const path of conflicts) {
    const versions = [change.from, change.to, base].map(
      async (version) => new Set(await linesIn(store, await store.entryAt(version, path))),
    )
    const [before, after = [], now] = await Promise.all(versions)
    const added = [...after].filter((line) => !before?.has(line))
    if (added.length === 0 || !added.every((line) => now?.has(line))) return false
  }
  return true
}

async function hasLandedIn(run: Run, graph: PartGraph, part: Part, commit: Commit): Promise<boolean> {
  const { store } = run
  if (!part.placed || !(await hasChange(store, await changeOf(store, part.placed), commit.tree))) return false
  if (!graph.prerequisites(part).some(isOpen)) return true
  // Deleting stubs that never landed changes nothing either, so here the whole branch must have come along.
  const root = (await run.mergeBase(commit.id, part.placed.tip)) ?? part.placed.parent
  const whole = { from: await treeOf(store, root), to: await treeOf(store, part.placed.tip) }
  return root === part.placed.tip || (whole.from !== whole.to && (await hasChange(store, whole, commit.tree)))
}

/** Oldest first. */
function firstParentLine(commits: readonly Commit[]): Commit[] {
  const byId = new Map(commits.map((commit) => [commit.id, commit]))
  const line: Commit[] = []
  for (let commit = commits.at(-1); commit; commit = byId.get(commit.parents[0] ?? '')) line.push(commit)
  return line.reverse()
}
