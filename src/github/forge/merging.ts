import { MERGE_METHODS, type MergeMethod } from '../../config/config.js'
import { withFooters } from '../../publish/branches/footers.js'
import type { Forge, LandingPullRequest, MergeOutcome, MergeRequest, MergeRules } from '../../publish/forge.js'
import { ifRejected, isRejected, isRejectedAs, Rejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import type { DataOf, ParametersOf } from '../request/transport.js'

type AsyncResult = DataOf<'GET /repos/{owner}/{repo}/pulls/{pull_number}/merge-async/{uuid}'>
type DirectMerge = Omit<ParametersOf<'PUT /repos/{owner}/{repo}/pulls/{pull_number}/merge'>, 'owner' | 'repo'>
type Rule = DataOf<'GET /repos/{owner}/{repo}/rules/branches/{branch}'>[number]

/** Before each look at a merge that runs in the background. */
const PAUSES_MS = [0, 500, 1000, 2000, 4000]
/** Common just after another merge. */
const BASE_MOVED = /Base branch was modified/i
const STALE_APPROVAL = /reapproval|last pusher/i
const FIXES = {
  usual: 'Mend what GitHub names and comment `/split status`, or merge this part yourself.',
  stale: 'A ruleset counts no approval from before the last push or restack, so have it approved again.',
  queuedStack:
    'The merge queue may refuse splitbot a member of a native stack. Queue it yourself, or unstack the parts and comment `/split status`.',
}

/** A plan without rulesets answers 403, and an older Enterprise Server 404. */
export function rulesOf(api: RepositoryApi, branch: string): Promise<Rule[]> {
  return api
    .list('GET /repos/{owner}/{repo}/rules/branches/{branch}', { branch, per_page: 100 })
    .catch(ifRejected([], 403, 404))
}

/** From the repository's settings, its rulesets and classic branch protection. */
export async function mergeRulesOf(api: RepositoryApi, branch: string): Promise<MergeRules> {
  const [rules, classic] = await Promise.all([
    rulesOf(api, branch),
    api.call('GET /repos/{owner}/{repo}/branches/{branch}', { branch }).catch(ifRejected(undefined, 403, 404)),
  ])
  const { allow_squash_merge: squash, allow_merge_commit: merge, allow_rebase_merge: rebase } = api.details
  const forbids = (rule: Rule, method: MergeMethod): boolean =>
    (rule.type === 'required_linear_history' && method === 'merge') ||
    (rule.type === 'pull_request' && rule.parameters?.allowed_merge_methods?.includes(method) === false)
  const required = rules.flatMap((rule) =>
    rule.type === 'required_status_checks' ? (rule.parameters?.required_status_checks ?? []) : [],
  )
  const reviews = rules.flatMap((rule) => (rule.type === 'pull_request' && rule.parameters) || [])
  const protection = classic?.protection.required_status_checks
  return {
    requiredChecks: [
      ...required.map(({ context }) => context),
      ...(protection?.enforcement_level === 'off' ? [] : (protection?.contexts ?? [])),
    ],
    methods: MERGE_METHODS.filter(
      (method) => ({ squash, merge, rebase })[method] !== false && !rules.some((rule) => forbids(rule, method)),
    ),
    restrictsUpdates: rules.some(({ type }) => type === 'update'),
    expiresApprovals: reviews.some((rule) => rule.dismiss_stale_reviews_on_push || rule.require_last_push_approval),
    requiredApprovals: Math.max(0, ...reviews.map((rule) => rule.required_approving_review_count)),
  }
}

export function squashMessageOf({ details }: RepositoryApi): Forge['squashMessage'] {
  const setting = details.squash_merge_commit_message ?? 'COMMIT_MESSAGES'
  return ({ COMMIT_MESSAGES: 'commits', PR_BODY: 'description', BLANK: 'nothing' } as const)[setting]
}

/** Missing where the message that GitHub would write has the footers already. */
function commitMessageOf(api: RepositoryApi, { body }: LandingPullRequest, request: MergeRequest): string | undefined {
  const source = squashMessageOf(api)
  if (request.method !== 'squash' || source === 'commits') return undefined
  return withFooters(source === 'description' ? body : '', request.footers)
}

/** Every request names the head, so a repeat can neither merge twice nor merge anything else. */
export async function merge(
  api: RepositoryApi,
  pull: LandingPullRequest,
  request: MergeRequest,
): Promise<MergeOutcome> {
  const target = { pull_number: pull.number, sha: pull.head }
  const direct = { ...target, merge_method: request.method, commit_message: commitMessageOf(api, pull, request) }
  let result: AsyncResult
  try {
    // A merge queue has a method and a message of its own.
    const asked = pull.queue === 'none' ? direct : target
    result = await api.call('PUT /repos/{owner}/{repo}/pulls/{pull_number}/merge-async', asked)
  } catch (error) {
    if (isRejected(error, 409)) return 'pending'
    if (isRejected(error, 404)) return pull.queue === 'none' ? mergeAtOnce(api, pull, direct) : enqueue(api, pull)
    throw isRejected(error, 400) ? notMerged(pull, error.answer) : error
  }
  for (const pause of PAUSES_MS) {
    const { status, details } = result
    if (status !== 'pending' || !details.uuid) break
    await api.client.sleep(pause)
    const asked = { pull_number: pull.number, uuid: details.uuid }
    result = await api
      .call('GET /repos/{owner}/{repo}/pulls/{pull_number}/merge-async/{uuid}', asked)
      .catch(ifRejected(result, 404))
  }
  if (result.status !== 'failed') return result.status === 'enqueued' ? 'queued' : result.status
  if (BASE_MOVED.test(result.details.message)) return 'pending'
  throw notMerged(pull, { status: 200, detail: result.details.message, headers: {} })
}

/** For a host without merges in the background. */
async function mergeAtOnce(api: RepositoryApi, pull: LandingPullRequest, request: DirectMerge): Promise<MergeOutcome> {
  const target = { pull_number: pull.number }
  const recover = async (): Promise<true | undefined> =>
    (await api.call('GET /repos/{owner}/{repo}/pulls/{pull_number}', target)).merged || undefined
  try {
    await api.ensure('PUT /repos/{owner}/{repo}/pulls/{pull_number}/merge', request, { recover, passing: BASE_MOVED })
  } catch (error) {
    throw isRejected(error, 405, 409) ? notMerged(pull, error.answer) : error
  }
  return 'merged'
}

/** For a host that has merge queues, but no merges in the background. */
async function enqueue(api: RepositoryApi, pull: LandingPullRequest): Promise<MergeOutcome> {
  const mutation = `mutation($id: ID!, $head: GitObjectID!) {
    enqueuePullRequest(input: { pullRequestId: $id, expectedHeadOid: $head }) { clientMutationId }
  }`
  try {
    await api.client
      .graphql(mutation, { id: await nodeIdOf(api, pull.number), head: pull.head })
      .catch(ifRejected(undefined, /already (in the queue|queued)/i))
  } catch (error) {
    throw isRejectedAs(error, 'other', 'rule') ? notMerged(pull, error.answer) : error
  }
  return 'queued'
}

export async function dequeue(api: RepositoryApi, number: number): Promise<void> {
  const mutation = 'mutation($id: ID!) { dequeuePullRequest(input: { id: $id }) { clientMutationId } }'
  await api.client
    .graphql(mutation, { id: await nodeIdOf(api, number) })
    .catch(ifRejected(undefined, /not in .*queue/i))
}

async function nodeIdOf(api: RepositoryApi, number: number): Promise<string> {
  return (await api.call('GET /repos/{owner}/{repo}/pulls/{pull_number}', { pull_number: number })).node_id
}

/** The usual advice on a rule, to exempt splitbot from it, would be wrong for the base branch. */
function notMerged({ stack, queue }: LandingPullRequest, answer: Rejected['answer']): Rejected {
  const isQueuedStack = stack !== undefined && queue !== 'none'
  const fix = FIXES[STALE_APPROVAL.test(answer.detail) ? 'stale' : isQueuedStack ? 'queuedStack' : 'usual']
  return new Rejected(answer, [`GitHub did not merge it: ${answer.detail.replace(/\s+/g, ' ').trim()}`, fix], 'rule')
}
