import { CHECK_NAME, type Check, type CommitChecks, type PartPullRequest, type Review } from '../forge.js'
import type { Host, Run } from '../run.js'
import type { Part } from '../state/schema.js'
import type { CiStatus, ReviewStatus } from '../view/statuses.js'
import { missedWorkflows } from './ci.js'

/** The names of the checks in that state, without splitbot's own. */
export function checksIn({ checks }: CommitChecks, state: Check['state']): string[] {
  return checks.filter((check) => check.name !== CHECK_NAME && check.state === state).map(({ name }) => name)
}

export function statusOfChecks(checks: CommitChecks): CiStatus {
  const worst = (['failed', 'running', 'passed'] as const).find((state) => checksIn(checks, state).length > 0)
  return worst === 'passed' && checks.hasHiddenChecks ? 'partial' : (worst ?? 'none')
}

export function ciOf({ state }: Run, host: Host, part: Part, pull: PartPullRequest): CiStatus {
  const seen = statusOfChecks(pull)
  const reported = new Set([CHECK_NAME, ...pull.checks.map(({ name }) => name), ...(pull.skippedChecks ?? [])])
  const lacksRequired = host.mergeRules?.requiredChecks.some((name) => !reported.has(name))
  // The base's rules hold for a pull request only once it targets the base, or is in a native stack.
  const isBound = pull.baseBranch === state.baseBranch || pull.stack !== undefined
  if (lacksRequired && isBound && seen !== 'failed') return 'running'
  return seen === 'passed' && (lacksRequired || missedWorkflows(host, part).length > 0) ? 'partial' : seen
}

/** Whether the review is of the part's present change, if perhaps from before a restack. */
export function isOfPresentChange({ commit }: Review, { placed }: Part, pull: PartPullRequest): boolean {
  if (commit === undefined) return false
  return commit === pull.head || (placed?.tip === pull.head && placed.earlierTips?.includes(commit) === true)
}

/** A person who may push, and who did not write the original. */
export function mayApprove({ original }: Host, { author, byWriter }: Review): boolean {
  return byWriter && !author.endsWith('[bot]') && author.toLowerCase() !== original.author.toLowerCase()
}

/** Each writer's last word. A comment takes nothing back. */
export function verdictsOn({ reviews }: PartPullRequest): Review[] {
  const verdicts = reviews.filter(({ state, byWriter }) => byWriter && state !== 'commented')
  return [...new Map(verdicts.map((review) => [review.author.toLowerCase(), review])).values()]
}

export function reviewOf(host: Host, part: Part, pull: PartPullRequest): ReviewStatus {
  const verdicts = verdictsOn(pull)
  if (verdicts.some(({ state }) => state === 'changes-requested')) return 'changes-requested'
  const approvals = verdicts.filter((review) => review.state === 'approved' && mayApprove(host, review))
  if (approvals.some((review) => isOfPresentChange(review, part, pull))) return 'approved'
  return approvals.length > 0 ? 'outdated' : 'none'
}
