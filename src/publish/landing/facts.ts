import type { MergeMethod } from '../../config/config.js'
import type { DiscussedPullRequest, LandingPullRequest } from '../forge.js'
import { digestOf } from '../names.js'
import { readDemands } from '../pulls/read-demands.js'
import { reviewOf } from '../pulls/reviews.js'
import { ciOf } from '../pulls/status.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isBehindPlan } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { stragglersOf } from '../stragglers/search.js'
import { ruleAgainst } from './details.js'
import { objectionTo } from './objections.js'
import type { LandingFacts, Progress, PullFacts } from './obstacle.js'

/** How long the host may take to show what came of a request to merge. */
const LONGEST_MERGE_MS = 120_000

export function methodOf({ state }: Run, host: Host): MergeMethod {
  return state.mergeMethod ?? host.mergeRules?.methods[0] ?? 'squash'
}

/** All that might make the host think again about a merge that it has refused. */
export function circumstancesOf(run: Run, host: Host, pull: LandingPullRequest): string {
  return digestOf([run.base, methodOf(run, host), pull.reviews, pull.checks, pull.mergeability, pull.queue])
}

export function progressOf(run: Run, host: Host, part: Part, pull: LandingPullRequest): Progress {
  const attempt = part.pull?.attempt
  if (pull.inMergeQueue) return 'queued'
  if (pull.state === 'merged') return 'merging'
  if (attempt?.head !== pull.head) return 'none'
  if (attempt.lastDequeue !== pull.lastDequeue) return 'ejected'
  if (attempt.refusal) return attempt.refusal.under === circumstancesOf(run, host, pull) ? 'refused' : 'none'
  const isRecent = run.now.getTime() - Date.parse(attempt.date) < LONGEST_MERGE_MS
  if (isRecent) return attempt.outcome ? 'merging' : 'unanswered'
  return attempt.outcome === 'queued' ? 'ejected' : 'none'
}

/** For other parts or, as a removal, for stragglers. */
export function isWaiting(run: Run, graph: PartGraph, part: Part): boolean {
  return graph.awaitedBy(part).length > 0 || (part.kind === 'remove-stubs' && stragglersOf(run).length > 0)
}

export async function factsOf(
  run: Run,
  host: Host,
  part: Part,
  pull: LandingPullRequest | undefined,
  original: DiscussedPullRequest,
): Promise<Omit<LandingFacts, 'turn'>> {
  return {
    isHeld: run.held.has(part) || part.conflicts.length > 0 || isBehindPlan(part),
    isWaiting: isWaiting(run, new PartGraph(run.state.parts), part),
    pull: pull && pull.state !== 'closed' ? await pullFactsOf(run, host, part, pull, original) : undefined,
  }
}

async function pullFactsOf(
  run: Run,
  host: Host,
  part: Part,
  pull: LandingPullRequest,
  original: DiscussedPullRequest,
): Promise<PullFacts> {
  await readDemands(run, host, part, pull)
  const { baseBranch } = run.state
  const { draft, mergeability, queue } = pull
  const targetsBase = pull.baseBranch === baseBranch && original.baseBranch === baseBranch
  const isStacked = pull.stack !== undefined && queue === 'none'
  return {
    draft,
    mergeability,
    queue,
    isOurs: pull.mine || part.pull?.opened === true,
    targetsBase,
    isAsPlaced: targetsBase && part.placed?.tip === pull.head && (await run.contains(run.base, part.placed.parent)),
    mayNeedRebase: isStacked && !ruleAgainst(host, pull) && !(await run.contains(pull.head, run.base)),
    objection: await objectionTo(run, part, pull, original),
    ci: ciOf(run, host, part, pull),
    review: reviewOf(host, part, pull),
    progress: progressOf(run, host, part, pull),
  }
}
