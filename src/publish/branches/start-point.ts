import type { Oid } from '../../git/objects.js'
import { helperBranch, partBranch } from '../names.js'
import type { Run } from '../run.js'
import type { PartGraph } from '../state/graph.js'
import { branchOf, hasLanded, isMissing, isOpen, versionOf } from '../state/parts.js'
import type { BranchRecord, Part } from '../state/schema.js'
import { HELPER_MESSAGE } from './messages.js'
import { applyChange, changeOf, treeOf } from './tree-change.js'

/** The commit that a part's own change starts from, and what that commit holds. */
export type StartPoint = Pick<BranchRecord, 'parent' | 'holds' | 'onHelper'>

/** The branch that the part's pull request targets. */
export function targetOf(run: Run, graph: PartGraph, part: Part): string {
  const below = graph.lastOf(graph.prerequisites(part).filter(isOpen)).at(-1)
  if (!below) return run.state.baseBranch
  return branchOf(part)?.onHelper ? helperBranch(run.id, part) : partBranch(run.id, below)
}

/** Whether a prerequisite was closed or reverted, has no branch, or is owed a follow-up. */
export function lacksPrerequisite(graph: PartGraph, part: Part): boolean {
  return graph
    .prerequisites(part)
    .some((other) => isMissing(other) || other.outdated || (isOpen(other) && !branchOf(other)))
}

/** Whether the part has a planned change that its branch does not carry yet. */
export function hasNewSource(part: Part): boolean {
  return part.conflicts.length === 0 && part.placed?.source.tip !== part.source.tip
}

/** Whether the part's new change is to files that the base has changed since `commit` left it. */
export async function needsNewerBase(run: Run, part: Part, commit: Oid): Promise<boolean> {
  if (!hasNewSource(part) || commit === part.source.parent) return false
  const changed = await run.changedSince((await run.mergeBase(run.base, commit)) ?? commit)
  return part.files.some((path) => changed.has(path))
}

/**
 * The present start point where it is still right, since a push costs CI runs and approvals; `onTip` asks for the base's
 * tip regardless. Missing where the prerequisites cannot be put together.
 */
export async function startPointFor(
  run: Run,
  graph: PartGraph,
  part: Part,
  onTip: boolean,
): Promise<StartPoint | undefined> {
  const prerequisites = graph.prerequisites(part)
  const open = prerequisites.filter(isOpen)
  const needed = prerequisites.filter((other) => isOpen(other) || hasLanded(other)).map(versionOf)
  const landed = graph.parts.filter(hasLanded).map(versionOf)
  const allowed = new Set([...needed, ...landed])
  const serves = async ({ parent, holds }: StartPoint): Promise<boolean> =>
    needed.every((version) => holds.includes(version)) && !(await needsNewerBase(run, part, parent))

  const { placed } = part
  const present = placed && { parent: placed.parent, holds: placed.holds, onHelper: placed.onHelper }
  const [below, ...others] = graph.lastOf(open)
  if (!below) {
    // The commits of a part that is opened again may be in the base's history.
    const hasBranch = run.branches.has(partBranch(run.id, part))
    const stays =
      present && hasBranch && !onTip && (await serves(present)) && (await run.contains(run.base, present.parent))
    return stays ? { ...present, onHelper: false } : { parent: run.base, holds: landed, onHelper: false }
  }

  if (present?.onHelper && present.holds.every((version) => allowed.has(version)) && (await serves(present))) {
    if (!onTip || (await run.store.readCommit(present.parent)).parents[0] === run.base) return present
  }
  const branch = branchOf(below)
  if (branch && others.length === 0) {
    const parent = present && (await onlyAddsEmptyCommit(run, branch.tip, present.parent)) ? present.parent : branch.tip
    const onBranch = { parent, holds: [...branch.holds, versionOf(below)], onHelper: false }
    if (run.state.layout === 'stack' || run.held.has(below) || (await serves(onBranch))) return onBranch
  }
  const parent = await gather(run, part, open)
  return parent ? { parent, holds: [...landed, ...open.map(versionOf)], onHelper: true } : undefined
}

/** Such a commit only starts CI, which is no reason to move the parts above it. */
async function onlyAddsEmptyCommit({ store }: Run, tip: Oid, parent: Oid): Promise<boolean> {
  if (tip === parent) return false
  const { parents, tree } = await store.readCommit(tip)
  return parents.join() === parent && tree === (await treeOf(store, parent))
}

/** One commit on the base's tip with the changes of all the parts. */
async function gather(run: Run, part: Part, parts: readonly Part[]): Promise<Oid | undefined> {
  const { store } = run
  let tree = await run.baseTree()
  for (const other of parts) {
    const applied = await applyChange(store, await changeOf(store, branchOf(other) ?? other.source), tree)
    if (applied.conflicts.length > 0) {
      if (run.held.get(other)?.by !== 'conflict') run.held.set(other, { by: 'conflict', paths: applied.conflicts })
      return undefined
    }
    tree = applied.tree
  }
  for (const id of [part.placed?.parent, part.source.parent]) {
    const made = id && (await store.readCommit(id))
    if (made && made.tree === tree && made.parents.join() === run.base && isHelper(made.message)) return made.id
  }
  return store.commit({ tree, parents: [run.base], message: HELPER_MESSAGE })
}

export function isHelper(message: string): boolean {
  return message.trim() === HELPER_MESSAGE.trim()
}
