import { ApiError, found, notAccessible, unprocessable } from '../errors.js'
import { rulesFor } from '../refs.js'
import type { Rule } from '../settings.js'
import { entryAt, FOLDER, listTree, SUBMODULE } from '../trees.js'
import { commitView, repositoryView, simplePullView, userView } from '../views.js'
import type { World } from '../world.js'
import { base64Lines } from './git-data.js'
import { ok, paged, type Call, type Routes } from './route.js'

export const ARCHIVE_PATH = '/codeload/'

export function commitNamed(world: World, name: string) {
  const id = world.resolveCommit(name)
  if (!id) throw unprocessable(`No commit found for SHA: ${name}`)
  return id
}

function compare(call: Call) {
  const { world, params, query } = call
  const [base, head] = params.basehead.split('...').map((name) => found(world.resolveCommit(name)))
  const mergeBase = world.history.mergeBase(base, found(head))
  if (!mergeBase) throw new ApiError(404, `No common ancestor between ${base} and ${head}.`)
  const ahead = mergeBase === head ? [] : world.history.between(base, head)
  const behind = mergeBase === base ? 0 : world.history.between(head, base).length
  const firstPage = Number(query.get('page') ?? 1) === 1
  const { comparedFiles } = world.settings.limits
  if (firstPage && comparedFiles < Infinity && world.history.diff(mergeBase, head).length > comparedFiles) {
    throw unprocessable('Server Error: Sorry, this diff is taking too long to generate.')
  }
  const view = (commits: string[]) => ({
    base_commit: commitView(world, base),
    merge_base_commit: commitView(world, mergeBase),
    status: ahead.length ? (behind ? 'diverged' : 'ahead') : behind ? 'behind' : 'identical',
    ahead_by: ahead.length,
    behind_by: behind,
    total_commits: ahead.length,
    commits: commits.map((id) => commitView(world, id)),
    files: firstPage ? world.history.diffWithPatches(mergeBase, head).slice(0, 300) : undefined,
  })
  return query.has('page') || query.has('per_page') ? paged(call, ahead, view) : ok(view(ahead.slice(-250)))
}

function contents({ world, params: { path }, query, accept }: Call) {
  const { store } = world
  const { mode, id } = found(entryAt(store, found(world.resolveTree(query.get('ref') ?? 'HEAD')), path))
  if (mode === FOLDER) {
    const entries = listTree(store, id, false).slice(0, 1000)
    return ok(
      entries.map((entry) => {
        const type = entry.mode === FOLDER ? 'dir' : 'file'
        return { type, name: entry.path, path: `${path}/${entry.path}`, sha: entry.id }
      }),
    )
  }
  const named = { name: path.split('/').at(-1), path, sha: id }
  if (mode === SUBMODULE) return ok({ ...named, type: 'submodule' })
  const bytes = store.read(id)
  if (accept.includes('.raw')) return ok(bytes)
  const inline = bytes.length <= 2 ** 20
  if (!inline && !accept.includes('.object')) throw new ApiError(403, 'This API returns blobs up to 1 MB in size.')
  const content = inline ? { encoding: 'base64', content: base64Lines(bytes) } : { encoding: 'none', content: '' }
  return ok({ ...named, type: 'file', size: bytes.length, ...content })
}

function ruleView({ type, checks, strict = false, approvals = 0, lastPush = false }: Rule) {
  if (type === 'pull_request') {
    return { type, parameters: { required_approving_review_count: approvals, require_last_push_approval: lastPush } }
  }
  const required_status_checks = checks?.map((context) => ({ context }))
  return { type, parameters: checks && { required_status_checks, strict_required_status_checks_policy: strict } }
}

export const repositoryRoutes: Routes = {
  'GET ~': ['metadata', ({ world }) => ok(repositoryView(world))],

  'GET ~/collaborators/{username}/permission': [
    'metadata',
    ({ world, params: { username } }) => {
      const permission = world.permissionOf(username)
      return ok({ permission, role_name: permission, user: userView(username) })
    },
  ],

  'GET ~/rules/branches/{branch}': [
    'metadata',
    (call) => {
      const rules = rulesFor(call.world, call.params.branch).filter(({ classic }) => !classic)
      return paged(call, rules, (page) => page.map(ruleView))
    },
  ],

  'GET ~/branches/{branch}': [
    'contents',
    ({ world, params: { branch } }) => {
      const rules = rulesFor(world, branch).filter(({ classic }) => classic)
      const contexts = rules.flatMap(({ checks = [] }) => checks)
      const required_status_checks = { enforcement_level: contexts.length > 0 ? 'everyone' : 'off', contexts }
      const commit = commitView(world, found(world.tip(branch)))
      return ok({ name: branch, commit, protected: rules.length > 0, protection: { required_status_checks } })
    },
  ],

  'GET ~/activity': [
    'contents',
    (call) => {
      const pushes = call.world.pushes.filter(({ ref }) => ref === call.query.get('ref'))
      const views = pushes.map(({ ref, before, after, user, forced }) => {
        return { ref, before, after, actor: userView(user), activity_type: forced ? 'force_push' : 'push' }
      })
      return ok(views.reverse())
    },
  ],

  'GET /orgs/{org}/teams/{team_slug}/members': [
    'token',
    (call) => {
      const { world, login, params } = call
      if (!world.allows(login, 'members', 'read')) throw notAccessible('members=read')
      found(world.settings.teams.find((slug) => slug === params.team_slug))
      return paged(call, world.settings.teamMembers[params.team_slug] ?? [], (page) => page.map(userView))
    },
  ],

  'GET ~/compare/{basehead}': ['contents', compare],
  'GET ~/contents/{path}': ['contents', contents],

  'GET ~/commits': [
    'contents',
    (call) => {
      const { world, query } = call
      const ids = world.history.between(undefined, found(world.resolveCommit(query.get('sha') ?? 'HEAD')))
      return paged(call, ids.toReversed(), (page) => page.map((id) => commitView(world, id)))
    },
  ],

  'GET ~/commits/{commit_sha}/pulls': [
    'pull_requests',
    (call) => {
      const { world } = call
      const id = commitNamed(world, call.params.commit_sha)
      const pulls = world.pulls.filter((pull) => {
        const { base, to } = world.rangeOf(pull)
        return pull.mergeCommit === id || (pull.state === 'open' && world.history.between(base, to).includes(id))
      })
      return paged(call, pulls, (page) => page.map((pull) => simplePullView(world, pull)))
    },
  ],

  'GET ~/commits/{ref}': [
    'contents',
    ({ world, params }) => {
      const id = commitNamed(world, params.ref)
      const [parent] = world.history.read(id).parents
      return ok({
        ...commitView(world, id),
        files: world.history.diffWithPatches(parent ?? '--root', id).slice(0, 300),
      })
    },
  ],

  'GET ~/tarball/{ref}': [
    'contents',
    ({ world, params }) => {
      const location = world.origin + ARCHIVE_PATH + found(world.resolveCommit(params.ref))
      return { status: 302, headers: { location } }
    },
  ],
}
