import { unprocessable } from './errors.js'
import { closeMentioned, closePull, dismissApprovals } from './pulls.js'
import type { Rule } from './settings.js'
import { entryAt } from './trees.js'
import { emit, emitPull, reviewView } from './views.js'
import type { World } from './world.js'

export const NO_OBJECT = '0'.repeat(40)
const HEADS = 'refs/heads/'
// oxlint-disable-next-line no-control-regex
const BAD_REF_NAME = /[\0- ~^:?*[\\\x7f]|\.\.|@\{|\/\/|\/\.|\.lock(\/|$)|[/.]$/

/** No `after` deletes. */
export interface RefUpdate {
  ref: string
  after: string | undefined
}

export const rulesFor = (world: World, branch: string) =>
  world.settings.rules.filter((rule) => rule.branches.test(branch))

export const ruleViolation = (reason: string) => unprocessable(`Repository rule violations found\n\n${reason}\n\n`)

export function workflowsOf(world: World, treeish: string) {
  return entryAt(world.store, world.resolveTree(treeish)!, '.github/workflows')?.id
}

export function checkNotQueued(world: World, branch: string) {
  if (!world.pulls.some(({ head, queued }) => queued && head === branch)) return
  throw unprocessable(
    'Protected branch update failed. A pull request for this branch has been added to a merge queue. Branches that\n' +
      'are queued for merging cannot be updated. To modify this branch, dequeue the\nassociated pull request.\n',
  )
}

/** Refuses what GitHub refuses a caller of the API. */
export function checkRefUpdate(world: World, login: string, { ref, after }: RefUpdate, force: boolean) {
  const before = world.refs.get(ref)
  if (!ref.startsWith('refs/')) throw unprocessable("Reference name must start with 'refs/'.")
  if (ref.split('/').length < 3)
    throw unprocessable('Reference name must contain at least three slash-separated components.')
  if (BAD_REF_NAME.test(ref) || ref.length > 255) throw unprocessable(`${ref} is not a valid ref name.`)
  if (ref.startsWith('refs/pull/')) throw unprocessable('refs/pull/* is read-only.')
  if (after && !world.store.header(after)) throw unprocessable('Object does not exist')
  const clashes = (other: string) => other.startsWith(`${ref}/`) || ref.startsWith(`${other}/`)
  if (!before && [...world.refs.keys()].some(clashes)) throw unprocessable('Reference update failed')
  const commits = [before, after].every((id) => id && world.resolveCommit(id))
  const forced = before && after && before !== after && !(commits && world.history.contains(after, before))
  if (forced && !force) throw unprocessable('Update is not a fast forward')
  if (!ref.startsWith(HEADS)) return
  if (after && !world.resolveCommit(after)) throw unprocessable('Reference update failed')

  checkNotQueued(world, ref.slice(HEADS.length))
  const rules = rulesFor(world, ref.slice(HEADS.length))
  const has = (type: Rule['type']) => rules.some((rule) => rule.type === type)
  if (!before && has('creation')) throw unprocessable('Reference update failed')
  if (!after && has('deletion')) throw ruleViolation('Cannot delete this branch')
  if (!after) return
  if (before && has('update')) throw ruleViolation('Cannot update this protected ref.')
  if (forced && has('non_fast_forward')) throw ruleViolation('Cannot force-push to this branch')
  const trunk = world.tip(world.settings.defaultBranch)!
  if (has('required_signatures') && world.history.between(trunk, after).some((id) => !world.history.signed.has(id))) {
    throw ruleViolation('Commits must have verified signatures.')
  }
  if (world.allows(login, 'workflows', 'write')) return
  const from = before ?? world.history.mergeBase(trunk, after) ?? trunk
  if (workflowsOf(world, from) === workflowsOf(world, after)) return
  const path = world.history.diff(from, after).find((file) => file.filename.startsWith('.github/workflows/'))?.filename
  throw unprocessable(
    `refusing to allow a GitHub App to create or update workflow \`${path}\` without \`workflows\` permission`,
  )
}

/** Moves refs at one instant, then lets pull requests take the consequences. */
export function moveRefs(world: World, login: string, updates: RefUpdate[]) {
  const moves = updates.map((update) => ({ ...update, before: world.refs.get(update.ref) }))
  for (const { ref, after } of updates) world.writeRef(ref, after)
  const branchMoves = moves.filter(({ ref, before, after }) => ref.startsWith(HEADS) && before !== after)
  for (const { ref, before, after } of branchMoves) {
    const forced = Boolean(before && after && !world.history.contains(after, before))
    const ends = { before: before ?? NO_OBJECT, after: after ?? NO_OBJECT }
    if (before && after) world.pushes.push({ ref, before, after, user: login, forced })
    emit(world, 'push', login, { ref, ...ends, created: !before, deleted: !after, forced })
    if (!after) emit(world, 'delete', login, { ref: ref.slice(HEADS.length), ref_type: 'branch' })
  }
  settlePulls(world, login, new Set(branchMoves.map(({ ref }) => ref.slice(HEADS.length))))
  for (const { ref, before, after } of branchMoves) {
    if (ref !== HEADS + world.settings.defaultBranch || !before || !after) continue
    for (const id of world.history.between(before, after)) closeMentioned(world, login, world.history.read(id).message)
  }
}

/** The ways in which moving a branch changes, closes or merges a pull request. */
export function settlePulls(world: World, login: string, moved: Set<string>) {
  for (const pull of world.openPulls().filter(({ head, base }) => moved.has(head) || moved.has(base))) {
    const [head, base] = [world.tip(pull.head), world.tip(pull.base)]
    if (!head || !base) {
      closePull(world, login, pull)
      continue
    }
    const before = pull.headSha
    if (head !== before) {
      Object.assign(pull, { headSha: head, baseSha: base })
      world.writeRef(`refs/pull/${pull.number}/head`, head)
      for (const review of dismissApprovals(world, pull)) {
        emitPull(world, pull, login, 'dismissed', { review: reviewView(review) }, 'pull_request_review')
      }
      emitPull(world, pull, login, 'synchronize', { before, after: head })
    }
    if ((head !== before && head === base) || !world.history.mergeBase(base, head)) closePull(world, login, pull)
    else if (world.history.contains(base, head)) closePull(world, login, pull, head)
  }
}
