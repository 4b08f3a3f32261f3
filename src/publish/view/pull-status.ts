import { CHECK_NAME, type PartPullRequest } from '../forge.js'
import { missedWorkflows } from '../pulls/ci.js'
import type { Host, Run } from '../run.js'
import type { Part } from '../state/schema.js'
import type { PartView } from './types.js'

export function ciOf(host: Host, part: Part, { checks, hasHiddenChecks }: PartPullRequest): PartView['ci'] {
  const states = checks.filter(({ name }) => name !== CHECK_NAME).map(({ state }) => state)
  const worst = (['failed', 'running', 'passed'] as const).find((state) => states.includes(state)) ?? 'none'
  return worst === 'passed' && (hasHiddenChecks || missedWorkflows(host, part).length > 0) ? 'partial' : worst
}

export function reviewOf(run: Run, { reviews }: PartPullRequest): PartView['review'] {
  const latest = new Map<string, string>()
  for (const { author, state } of reviews) if (state !== 'commented') latest.set(author.toLowerCase(), state)
  latest.delete(run.host?.original.author.toLowerCase() ?? '')
  const states = [...latest.values()]
  return (['changes-requested', 'approved'] as const).find((state) => states.includes(state)) ?? 'none'
}
