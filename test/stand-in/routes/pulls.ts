import { invalid, unprocessable } from '../errors.js'
import { editPull, openPull } from '../pulls.js'
import { commitView, emitPull, pullView, reviewView, simplePullView } from '../views.js'
import { created, ok, paged, type Call, type Routes } from './route.js'

const pullOf = ({ world, params }: Call) => world.pull(params.pull_number)

function list(call: Call) {
  const { world, query } = call
  const [state, head, base] = [query.get('state') ?? 'open', query.get('head'), query.get('base')]
  const pulls = world.pulls.filter(
    (pull) =>
      (state === 'all' || pull.state === state) &&
      (!base || pull.base === base) &&
      // Without its owner, the head filter is ignored.
      (!head?.includes(':') || head === pull.head || head === `${world.settings.owner}:${pull.head}`),
  )
  const sort = query.get('sort') ?? 'created'
  if (sort === 'updated') pulls.sort((a, b) => a.updatedAt.localeCompare(b.updatedAt))
  if ((query.get('direction') ?? (sort === 'created' ? 'desc' : 'asc')) === 'desc') pulls.reverse()
  return paged(call, pulls, (page) => page.map((pull) => simplePullView(world, pull)))
}

function create({ world, login, body }: Call) {
  const refusals = world.headRefusals.get(body.head) ?? 0
  if (refusals < world.settings.headInvalidTimes) {
    world.headRefusals.set(body.head, refusals + 1)
    throw invalid('PullRequest', { field: 'head', code: 'invalid' })
  }
  return created(pullView(world, openPull(world, login, body)))
}

function requestReviewers(call: Call) {
  const { world, login, body } = call
  const { reviewers = [], team_reviewers: teams = [] } = body as Record<string, string[]>
  const pull = pullOf(call)
  if (reviewers.includes(pull.user)) throw unprocessable('Review cannot be requested from pull request author.')
  if (teams.length > 0 && !world.allows(login, 'members', 'read')) {
    throw unprocessable(`Could not resolve to a node with the global id of 'T_${teams[0]}'.`)
  }
  const strangers = reviewers.some((name) => !Object.hasOwn(world.settings.collaborators, name))
  if (strangers || teams.some((slug) => !world.settings.teams.includes(slug))) {
    throw unprocessable(
      'Reviews may only be requested from collaborators. One or more of the users or teams you specified is not a ' +
        `collaborator of the ${world.fullName} repository.`,
    )
  }
  const awaited = {
    reviewers: [...new Set([...pull.reviewers, ...reviewers])],
    teamReviewers: [...new Set([...pull.teamReviewers, ...teams])],
  }
  if (awaited.reviewers.length + awaited.teamReviewers.length > 15) {
    throw unprocessable('Reviews may only be requested from up to 15 reviewers.')
  }
  Object.assign(pull, awaited)
  pull.reviewRequests.push(...reviewers, ...teams)
  emitPull(world, pull, login, 'review_requested')
  return created(simplePullView(world, pull))
}

export const pullRoutes: Routes = {
  'GET ~/pulls': ['pull_requests', list],
  'POST ~/pulls': ['pull_requests', create],
  'GET ~/pulls/{pull_number}': ['pull_requests', (call) => ok(pullView(call.world, pullOf(call)))],
  'PATCH ~/pulls/{pull_number}': [
    'pull_requests',
    (call) => {
      editPull(call.world, call.login, pullOf(call), call.body)
      return ok(pullView(call.world, pullOf(call)))
    },
  ],
  'GET ~/pulls/{pull_number}/files': [
    'pull_requests',
    (call) => {
      const { from, to } = call.world.rangeOf(pullOf(call))
      return paged(call, call.world.history.diffWithPatches(from, to).slice(0, 3000), (page) => page)
    },
  ],
  'GET ~/pulls/{pull_number}/commits': [
    'pull_requests',
    (call) => {
      const { base, to } = call.world.rangeOf(pullOf(call))
      const ids = call.world.history.between(base, to).slice(0, 250)
      return paged(call, ids, (page) => page.map((id) => commitView(call.world, id)))
    },
  ],
  'POST ~/pulls/{pull_number}/requested_reviewers': ['pull_requests', requestReviewers],
  'GET ~/pulls/{pull_number}/reviews': [
    'pull_requests',
    (call) => paged(call, pullOf(call).reviews, (page) => page.map(reviewView)),
  ],
}
