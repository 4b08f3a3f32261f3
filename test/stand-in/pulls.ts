import { ApiError, checkLength, invalid, unprocessable } from './errors.js'
import { timestamp } from './history.js'
import { emitComment, emitPull } from './views.js'
import type { Comment, Pull, World } from './world.js'

const CLOSING = /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):?\s+([\w.-]+\/[\w.-]+)?#(\d+)/gi
export const QUEUE = 'github-merge-queue[bot]'
const refused = (message: string, field?: string) => invalid('PullRequest', { message, field })

export interface NewPull {
  head: string
  base: string
  title: string
  body?: string
  draft?: boolean
}

function checkTexts({ title, body }: { title?: string; body?: string }) {
  checkLength('Issue', 'title', title, 256)
  checkLength('Issue', 'body', body, 65_536)
}

function checkNoTwin(world: World, head: string, base: string) {
  if (!world.openPulls().some((pull) => pull.head === head && pull.base === base)) return
  throw refused(`A pull request already exists for ${head.includes(':') ? head : `${world.settings.owner}:${head}`}.`)
}

function checkDraftsExist(world: World) {
  if (!world.settings.drafts) throw refused('Draft pull requests are not supported in this repository.')
}

export function openPull(world: World, user: string, request: NewPull) {
  const { base, title, body = '', draft = false } = request
  const head = request.head.replace(`${world.settings.owner}:`, '')
  const [headSha, baseSha] = [world.tip(head), world.tip(base)]
  if (!headSha || !baseSha) throw invalid('PullRequest', { field: baseSha ? 'head' : 'base', code: 'invalid' })
  if (!title) throw invalid('PullRequest', { field: 'title', code: 'missing_field' })
  checkTexts(request)
  checkNoTwin(world, head, base)
  if (!world.history.mergeBase(baseSha, headSha))
    throw refused(`The ${head} branch has no history in common with ${base}`)
  if (world.history.contains(baseSha, headSha)) throw refused(`No commits between ${base} and ${head}`)
  if (draft) checkDraftsExist(world)
  const pull: Pull = {
    number: world.pulls.length + 1,
    user,
    title,
    body,
    head,
    headSha,
    base,
    baseSha,
    draft,
    state: 'open',
    merged: false,
    queued: false,
    dequeues: 0,
    locked: false,
    labels: [],
    reviewers: [],
    teamReviewers: [],
    reviewRequests: [],
    ownersAsked: [],
    reviews: [],
    threads: [],
    createdAt: timestamp(),
    updatedAt: timestamp(),
  }
  world.pulls.push(pull)
  world.writeRef(`refs/pull/${pull.number}/head`, headSha)
  emitPull(world, pull, user, 'opened')
  return pull
}

export function enqueue(world: World, login: string, pull: Pull) {
  if (pull.state === 'closed' || pull.draft || pull.queued)
    throw unprocessable(`Pull request ${pull.number} cannot be queued`)
  pull.queued = true
  world.mergeQueue.push(pull.number)
  emitPull(world, pull, login, 'enqueued')
}

export function dequeue(world: World, login: string, pull: Pull, reason: 'MERGE' | 'MANUAL' | 'CI_FAILURE') {
  if (!pull.queued) return
  pull.queued = false
  pull.dequeues++
  world.mergeQueue.splice(world.mergeQueue.indexOf(pull.number), 1)
  emitPull(world, pull, login, 'dequeued', { reason })
}

/** With `mergeCommit`, as merged. */
export function closePull(world: World, login: string, pull: Pull, mergeCommit?: string) {
  if (pull.state === 'closed') return
  dequeue(world, login, pull, mergeCommit ? 'MERGE' : 'MANUAL')
  Object.assign(pull, { state: 'closed', closedAt: timestamp() })
  if (mergeCommit) Object.assign(pull, { merged: true, mergeCommit, mergedBy: login })
  emitPull(world, pull, login, 'closed')
  if (mergeCommit && pull.base === world.settings.defaultBranch) closeMentioned(world, login, pull.body)
}

export function closeMentioned(world: World, login: string, text: string) {
  for (const [, repository = world.fullName, number] of text.matchAll(CLOSING)) {
    const pull = world.pulls[Number(number) - 1]
    if (repository !== world.fullName) continue
    if (pull) closePull(world, login, pull)
    // A keyword acts with the rights of whoever merges, and fails in silence.
    const mayClose = login === QUEUE || world.allows(login, 'issues', 'write')
    if (mayClose && world.settings.issues[Number(number)]) world.settings.issues[Number(number)] = 'closed'
  }
}

