import { ApiError, notAccessible, unprocessable } from '../errors.js'
import { checkMerge } from '../merge-rules.js'
import { dequeue, enqueue, setDraft } from '../pulls.js'
import { checkRefUpdate, moveRefs, NO_OBJECT, ruleViolation } from '../refs.js'
import { REPOSITORY, type World } from '../world.js'

const noSuchNode = (id: string) => new ApiError(404, `Could not resolve to a node with the global id of '${id}'.`)

export function mutationRoot(world: World, login: string) {
  const draftMutation =
    (draft: boolean) =>
    ({ input }: any) => {
      for (const permission of ['pull_requests', 'contents']) {
        if (!world.allows(login, permission, 'write')) throw notAccessible(`${permission}=write`)
      }
      const pull = world.pulls.find(({ number }) => `PR_${number}` === input.pullRequestId)
      if (!pull) throw noSuchNode(input.pullRequestId)
      setDraft(world, login, pull, draft)
      return { clientMutationId: null, pullRequest: { id: input.pullRequestId, number: pull.number, isDraft: draft } }
    }

  return {
    convertPullRequestToDraft: draftMutation(true),
    markPullRequestReadyForReview: draftMutation(false),
    enqueuePullRequest({ input }: any) {
      if (!world.allows(login, 'contents', 'write')) throw notAccessible('contents=write')
      const pull = world.pull(input.pullRequestId.replace('PR_', ''))
      if (pull.queued) throw unprocessable('Pull request is already in the queue')
      checkMerge(world, pull, input.expectedHeadOid)
      enqueue(world, login, pull)
      return { clientMutationId: null }
    },
    dequeuePullRequest({ input }: any) {
      if (!world.allows(login, 'contents', 'write')) throw notAccessible('contents=write')
      const pull = world.pull(input.id.replace('PR_', ''))
      if (!pull.queued) throw unprocessable('Pull request is not in the queue')
      dequeue(world, login, pull, 'MANUAL')
      return { clientMutationId: null }
    },
    updateRefs({ input }: any) {
      if (!world.settings.updateRefs || !world.allows(login, 'contents', 'write')) throw notAccessible('contents=write')
      if (input.repositoryId !== REPOSITORY.node_id) throw noSuchNode(input.repositoryId)
      const most = world.settings.limits.refsPerPush
      if (input.refUpdates.filter(({ name }: any) => /^refs\/(heads|tags)\//.test(name)).length > most) {
        throw ruleViolation(`Pushes can not update more than ${most} branches or tags.`)
      }
      const updates = input.refUpdates.map((refUpdate: any) => {
        const { name: ref, beforeOid, afterOid, force = false } = refUpdate
        const update = { ref, after: afterOid === NO_OBJECT ? undefined : afterOid }
        // GitHub's words for a mismatch are not documented, so these give nothing away.
        if (
          (beforeOid && beforeOid !== (world.refs.get(ref) ?? NO_OBJECT)) ||
          (!update.after && !world.refs.has(ref))
        ) {
          throw unprocessable('Something went wrong while executing your query.')
        }
        checkRefUpdate(world, login, update, force)
        return update
      })
      moveRefs(world, login, updates)
      return { clientMutationId: null }
    },
  }
}
