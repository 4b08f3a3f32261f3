import { remembered } from '../../caches.js'
import type { BranchRules } from '../forge.js'
import { partBranch } from '../names.js'
import type { Run } from '../run.js'
import type { BranchRecord, Part } from '../state/schema.js'
import { replayLosesSignature } from './rebuild.js'

/**
 * Whether the part must take its new start point by a merge: a rule refuses a force push, or would refuse a person's
 * commit once a replay has lost its signature. Rules that cannot be read show when they refuse the push.
 */
export async function mustKeepHistory(run: Run, part: Part, placed: BranchRecord): Promise<boolean> {
  const { host } = run
  const branch = partBranch(run.id, part)
  if (!host || !run.branches.has(branch)) return false
  if (run.keepsHistory.has(part)) return true
  const rulesOf = (name: string): Promise<BranchRules> =>
    remembered(host.rules, name, () => host.forge.branchRules(name))

  // Rules tend to cover all of a split's branches, so where the first is free the others are not asked about.
  const first = [...host.rules.keys()].find((name) => name !== run.state.baseBranch) ?? branch
  let keeps = (await rulesOf(first)).refusesForcePush && (await rulesOf(branch)).refusesForcePush
  if (!keeps && !placed.pristine) {
    // A rule on the base branch refuses the part's merge, long after the push went through.
    const rules = await Promise.all([branch, run.state.baseBranch].map(rulesOf))
    keeps =
      rules.some(({ requiresSignatures }) => requiresSignatures) && (await replayLosesSignature(run.store, placed))
  }
  if (keeps) run.keepsHistory.add(part)
  return keeps
}
