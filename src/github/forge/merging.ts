import { MERGE_METHODS, type MergeMethod } from '../../config/config.js'
import type { LandingPullRequest, MergeOutcome, MergeRules } from '../../publish/forge.js'
import { ifRejected, isRejected, Rejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import type { DataOf } from '../request/transport.js'

type AsyncResult = DataOf<'GET /repos/{owner}/{repo}/pulls/{pull_number}/merge-async/{uuid}'>
type Rule = DataOf<'GET /repos/{owner}/{repo}/rules/branches/{branch}'>[number]

/** Before each look at a merge that runs in the background. */
const PAUSES_MS = [0, 500, 1000, 2000, 4000]
/** Common just after another merge. */
const BASE_MOVED = /Base branch was modified/i
const FIX = 'Mend what GitHub names and comment `/split status`, or merge this part yourself.'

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
  const protection = classic?.protection.required_status_checks
  return {
    requiredChecks: [
      ...required.map(({ context }) => context),
      ...(protection?.enforcement_level === 'off' ? [] : (protection?.contexts ?? [])),
    ],
    methods: MERGE_METHODS.filter(
      (method) => ({ squash, merge, rebase })[method] !== false && !rules.some((rule) => forbids(rule, method)),
    ),
  }
}

/** Every request names the head, so a repeat can neither merge twice nor merge anything else. */
export async function merge(api: RepositoryApi, pull: LandingPullRequest, method: MergeMethod): Promise<MergeOutcome> {
  // A merge queue has a method of its own.
  const request = { pull_number: pull.number, sha: pull.head, merge_method: pull.queue === 'none' ? method : undefined }
  let result: AsyncResult
  try {
    result = await api.call('PUT /repos/{owner}/{repo}/pulls/{pull_number}/merge-async', request)
  } catch (error) {
    if (isRejected(error, 409)) return 'pending'
    if (isRejected(error, 404)) return pull.queue === 'none' ? mergeAtOnce(api, pull, method) : enqueue(api, pull)
    throw error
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
  throw notMerged({ status: 200, detail: result.details.message, headers: {} })
}

/** For a host without merges in the background. */
async function mergeAtOnce(api: RepositoryApi, pull: LandingPullRequest, method: MergeMethod): Promise<MergeOutcome> {
  const target = { pull_number: pull.number }
  const recover = async (): Promise<true | undefined> =>
    (await api.call('GET /repos/{owner}/{repo}/pulls/{pull_number}', target)).merged || undefined
  const request = { ...target, sha: pull.head, merge_method: method }
  try {
    await api.ensure('PUT /repos/{owner}/{repo}/pulls/{pull_number}/merge', request, { recover, passing: BASE_MOVED })
  } catch (error) {
    throw isRejected(error, 405, 409) ? notMerged(error.answer) : error
  }
  return 'merged'
}

/** For a host that has merge queues, but no merges in the background. */
async function enqueue(api: RepositoryApi, { number, head }: LandingPullRequest): Promise<MergeOutcome> {
  const { node_id: id } = await api.call('GET /repos/{owner}/{repo}/pulls/{pull_number}', { pull_number: number })
  const mutation = `mutation($id: ID!, $head: GitObjectID!) {
    enqueuePullRequest(input: { pullRequestId: $id, expectedHeadOid: $head }) { clientMutationId }
  }`
  await api.client.graphql(mutation, { id, head }).catch(ifRejected(undefined, /already (in the queue|queued)/i))
  return 'queued'
}

/** The usual advice on a rule, to exempt splitbot from it, would be wrong for the base branch. */
function notMerged(answer: Rejected['answer']): Rejected {
  return new Rejected(answer, [`GitHub did not merge it: ${answer.detail.replace(/\s+/g, ' ').trim()}`, FIX], 'rule')
}
