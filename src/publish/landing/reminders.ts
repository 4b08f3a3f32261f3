import { millisecondsIn } from '../../config/duration.js'
import type { PartPullRequest } from '../forge.js'
import { notifyOnce } from '../pulls/comments.js'
import { awaitedReviewers, isOfPresentChange, mayApprove, reviewOf, verdictsOn } from '../pulls/reviews.js'
import { ciOf } from '../pulls/status.js'
import { reviewersOf } from '../pulls/write.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { markReminded, setSilentSince } from '../state/transitions/pull.js'
import { isWaiting } from './facts.js'
import { lookAgain } from './look-again.js'

/** Each part gets at most one reminder. The clock is kept in the state, so any run can find that one is due. */
export async function remind(run: Run, host: Host): Promise<void> {
  const patience = millisecondsIn(run.state.remindAfter)
  if (patience === undefined) return
  const graph = new PartGraph(run.state.parts)
  for (const [part, pull] of host.pulls) {
    const record = part.pull
    if (!record || record.reminded || !isOpen(part) || pull.state !== 'open') continue
    const isReady =
      !pull.draft && !run.held.has(part) && !isWaiting(run, graph, part) && ciOf(run, host, part, pull) !== 'failed'
    const reviewers = isReady ? silentReviewers(run, host, part, pull) : []
    const since = reviewers.length > 0 ? (record.silentSince ?? run.now.toISOString()) : undefined
    setSilentSince(record, since)
    if (since === undefined) continue

    const due = Date.parse(since) + patience
    if (due > run.now.getTime()) lookAgain(run, 'later', due)
    else if (await notifyOnce(run, host, pull.number, part.name, { about: 'reminder', reviewers })) markReminded(record)
  }
}

/** Those who are asked, or who approved an earlier change. Once a reviewer has spoken, only those still needed. */
function silentReviewers(run: Run, host: Host, part: Part, pull: PartPullRequest): string[] {
  if (reviewOf(host, part, pull) === 'incomplete') return awaitedReviewers(host, part, pull)
  const hasAnswer = pull.reviews.some(
    (review) => review.state !== 'dismissed' && mayApprove(host, part, review) && isOfPresentChange(review, part, pull),
  )
  if (hasAnswer || reviewOf(host, part, pull) === 'changes-requested') return []
  const earlier = verdictsOn(pull).flatMap((review) => (mayApprove(host, part, review) ? review.author : []))
  return reviewersOf(run, { reviewers: [...new Set([...pull.requestedReviewers, ...earlier])] })
}
