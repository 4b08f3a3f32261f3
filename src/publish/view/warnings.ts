import { partBranch } from '../names.js'
import { hasChecks, missedWorkflows } from '../pulls/ci.js'
import { statusOfChecks } from '../pulls/status.js'
import { baseOnlyWarning } from '../pulls/workflows.js'
import { warningOf } from '../refusals.js'
import type { Host, Run } from '../run.js'
import { isFinished, isMissing, isOpen } from '../state/parts.js'
import { stragglersOf } from '../stragglers/search.js'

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
    if (hasCleanedUp && !state.refused && part.placed && run.branches.has(branch)) {
      warnings.push(`${branch} was kept: it has a person's commits, or is in use.`)
    }
    if (!isOpen(part) || state.aborted) continue
    for (const reviewer of part.pull?.unaskable.filter((name) => part.reviewers.includes(name)) ?? []) {
      warnings.push(`${reviewer} could not be asked to review ${part.name}: check the name and their access.`)
    }
  }
  if (run.unplanned) warnings.push(warningOf('The parts could not be planned again', run.unplanned))
  if (run.unsaved) warnings.push(warningOf('The state of the split could not be saved', run.unsaved))
  return host && !state.aborted ? [...warnings, ...ciWarnings(run, host)] : warnings
}

function ciWarnings({ state }: Run, host: Host): string[] {
  const open = [...host.pulls].filter(([part, pull]) => isOpen(part) && pull.state === 'open')
  const missed = new Set(open.flatMap(([part]) => missedWorkflows(host, part)))
  if (missed.size > 0) return Array.from(missed, (path) => baseOnlyWarning(path, state))

  // The filters of other CI cannot be read, so they are told from where it has run.
  const onBase = open.filter(([, { baseBranch }]) => baseBranch === state.baseBranch)
  const stacked = open.filter(([, { baseBranch, stack }]) => baseBranch !== state.baseBranch && stack === undefined)
  const hasRun = onBase.some(([, pull]) => hasChecks(pull) && statusOfChecks(pull) !== 'running')
  const isLacking = stacked.length > 0 && !stacked.some(([, pull]) => hasChecks(pull))
  return hasRun && isLacking ? [baseOnlyWarning('It seems that CI', state)] : []
}
