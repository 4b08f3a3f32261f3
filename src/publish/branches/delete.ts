import type { Oid } from '../../git/objects.js'
import { series } from '../../series.js'
import { helperBranch, partBranch } from '../names.js'
import { orWarnOnce } from '../refusals.js'
import type { Run } from '../run.js'
import type { Part } from '../state/schema.js'
import { isHelper } from './start-point.js'

/** The tips, among those of the branches, that hold a person's commit. */
export async function tipsToKeep(run: Run, branches: Iterable<string>): Promise<Oid[]> {
  const tips: Oid[] = []
  for (const branch of branches) {
    const tip = run.branches.get(branch)
    if (tip && (await holdsPersonsWork(run, branch))) tips.push(tip)
  }
  return tips
}

export async function holdsPersonsWork(run: Run, branch: string): Promise<boolean> {
  const tip = run.branches.get(branch)
  if (!tip) return false
  const part = run.state.parts.find((other) => partBranch(run.id, other) === branch)
  if (part) return !part.placed?.pristine || !(await isAsPlaced(run, part))
  const isKnown = run.state.parts.some(({ placed }) => placed?.onHelper && placed.parent === tip)
  return !isKnown && !isHelper((await run.store.readCommit(tip)).message)
}

/** Whether the part's branch is as recorded, but for a junction that the bot put on top after it had landed. */
export async function isAsPlaced(run: Run, part: Part): Promise<boolean> {
  const tip = run.branches.get(partBranch(run.id, part))
  if (!tip || !part.placed || tip === part.placed.tip) return !!tip && !!part.placed
  const { message, parents } = await run.store.readCommit(tip)
  return isHelper(message) && parents.includes(part.placed.tip)
}

/** Spares a branch that an open pull request targets, since deleting it would close that. */
export async function deleteBranches(run: Run, branches: readonly string[]): Promise<void> {
  const present = branches.filter((branch) => run.branches.has(branch) && !run.checkedOut.has(branch))
  if (present.length === 0) return
  const own = [...(run.host?.pulls.values() ?? [])]
  const others = ((await run.host?.openPulls()) ?? []).filter((pull) => !own.some((p) => p.number === pull.number))
  const targets = new Set([...own, ...others].flatMap((pull) => (pull.state === 'open' ? pull.baseBranch : [])))
  const doomed = present.filter((branch) => !targets.has(branch))
  const keep = await tipsToKeep(run, doomed)
  await orWarnOnce(run, `${series(doomed, 3)} could not be deleted`, async () => {
    if (keep.length > 0) await run.file.save(run.state, { active: true, keep })
    await run.setBranches(new Map(doomed.map((branch) => [branch, undefined])))
  })
}

export async function deleteOwnBranches(
  run: Run,
  spares: (part: Part, branch: string) => Promise<boolean>,
): Promise<void> {
  const branches: string[] = []
  for (const part of run.state.parts.filter(({ placed }) => placed)) {
    const branch = partBranch(run.id, part)
    if (!(await spares(part, branch))) branches.push(branch)
    branches.push(helperBranch(run.id, part))
  }
  await deleteBranches(run, branches)
}
