// The stand-in's state in GitHub's JSON. Fields that mean nothing here are filled in from the description.
import { timestamp } from './history.js'
import { completeAs } from './openapi.js'
import { ACTIONS, APP, REPOSITORY, userId } from './world.js'
import type { CheckRun, Comment, Pull, Review, Stack, World } from './world.js'

export const apiUrl = (world: World, path: string) => `${world.apiUrl}/repos/${world.fullName}/${path}`
export const webUrl = (world: World, path: string) => `${world.origin}/${world.fullName}/${path}`

export function userView(login: string) {
  return { login, id: userId(login), node_id: `U_${userId(login)}`, type: login.endsWith('[bot]') ? 'Bot' : 'User' }
}

export function appView(world: World, login: string) {
  const app = [APP, ACTIONS].find((candidate) => candidate.login === login)
  if (!app) return null
  const permissions = world.settings[app === APP ? 'appPermissions' : 'actionsPermissions']
  return { id: app.id, slug: app.slug, name: app.slug, owner: userView(world.settings.owner), permissions }
}

export function minimalRepositoryView(world: World, owner = world.settings.owner) {
  const fork = owner !== world.settings.owner
  const full_name = `${owner}/${world.settings.repo}`
  return {
    ...(fork ? { id: userId(full_name), node_id: `R_${owner}` } : REPOSITORY),
    name: world.settings.repo,
    full_name,
    owner: { ...userView(owner), type: fork ? 'User' : 'Organization' },
    private: world.settings.private,
    fork,
    url: `${world.apiUrl}/repos/${full_name}`,
    html_url: `${world.origin}/${full_name}`,
  }
}

export function repositoryView(world: World, owner?: string) {
  const { defaultBranch, deleteBranchOnMerge, mergeMethods } = world.settings
  const minimal = minimalRepositoryView(world, owner)
  return {
    ...minimal,
    default_branch: defaultBranch,
    delete_branch_on_merge: deleteBranchOnMerge,
    allow_merge_commit: mergeMethods.includes('merge'),
    allow_squash_merge: mergeMethods.includes('squash'),
    squash_merge_commit_message: world.settings.squashMessage,
    allow_rebase_merge: mergeMethods.includes('rebase'),
  }
}

export function gitCommitView(world: World, id: string) {
  const { tree, parents, message, author, committer } = world.history.read(id)
  const verified = world.history.signed.has(id)
  return {
    sha: id,
    html_url: webUrl(world, `commit/${id}`),
    tree: { sha: tree },
    parents: parents.map((sha) => ({ sha })),
    message,
    author,
    committer,
    verification: { verified, reason: verified ? 'valid' : 'unsigned' },
  }
}

/** The account that an address belongs to. */
export function loginOf(email: string) {
  if (email === 'noreply@github.com') return 'web-flow'
  return /^(?:\d+\+)?(.+)@(?:example\.com|users\.noreply\.github\.com)$/.exec(email)?.[1]
}

export function commitView(world: World, id: string) {
  const { sha, html_url, parents, ...commit } = gitCommitView(world, id)
  const [author, committer] = [commit.author, commit.committer].map(({ email }) => {
    const login = loginOf(email)
    return login ? userView(login) : null
  })
  return { sha, html_url, parents, commit, author, committer }
}

export const labelView = (name: string) => ({ id: userId(name), name, color: 'ededed', archived_at: null })

export function simplePullView(world: World, pull: Pull) {
  const { owner } = world.settings
  const [headOwner, headRef] = pull.head.includes(':') ? pull.head.split(':') : [owner, pull.head]
  const side = (login: string, ref: string, sha: string) => {
    return { label: `${login}:${ref}`, ref, sha, user: userView(login), repo: repositoryView(world, login) }
  }
  const stack = world.stackOf(pull)
  return {
    id: 900_000 + pull.number,
    node_id: `PR_${pull.number}`,
    number: pull.number,
    url: apiUrl(world, `pulls/${pull.number}`),
    html_url: webUrl(world, `pull/${pull.number}`),
    state: pull.state,
    title: pull.title,
    body: pull.body || null,
    user: userView(pull.user),
    draft: pull.draft,
    locked: pull.locked,
    labels: pull.labels.map(labelView),
    requested_reviewers: pull.reviewers.map(userView),
    requested_teams: pull.teamReviewers.map((slug) => ({ id: userId(slug), slug, name: slug })),
    head: side(headOwner, headRef, pull.headSha),
    base: side(owner, pull.base, pull.baseSha),
    created_at: pull.createdAt,
    updated_at: pull.updatedAt,
    closed_at: pull.closedAt ?? null,
    merged_at: pull.merged ? pull.closedAt : null,
    merge_commit_sha: pull.mergeCommit ?? null,
    stack: stack && {
      id: stack.number,
      number: stack.number,
      size: stack.pulls.length,
      position: stack.pulls.indexOf(pull.number) + 1,
      base: { ref: stack.base, sha: world.tip(stack.base) },
    },
  }
}

