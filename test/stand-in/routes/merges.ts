import { randomUUID } from 'node:crypto'
import { ApiError, found, MergeError } from '../errors.js'
import { checkMerge, finishMerge, hasQueue, mergeBy } from '../merge-rules.js'
import type { MergeRequest } from '../world.js'
import { ok, type Call, type Routes } from './route.js'

function resultOf({ status, message, uuid, method, sha }: MergeRequest) {
  const pending = { uuid, merge_method: method, merge_action: 'default', expected_head_sha: sha }
  return { status, details: { message, ...(status === 'pending' && pending) } }
}

function mergeInBackground({ world, login, params, body }: Call) {
  const pull = found(world.settings.asyncMerges === 'none' ? undefined : world.pull(params.pull_number))
  if (pull.merged || pull.queued) return ok({ status: pull.merged ? 'merged' : 'enqueued', details: { message: '' } })
  if (pull.state === 'closed' || pull.draft) throw new MergeError(400, 'The pull request is not ready to be merged.')
  if (world.mergeRequests.some((other) => other.pull === pull.number && other.status === 'pending')) {
    throw new MergeError(409, 'A merge is already pending.')
  }
  const { sha = pull.headSha, merge_method: method = 'merge' } = body
  const request: MergeRequest = {
    uuid: randomUUID(),
    login,
    pull: pull.number,
    sha,
    method,
    commitMessage: body.commit_message,
    status: 'pending',
    message: '',
  }
  world.mergeRequests.push(request)
  const accepted = { status: 202, body: resultOf(request) }
  if (world.settings.asyncMerges === 'quick') finishMerge(world, request)
  return accepted
}

export const mergeRoutes: Routes = {
  'PUT ~/pulls/{pull_number}/merge-async': ['contents', mergeInBackground],
  'GET ~/pulls/{pull_number}/merge-async/{uuid}': [
    'contents',
    ({ world, params }) => ok(resultOf(found(world.mergeRequests.find(({ uuid }) => uuid === params.uuid)))),
  ],
  'PUT ~/pulls/{pull_number}/merge': [
    'contents',
    ({ world, login, params, body }) => {
      const pull = world.pull(params.pull_number)
      if (hasQueue(world, pull) || world.stackOf(pull)) throw new ApiError(405, 'Pull Request is not mergeable')
      // Here an administrator goes past the rules without asking to.
      checkMerge(world, pull, body.sha, world.permissionOf(login) === 'admin')
      return ok({ sha: mergeBy(world, login, pull, body.merge_method ?? 'merge', body.commit_message), merged: true })
    },
  ],
}
