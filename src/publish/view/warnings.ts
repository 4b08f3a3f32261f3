import type { PartPullRequest } from '../forge.js'
import { partBranch } from '../names.js'
import { ONLY_BASE_RUNS_CI } from '../pulls/workflows.js'
import type { Run } from '../run.js'
import { isFinished, isMissing, isOpen } from '../state/parts.js'
import { stragglersOf } from '../stragglers/search.js'
import { ciOf } from './pull-status.js'

export function warningsOf(run: Run): string[] {
  const { state, host } = run
  const warnings: string[] = []
  const stragglers = new Set(stragglersOf(run).map(({ path }) => path))
  for (const path of state.manual.filter((manual) => stragglers.has(manual))) {
    warnings.push(`${path} uses an old place in a way that cannot be rewritten safely: a person must port it.`)
  }
  const hasCleanedUp = state.aborted ?? (isFinished(state) && !state.parts.some(isMissing))
  for (const part of state.parts) {
    const branch = partBranch(run.id, part)
    if (hasCleanedUp && part.placed && run.branches.has(branch)) {
      warnings.push(`${branch} was kept: it has a person's commits, or is in use.`)
    }
    if (!isOpen(part) || state.aborted) continue
    for (const reviewer of part.pull?.unaskable.filter((name) => part.reviewers.includes(name)) ?? []) {
      warnings.push(`${reviewer} could not be asked to review ${part.name}: check the name and their access.`)
    }
  }
  if (!host || state.aborted) return warnings

  const open = [...host.pulls.values()].filter((pull) => pull.state === 'open')
  const onBase = open.filter(({ baseBranch }) => baseBranch === state.baseBranch)
  const stacked = open.filter((pull) => !onBase.includes(pull) && pull.stack === undefined)
  const hasRun = (pull: PartPullRequest): boolean => ciOf(pull) === 'passed' || ciOf(pull) === 'failed'
  if (onBase.some(hasRun) && stacked.length > 0 && stacked.every((pull) => ciOf(pull) === 'none')) {
    if (state.layout === 'parallel') warnings.push(ONLY_BASE_RUNS_CI)
  }
  return warnings
}
