import { series } from '../../series.js'
import type { LandingPullRequest } from '../forge.js'
import { awaitedReviewers, selfApprovers, verdictsOn } from '../pulls/reviews.js'
import { checksIn, checksNotRun } from '../pulls/status.js'
import type { Host } from '../run.js'
import type { Part } from '../state/schema.js'
import type { Obstacle } from './obstacle.js'

const MOST_NAMES = 3

/** Which check, person or rule the obstacle is, as a phrase. */
export function detailOf(obstacle: Obstacle, host: Host, part: Part, pull: LandingPullRequest): string | undefined {
  const listed = (names: readonly string[], rest = ''): string | undefined =>
    names.length > 0 ? series(names, MOST_NAMES) + rest : undefined
  switch (obstacle) {
    case 'checks-failed':
      return listed(checksIn(pull, 'failed'))
    case 'checks-unknown':
      if (!pull.hasHiddenChecks) return listed(checksNotRun(host, part, pull), ' must run on this head')
      return pull.isReadByPerson
        ? 'a fine-grained token can read Actions and commit statuses, if it is granted them, but no other checks: use a classic token or the App'
        : 'splitbot needs to read checks and statuses'
    case 'unapproved':
    case 'approval-outdated':
      return listed(selfApprovers(host, part, pull), ' wrote some of it')
    case 'review-pending':
      return listed(awaitedReviewers(host, part, pull))
    case 'behind':
      return pull.stack === undefined ? undefined : 'its native stack needs a rebase, which splitbot does'
    case 'blocked':
      return ruleAgainst(host, pull)
    default:
      return undefined
  }
}

/** The host says that a rule blocks the merge, and not which. */
export function ruleAgainst({ mergeRules: rules }: Host, pull: LandingPullRequest): string | undefined {
  if (rules?.restrictsUpdates)
    return 'a ruleset has "Restrict updates", and splitbot bypasses no rule: merge it yourself'
  if (!pull.lacksRequiredReview) return undefined
  const given = verdictsOn(pull).filter(({ state }) => state === 'approved').length
  if (rules && given < rules.requiredApprovals) return `a ruleset wants ${rules.requiredApprovals} approvals`
  return rules?.expiresApprovals
    ? 'a ruleset has made the approval stale, as it does at a push or a restack: approve it again'
    : 'they want a further approval'
}
