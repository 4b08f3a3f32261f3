// Comments and labels here are those of pull requests, so they need the `pull_requests` permission.
import { ApiError, checkLength, found } from '../errors.js'
import { timestamp } from '../history.js'
import { addComment, checkComment } from '../pulls.js'
import { commentView, emitComment, emitPull, labelView, userView } from '../views.js'
import type { Comment } from '../world.js'
import { created, ok, paged, type Call, type Routes } from './route.js'

const pullOf = ({ world, params }: Call) => world.pull(params.issue_number)
const commentOf = ({ world, params }: Call) => found(world.comments.find(({ id }) => id === Number(params.comment_id)))
const reactionView = ({ id, user, content }: Comment['reactions'][number]) => ({ id, content, user: userView(user) })

export const issueRoutes: Routes = {
  'GET ~/issues/comments/{comment_id}': ['pull_requests', (call) => ok(commentView(call.world, commentOf(call)))],
  'PATCH ~/issues/comments/{comment_id}': [
    'pull_requests',
    (call) => {
      checkComment(call.body.body)
      const comment = Object.assign(commentOf(call), { body: call.body.body, updatedAt: timestamp() })
      emitComment(call.world, comment, 'edited')
      return ok(commentView(call.world, comment))
    },
  ],
  'DELETE ~/issues/comments/{comment_id}': [
    'pull_requests',
    (call) => {
      const { comments } = call.world
      emitComment(call.world, comments.splice(comments.indexOf(commentOf(call)), 1)[0], 'deleted')
      return { status: 204 }
    },
  ],
  'GET ~/issues/comments/{comment_id}/reactions': [
    'pull_requests',
    (call) => paged(call, commentOf(call).reactions, (page) => page.map(reactionView)),
  ],
  'POST ~/issues/comments/{comment_id}/reactions': [
    'pull_requests',
    (call) => {
      const { reactions } = commentOf(call)
      const same = reactions.find(({ user, content }) => user === call.login && content === call.body.content)
      if (same) return ok(reactionView(same))
      reactions.push({ id: call.world.nextId(), user: call.login, content: call.body.content })
      return created(reactionView(reactions.at(-1)!))
    },
  ],
  'GET ~/issues/{issue_number}': [
    'issues',
    ({ world, params }) => {
      const number = Number(params.issue_number)
      return ok({ number, state: found(world.pulls[number - 1]?.state ?? world.settings.issues[number]) })
    },
  ],
  'GET ~/issues/{issue_number}/comments': [
    'pull_requests',
    (call) => {
      const { number } = pullOf(call)
      const since = Date.parse(call.query.get('since') ?? '1970')
      const comments = call.world.comments.filter((one) => one.number === number && Date.parse(one.updatedAt) >= since)
      return paged(call, comments, (page) => page.map((comment) => commentView(call.world, comment)))
    },
  ],
  'POST ~/issues/{issue_number}/comments': [
    'pull_requests',
    (call) => created(commentView(call.world, addComment(call.world, call.login, pullOf(call), call.body.body))),
  ],
  'POST ~/issues/{issue_number}/labels': [
    'pull_requests',
    (call) => {
      const pull = pullOf(call)
      const names: string[] = (call.body.labels ?? call.body).map((label: any) => label.name ?? label)
      for (const name of names) checkLength('Label', 'name', name, 50)
      const { labels } = call.world.settings
      const missing = labels ? names.filter((name) => !labels.includes(name)) : []
      if (missing.length > 0 && !call.world.allows(call.login, 'issues', 'write')) {
        throw new ApiError(403, 'You do not have permission to create labels on this repository.')
      }
      labels?.push(...missing)
      for (const name of new Set(names)) {
        if (pull.labels.includes(name)) continue
        pull.labels.push(name)
        emitPull(call.world, pull, call.login, 'labeled', { label: labelView(name) })
      }
      return ok(pull.labels.map(labelView))
    },
  ],
}
