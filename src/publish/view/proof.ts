import { isHeldForProof, isLeftRed } from '../proof/review-hold.js'
import type { Run } from '../run.js'
import type { Part } from '../state/schema.js'
import type { CiStatus } from './statuses.js'
import type { ProofView } from './types.js'

export function describeProof(run: Run, part: Part, ci: CiStatus | undefined): ProofView | undefined {
  const { proof } = part
  if (!proof || !ci) return undefined
  const { outcome, stop } = proof
  const on = run.blames.get(part)?.on
  if (on === 'base' || on === 'original') return { is: 'unproven', because: `red-${on}` }
  if (on && stop === 'not-the-cut') return { is: 'unproven', because: stop }
  if (isLeftRed(run, part)) return { is: 'red', because: on === 'prerequisite' ? on : (stop as 'no-mend') }
  if (on || isHeldForProof(part)) return { is: 'proving' }
  if (ci === 'passed') return { is: 'proved' }
  // A part that has passed once is only waiting for the CI of a later head.
  return outcome === 'no-ci' || outcome === 'slow-ci' || outcome === 'token'
    ? { is: 'unproven', because: outcome }
    : undefined
}
