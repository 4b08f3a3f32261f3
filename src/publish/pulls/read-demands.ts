import type { PartPullRequest } from '../forge.js'
import type { Host, Run } from '../run.js'
import type { Part } from '../state/schema.js'
import { readApprovalRules } from './approval-rules.js'
import { readExpectedChecks } from './expected-checks.js'
import { statusOfChecks } from './status.js'

/** Reads what `ciOf` and `reviewOf` need before they can call the pull request passed or approved. */
export async function readDemands(run: Run, host: Host, part: Part, pull: PartPullRequest): Promise<void> {
  if (pull.state !== 'open') return
  if (statusOfChecks(pull) === 'passed') await readExpectedChecks(run, host, part)
  await readApprovalRules(run, host, part, pull)
}
