import { CHECK_NAME, type PartPullRequest } from '../forge.js'
import type { Run } from '../run.js'
import type { PartView } from './types.js'

export function ciOf({ checks }: PartPullRequest): PartView['ci'] {
  const states = checks.filter(({ name }) => name !== CHECK_NAME).map(({ state }) => state)
  return (['failed', 'running', 'passed'] as const).find((state) => states.includes(state)) ?? 'none'
}

export function reviewOf(run: Run, { reviews }: PartPullRequest): PartView['review'] {
  const latest = new Map<string, string>()
  for (const { author, state } of reviews) if (state !== 'commented') latest.set(author.toLowerCase(), state)
  latest.delete(run.host?.original.author.toLowerCase() ?? '')
  const states = [...latest.values()]
  return (['changes-requested', 'approved'] as const).find((state) => states.includes(state)) ?? 'none'
}