function reopenPull(world: World, login: string, pull: Pull) {
  const cannot = (reason: string) => refused(`state cannot be changed. ${reason}`, 'state')
  if (pull.merged) throw cannot('The pull request cannot be reopened.')
  const [head, base] = [world.tip(pull.head), world.tip(pull.base)]
  if (!head || !base) throw cannot(`The ${head ? pull.base : pull.head} branch has been deleted.`)
  if (!world.history.contains(head, pull.headSha))
    throw cannot(`The ${pull.head} branch was force-pushed or recreated.`)
  if (world.history.contains(base, head)) throw cannot(`There are no new commits on the ${pull.head} branch.`)
  checkNoTwin(world, pull.head, pull.base)
  Object.assign(pull, { state: 'open', closedAt: undefined, headSha: head, baseSha: base })
  world.writeRef(`refs/pull/${pull.number}/head`, head)
  emitPull(world, pull, login, 'reopened')
}

export function retarget(world: World, login: string, pull: Pull, base: string) {
  const changes = { base: { ref: { from: pull.base }, sha: { from: pull.baseSha } } }
  Object.assign(pull, { base, baseSha: world.tip(base) })
  // No review event tells of this.
  dismissApprovals(world, pull)
  emitPull(world, pull, login, 'edited', { changes })
}

function checkNewBase(world: World, pull: Pull, base: string) {
  if (world.stackOf(pull))
    throw refused('Cannot change the base branch because the pull request is part of a stack.', 'base')
  if (base === pull.base) return
  if (pull.queued)
    throw refused('Cannot change the base branch because the branch has been added to a merge queue.', 'base')
  if (pull.state === 'closed') throw refused('Cannot change the base branch of a closed pull request.', 'base')
  const tip = world.tip(base)
  if (!tip) throw refused(`Proposed base branch '${base}' was not found`, 'base')
  if (world.history.contains(tip, pull.headSha)) {
    throw refused(`There are no new commits between base branch '${base}' and head branch '${pull.head}'`, 'base')
  }
  checkNoTwin(world, pull.head, base)
}

export type PullEdit = Partial<Pick<Pull, 'title' | 'body' | 'base' | 'state'>>

export function editPull(world: World, login: string, pull: Pull, edit: PullEdit) {
  checkTexts(edit)
  if (edit.base !== undefined) checkNewBase(world, pull, edit.base)
  if (edit.state === 'open' && pull.state === 'closed') reopenPull(world, login, pull)
  if (edit.base !== undefined && edit.base !== pull.base) retarget(world, login, pull, edit.base)
  const changes: Record<string, object> = {}
  for (const field of ['title', 'body'] as const) {
    if (edit[field] === undefined || edit[field] === pull[field]) continue
    changes[field] = { from: pull[field] }
    pull[field] = edit[field]
  }
  if (Object.keys(changes).length > 0) emitPull(world, pull, login, 'edited', { changes })
  if (edit.state === 'closed') closePull(world, login, pull)
}

export function setDraft(world: World, login: string, pull: Pull, draft: boolean) {
  if (pull.state === 'closed') throw unprocessable('The pull request is closed.')
  if (draft) checkDraftsExist(world)
  if (pull.draft === draft) return
  dequeue(world, login, pull, 'MANUAL')
  pull.draft = draft
  emitPull(world, pull, login, draft ? 'converted_to_draft' : 'ready_for_review')
}

export function dismissApprovals(world: World, pull: Pull) {
  const approvals = world.settings.dismissStaleReviews ? pull.reviews.filter(({ state }) => state === 'APPROVED') : []
  for (const review of approvals) review.state = 'DISMISSED'
  return approvals
}

export function checkComment(body: string) {
  if (body.trim() === '') throw invalid('IssueComment', { field: 'body', message: 'Body cannot be blank' })
  checkLength('IssueComment', 'Body', body, 65_536)
}

export function addComment(world: World, user: string, { number, locked }: Pull, body: string) {
  if (locked && (user.endsWith('[bot]') || !world.allows(user, 'pull_requests', 'write'))) {
    throw new ApiError(403, 'Unable to create comment because issue is locked.')
  }
  checkComment(body)
  const now = timestamp()
  const comment: Comment = { id: world.nextId(), number, user, body, reactions: [], createdAt: now, updatedAt: now }
  world.comments.push(comment)
  emitComment(world, comment, 'created')
  return comment
}
