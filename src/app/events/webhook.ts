import type { EmitterWebhookEvent } from '@octokit/webhooks'
import { CHECK_NAME } from '../../publish/forge.js'
import { originalOf } from '../../publish/names.js'
import { mayHoldCommand } from './command.js'
import type { Task } from './task.js'

type Payload<Name extends EmitterWebhookEvent['name']> = EmitterWebhookEvent<Name>['payload']

interface Opinion {
  pull_request: { number: number; head: { ref: string }; base: { ref: string } }
  sender?: { login: string } | null
}

const NEW_HEAD = ['opened', 'reopened', 'synchronize']
const NEW_STATE = ['closed', 'ready_for_review', 'converted_to_draft', 'stacked', 'enqueued', 'dequeued']
const NEW_OPINION = ['labeled', 'unlabeled', 'review_requested', 'review_request_removed']

/** What an event calls for, from its payload alone. Beyond that, only the repository itself is believed. */
export function tasksOf({ name, payload }: EmitterWebhookEvent): Task[] {
  switch (name) {
    case 'issue_comment':
      return commentTasks(payload)
    case 'pull_request':
      return pullRequestTasks(payload)
    case 'pull_request_review':
    case 'pull_request_review_thread':
      return opinionTasks(payload)
    case 'push':
      return payload.ref.startsWith('refs/heads/') ? branchTasks(payload.ref.slice('refs/heads/'.length), payload) : []
    case 'delete':
      return payload.ref_type === 'branch' ? branchTasks(payload.ref, payload) : []
    case 'check_run': {
      const isOwnDoing = payload.check_run.name === CHECK_NAME && payload.action !== 'rerequested'
      return isOwnDoing ? [] : ciTasks([payload.check_run.check_suite.head_branch])
    }
    case 'check_suite':
      if (payload.action !== 'completed') return []
      return finishedCiTasks([payload.check_suite.head_branch], payload.repository.default_branch)
    case 'workflow_run': {
      // Only a workflow gets this event, and only for the branches that it has asked for.
      const branch = payload.workflow_run.head_branch
      return finishedCiTasks([branch], branch)
    }
    case 'status': {
      if (payload.context === CHECK_NAME) return []
      const branches = payload.branches.map((branch) => branch.name)
      return payload.state === 'pending'
        ? ciTasks(branches)
        : finishedCiTasks(branches, payload.repository.default_branch)
    }
    default:
      return []
  }
}

function commentTasks({ action, issue, comment: { id, body, user } }: Payload<'issue_comment'>): Task[] {
  if (action !== 'created' || !issue.pull_request || !user || user.type === 'Bot' || !mayHoldCommand(body)) return []
  return [{ kind: 'comment', number: issue.number, comment: { id, body, author: user.login } }]
}

function pullRequestTasks(payload: Payload<'pull_request'>): Task[] {
  const { action, sender } = payload
  const { number, head, base } = payload.pull_request
  const retargeted = payload.action === 'edited' && payload.changes.base !== undefined
  const retitled = payload.action === 'edited' && payload.changes.title !== undefined
  if (!retargeted && (retitled || NEW_OPINION.includes(action))) return opinionTasks(payload)
  if (!retargeted && !NEW_HEAD.includes(action) && !NEW_STATE.includes(action)) return []
  const pull = { number, headBranch: head.ref, baseBranch: base.ref }
  // What splitbot has asked the host to merge ends later, and under splitbot's name: that is news even to itself.
  const isOutcome = action === 'dequeued' || (payload.action === 'closed' && payload.pull_request.merged)
  const event: Task = { kind: 'event', event: { pull }, sender: isOutcome ? '' : (sender?.login ?? '') }
  // On a part, the check says whether it may land, and a valid file must not turn that green.
  const isPart = originalOf(head.ref) !== undefined
  return NEW_HEAD.includes(action) && !isPart ? [event, { kind: 'check-config', number }] : [event]
}

/** Reviews, threads, labels and titles decide whether a part may land, whether they are on it or on the original. */
function opinionTasks({ pull_request: { number, head, base }, sender }: Opinion): Task[] {
  const pull = { number, headBranch: head.ref, baseBranch: base.ref }
  return [{ kind: 'event', event: { pull, isOpinion: true }, sender: sender?.login ?? '' }]
}

function branchTasks(branch: string, { sender }: { sender?: { login: string } }): Task[] {
  return [{ kind: 'event', event: { branch }, sender: sender?.login ?? '' }]
}

/** CI reports on every branch of a repository all day long, so that of others is dropped without a request. */
function ciTasks(branches: (string | null | undefined)[]): Task[] {
  return originalsOf(branches).map((number) => ({ kind: 'reconcile', number, afterCi: true }))
}

/** Landing waits for the base's CI too. That of a base other than `likelyBase` is found by looking again later. */
function finishedCiTasks(branches: (string | null | undefined)[], likelyBase: string | null): Task[] {
  if (!likelyBase || originalOf(likelyBase) || !branches.includes(likelyBase)) return ciTasks(branches)
  return [...ciTasks(branches), { kind: 'event', event: { branch: likelyBase, isCi: true }, sender: '' }]
}

function originalsOf(branches: (string | null | undefined)[]): number[] {
  return [...new Set(branches.flatMap((branch) => originalOf(branch ?? '') ?? []))]
}
