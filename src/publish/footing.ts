import type { Oid } from '../git/objects.js'
import { carry, changeOf } from './carry.js'
import { HELPER_MESSAGE } from './messages.js'
import { helperBranch, partBranch } from './names.js'
import { branchOf, hasLanded, isMissing, isOpen, versionOf, type Order } from './order.js'
import type { Run } from './run.js'
import type { Part, Placement } from './state-schema.js'

/** What a part's branch stands on. */
export type Footing = Pick<Placement, 'parent' | 'holds' | 'onHelper'>

/** The branch that the part's pull request targets. */
export function targetOf(run: Run, order: Order, part: Part): string {
  const below = order.lastOf(order.prerequisites(part).filter(isOpen)).at(-1)
  if (!below) return run.state.baseBranch
  return branchOf(part)?.onHelper ? helperBranch(run.id, part) : partBranch(run.id, below)
}

/** Whether a prerequisite was closed, or has no branch. */
export function lacksPrerequisite(order: Order, part: Part): boolean {
  return order.prerequisites(part).some((other) => isMissing(other) || (isOpen(other) && !branchOf(other)))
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
 * The present footing where it is still right, since a push costs CI runs and approvals; `onTip` asks for the base's
 * tip regardless. Missing where the prerequisites cannot be put together.
 */
export async function footingFor(run: Run, order: Order, part: Part, onTip: boolean): Promise<Footing | undefined> {
  const prerequisites = order.prerequisites(part)
  const open = prerequisites.filter(isOpen)
  const needed = prerequisites.filter((other) => isOpen(other) || hasLanded(other)).map(versionOf)
  const landed = order.parts.filter(hasLanded).map(versionOf)
  const allowed = new Set([...needed, ...landed])
  const serves = async ({ parent, holds }: Footing): Promise<boolean> =>
    needed.every((version) => holds.includes(version)) && !(await needsNewerBase(run, part, parent))

  const { placed } = part
  const present = placed && { parent: placed.parent, holds: placed.holds, onHelper: placed.onHelper }
  const [below, ...others] = order.lastOf(open)
  if (!below) {
    const stays = present && !onTip && (await serves(present)) && (await run.contains(run.base, present.parent))
    return stays ? { ...present, onHelper: false } : { parent: run.base, holds: landed, onHelper: false }
  }

  if (present?.onHelper && present.holds.every((version) => allowed.has(version)) && (await serves(present))) {
    if (!onTip || (await run.store.readCommit(present.parent)).parents[0] === run.base) return present
  }
  const branch = branchOf(below)
  if (branch && others.length === 0) {
    const onBranch = { parent: branch.tip, holds: [...branch.holds, versionOf(below)], onHelper: false }
    if (run.state.layout === 'stack' || run.held.has(below) || (await serves(onBranch))) return onBranch
  }
  const parent = await gather(run, part, open)
  return parent ? { parent, holds: [...landed, ...open.map(versionOf)], onHelper: true } : undefined
}

/** One commit on the base's tip with the changes of all the parts. */
async function gather(run: Run, part: Part, parts: readonly Part[]): Promise<Oid | undefined> {
  const { store } = run
  let tree = await run.baseTree()
  for (const other of parts) {
    const carried = await carry(store, await changeOf(store, branchOf(other) ?? other.source), tree)
    if (carried.conflicts.length > 0) {
      if (!run.held.get(other)?.length) run.held.set(other, carried.conflicts)
      return undefined
    }
    tree = carried.tree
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
