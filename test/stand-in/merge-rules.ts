// What stands between a caller of the API and a merge.
import { ApiError } from './errors.js'
import { mergePull, type MergeMethod } from './merging.js'
import { enqueue } from './pulls.js'
import { rulesFor } from './refs.js'
import { latestRuns, latestStatuses } from './routes/checks.js'
import type { Rule } from './settings.js'
import type { MergeRequest, Pull, World } from './world.js'

const baseOf = (world: World, pull: Pull) => world.stackOf(pull)?.base ?? pull.base

export const hasQueue = (world: World, pull: Pull) =>
  world.settings.mergeQueue && baseOf(world, pull) === world.settings.defaultBranch

/** Null where no rule asks for a review. */
export function reviewDecisionOf(world: World, pull: Pull) {
  const rules = rulesFor(world, baseOf(world, pull)).filter(({ approvals }) => approvals)
  const verdicts = new Map(pull.reviews.filter(({ state }) => state !== 'COMMENTED').map((one) => [one.user, one]))
  const given = [...verdicts.values()].filter(
    ({ user, state }) => state === 'APPROVED' && world.allows(user, 'contents', 'write'),
  )
  const isMet = ({ approvals = 0, lastPush }: Rule) =>
    given.length >= approvals && (!lastPush || given.some(({ commit }) => commit === pull.headSha))
  return rules.length === 0 ? null : rules.every(isMet) ? 'APPROVED' : 'REVIEW_REQUIRED'
}

export function mergeStateOf(world: World, pull: Pull) {
  const [base, head] = [world.tip(pull.base), pull.headSha]
  if (pull.state === 'closed' || !base) return 'UNKNOWN'
  if (!world.history.merge(base, head)) return 'DIRTY'
  const passed = [
    ...latestRuns(world, head).flatMap(({ name, conclusion }) =>
      /success|skipped/.test(conclusion ?? '') ? name : [],
    ),
    ...latestStatuses(world, head).flatMap(({ context, state }) => (state === 'success' ? context : [])),
  ]
  const rules = rulesFor(world, baseOf(world, pull))
  if (rules.some(({ strict }) => strict) && !hasQueue(world, pull) && !world.history.contains(head, base))
    return 'BEHIND'
  const isMet = ({ type, checks = [] }: Rule) => type !== 'update' && checks.every((name) => passed.includes(name))
  return rules.every(isMet) && reviewDecisionOf(world, pull) !== 'REVIEW_REQUIRED' ? 'CLEAN' : 'BLOCKED'
}

/** GitHub works it out only once it is asked. */
export function readMergeState(world: World, pull: Pull) {
  const key = `${pull.headSha} ${world.tip(pull.base)}`
  const reads = world.mergeStateReads.get(key) ?? 0
  world.mergeStateReads.set(key, reads + 1)
  return reads < world.settings.mergeStateUnknownTimes ? 'UNKNOWN' : mergeStateOf(world, pull)
}

export function checkMerge(world: World, pull: Pull, sha: string | undefined, bypassesRules = false) {
  if (sha && sha !== pull.headSha) throw new ApiError(409, 'Head branch was modified. Review and try the merge again.')
  if (pull.state === 'closed') throw new ApiError(405, 'Pull Request is not mergeable')
  if (world.settings.strictStacks && world.stackOf(pull)) {
    // GitHub's words for these are not documented, so they give nothing away.
    const isLinear = world.history.contains(pull.headSha, world.tip(baseOf(world, pull))!)
    if (hasQueue(world, pull) || !isLinear) throw new ApiError(405, 'Pull Request is not mergeable')
  }
  if (!bypassesRules && /BLOCKED|BEHIND/.test(mergeStateOf(world, pull))) {
    throw new ApiError(405, 'Repository rule violations found')
  }
}

export function mergeBy(world: World, login: string, pull: Pull, method: MergeMethod, message?: string) {
  if (!world.settings.mergeMethods.includes(method)) {
    throw new ApiError(405, `The ${method} method is not allowed on this repository.`)
  }
  return mergePull(world, login, pull, method, message)
}

export function finishMerge(world: World, request: MergeRequest) {
  if (request.status !== 'pending') return
  const { login, sha, method } = request
  const pull = world.pull(request.pull)
  try {
    checkMerge(world, pull, sha)
    if (hasQueue(world, pull)) enqueue(world, login, pull)
    else mergeBy(world, login, pull, method, request.commitMessage)
    request.status = pull.merged ? 'merged' : 'enqueued'
  } catch (error) {
    if (!(error instanceof ApiError)) throw error
    Object.assign(request, { status: 'failed', message: error.message })
  }
}
