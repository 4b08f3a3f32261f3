import { ApiError, notAccessible, unprocessable } from '../errors.js'
import { setDraft } from '../pulls.js'
import { checkRefUpdate, moveRefs, NO_OBJECT } from '../refs.js'
import { REPOSITORY, type World } from '../world.js'
import { InvalidQuery } from './parse.js'

const noSuchNode = (id: string) => new ApiError(404, `Could not resolve to a node with the global id of '${id}'.`)

function checkInput(input: Record<string, unknown>, required: string[], optional: string[]) {
  const unknown = Object.keys(input).find((key) => ![...required, ...optional].includes(key))
  const wrong = unknown ?? required.find((key) => input[key] === undefined)
  if (wrong) throw new InvalidQuery(`Input field '${wrong}' is ${unknown ? 'not defined' : 'required'}`)
}

export function mutationRoot(world: World, login: string) {
  const draftMutation =
    (draft: boolean) =>
    ({ input }: any) => {
      checkInput(input, ['pullRequestId'], ['clientMutationId'])
      if (!world.allows(login, 'pull_requests', 'write')) throw notAccessible('pull_requests=write')
      const pull = world.pulls.find(({ number }) => `PR_${number}` === input.pullRequestId)
      if (!pull) throw noSuchNode(input.pullRequestId)
      setDraft(world, login, pull, draft)
      return { clientMutationId: null, pullRequest: { id: input.pullRequestId, number: pull.number, isDraft: draft } }
    }

  return {
    convertPullRequestToDraft: draftMutation(true),
    markPullRequestReadyForReview: draftMutation(false),
    updateRefs({ input }: any) {
      checkInput(input, ['repositoryId', 'refUpdates'], ['clientMutationId'])
      if (!world.settings.updateRefs || !world.allows(login, 'contents', 'write')) throw notAccessible('contents=write')
      if (input.repositoryId !== REPOSITORY.node_id) throw noSuchNode(input.repositoryId)
      const updates = input.refUpdates.map((refUpdate: any) => {
        checkInput(refUpdate, ['name', 'afterOid'], ['beforeOid', 'force'])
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