/** As in a webhook, where mergeability is still being computed. */
function eventPullView(world: World, pull: Pull) {
  const merged_by = pull.mergedBy ? userView(pull.mergedBy) : null
  return { ...simplePullView(world, pull), merged: pull.merged, merged_by, mergeable: null, mergeable_state: 'unknown' }
}

export function pullView(world: World, pull: Pull) {
  const { base, from, to } = world.rangeOf(pull)
  const files = world.history.diff(from, to)
  const mergeable = pull.state === 'open' ? world.history.merge(base, to) !== undefined : null
  return {
    ...eventPullView(world, pull),
    mergeable,
    mergeable_state: mergeable === null ? 'unknown' : mergeable ? 'clean' : 'dirty',
    commits: world.history.between(base, to).length,
    changed_files: files.length,
    additions: files.reduce((sum, file) => sum + file.additions, 0),
    deletions: files.reduce((sum, file) => sum + file.deletions, 0),
  }
}

export function commentView(world: World, comment: Comment) {
  return {
    id: comment.id,
    node_id: `IC_${comment.id}`,
    html_url: webUrl(world, `pull/${comment.number}#issuecomment-${comment.id}`),
    issue_url: apiUrl(world, `issues/${comment.number}`),
    body: comment.body,
    user: userView(comment.user),
    // Says nothing about access, so everyone gets the one that looks most as if it did.
    author_association: 'MEMBER',
    performed_via_github_app: appView(world, comment.user),
    created_at: comment.createdAt,
    updated_at: comment.updatedAt,
  }
}

export function reviewView({ id, user, state, commit, at }: Review) {
  return { id, user: userView(user), state, commit_id: commit, submitted_at: at }
}

export function checkRunView(
  world: World,
  { user, output, workflow: _workflow, log: _log, hasMoreJobs: _more, ...run }: CheckRun,
) {
  const { annotations = [], ...texts } = output ?? {}
  const pull_requests = world
    .openPulls()
    .filter((pull) => pull.headSha === run.head_sha && !pull.head.includes(':'))
    .map((pull) => ({
      number: pull.number,
      head: { ref: pull.head, sha: pull.headSha },
      base: { ref: pull.base, sha: pull.baseSha },
    }))
  const app = appView(world, user)
  return { ...run, app, pull_requests, output: { ...texts, annotations_count: annotations.length } }
}

export function stackView(world: World, stack: Stack) {
  const pulls = stack.pulls.map((number) => world.pull(number))
  return {
    id: stack.number,
    number: stack.number,
    base: { ref: stack.base },
    open: pulls.some((pull) => pull.state === 'open'),
    created_at: stack.createdAt,
    pull_requests: pulls.map(({ number, state, draft, merged, closedAt, head, headSha }) => {
      return { number, state, draft, merged_at: merged ? closedAt : null, head: { ref: head, sha: headSha } }
    }),
  }
}

export function emit(world: World, event: string, sender: string, payload: object) {
  world.webhooks.emit(event, {
    ...payload,
    repository: completeAs('repository', repositoryView(world)),
    sender: completeAs('simple-user', userView(sender)),
    installation: { id: APP.installation },
  })
}

export function emitPull(world: World, pull: Pull, sender: string, action: string, more = {}, event = 'pull_request') {
  pull.updatedAt = timestamp()
  const pull_request = completeAs('pull-request', eventPullView(world, pull))
  emit(world, event, sender, { action, number: pull.number, pull_request, ...more })
  if (event === 'pull_request') world.onPullEvent(pull, sender, action)
}

export function emitComment(world: World, comment: Comment, action: string) {
  const { number, state, title, body, user, url, html_url, merged_at } = simplePullView(
    world,
    world.pull(comment.number),
  )
  emit(world, 'issue_comment', comment.user, {
    action,
    issue: { number, state, title, body, user, html_url, pull_request: { url, html_url, merged_at } },
    comment: completeAs('issue-comment', commentView(world, comment)),
  })
}
