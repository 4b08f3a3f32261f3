import { CHECK_NAME, type Check, type CommitChecks, type PartPullRequest } from '../forge.js'
import type { Host, Run } from '../run.js'
import type { Part } from '../state/schema.js'
import type { CiStatus } from '../view/statuses.js'
import { missedWorkflows } from './ci.js'
import { missingChecks } from './expected-checks.js'

/** The names of the checks in that state, without splitbot's own. */
export function checksIn({ checks }: CommitChecks, state: Check['state']): string[] {
  return checks.filter((check) => check.name !== CHECK_NAME && check.state === state).map(({ name }) => name)
}

export function statusOfChecks(checks: CommitChecks): CiStatus {
  const worst = (['failed', 'running', 'passed'] as const).find((state) => checksIn(checks, state).length > 0)
  return (!worst || worst === 'passed') && checks.hasHiddenChecks ? 'partial' : (worst ?? 'none')
}

export function ciOf({ state }: Run, host: Host, part: Part, pull: PartPullRequest): CiStatus {
  const seen = statusOfChecks(pull)
  const reported = new Set([CHECK_NAME, ...[...pull.checks, ...(pull.skippedChecks ?? [])].map(({ name }) => name)])
  const lacksRequired = host.mergeRules?.requiredChecks.some((name) => !reported.has(name))
  // The base's rules hold for a pull request only once it targets the base, or is in a native stack.
  const isBound = pull.baseBranch === state.baseBranch || pull.stack !== undefined
  if (lacksRequired && isBound && seen !== 'failed') return 'running'
  return seen === 'passed' && (lacksRequired || checksNotRun(host, part, pull).length > 0) ? 'partial' : seen
}

/** The names of the checks, and the paths of the workflows, that the pull request should have and has not. */
export function checksNotRun(host: Host, part: Part, pull: PartPullRequest): string[] {
  const missing = missingChecks(host, part, pull)
  return missing.length > 0 ? missing : missedWorkflows(host, part)
}
