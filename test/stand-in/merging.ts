import { ApiError } from './errors.js'
import { GITHUB } from './history.js'
import { closePull, retarget } from './pulls.js'
import { moveRefs, rulesFor } from './refs.js'
import { signatureOf, type Pull, type World } from './world.js'

export type MergeMethod = 'merge' | 'squash' | 'rebase'

const notMergeable = (pull: Pull, why: string) => new ApiError(405, `Pull request ${pull.number} ${why}`)

function landedCommit(world: World, login: string, pull: Pull, method: MergeMethod, body?: string) {
  const { history } = world
  const base = world.tip(pull.base)!
  const tree = history.merge(base, pull.headSha)
  if (!tree) throw notMergeable(pull, 'has merge conflicts')
  if (method === 'merge') {
    const message = `Merge pull request #${pull.number} from ${pull.head}\n\n${pull.title}`
    return history.write({
      tree,
      parents: [base, pull.headSha],
      message,
      author: signatureOf(login),
      committer: GITHUB,
    })
  }
  const commits = history.between(base, pull.headSha)
  if (method === 'squash') {
    const messages = commits.map((id) => `* ${history.read(id).message}`).join('\n\n')
    const usual = { COMMIT_MESSAGES: messages, PR_BODY: pull.body, BLANK: '' }[world.settings.squashMessage]
    const message = [`${pull.title} (#${pull.number})`, body ?? usual]
    const author = signatureOf(pull.user)
    return history.write({ tree, parents: [base], message: message.join('\n\n'), author, committer: GITHUB })
  }
  const rebased = commits.length <= 100 && history.rebase(commits, base)
  if (!rebased) throw notMergeable(pull, 'cannot be rebased')
  return rebased
}

/** The web page's button and automatic deletion retarget what is built on the branch. The API and git close it. */
export function deleteMergedBranch(world: World, login: string, pull: Pull) {
  if (!world.tip(pull.head) || pull.head.includes(':')) return
  for (const child of world.openPulls().filter(({ base }) => base === pull.head))
    retarget(world, login, child, pull.base)
  moveRefs(world, login, [{ ref: `refs/heads/${pull.head}`, after: undefined }])
}

/** After the bottom of a native stack lands, GitHub retargets the next member and rebases all that remain. */
function restack(world: World, login: string, landed: Pull, above: Pull[]) {
  if (above.length === 0) return
  retarget(world, login, above[0], landed.base)
  let [oldParent, newParent] = [landed.headSha, world.tip(landed.base)!]
  const updates = []
  for (const pull of above) {
    const after = world.history.rebase(world.history.between(oldParent, pull.headSha), newParent)
    if (!after) break
    updates.push({ ref: `refs/heads/${pull.head}`, after })
    ;[oldParent, newParent] = [pull.headSha, after]
  }
  moveRefs(world, login, updates)
}

/** Merges a pull request, and first all below it in a native stack. */
export function mergePull(world: World, login: string, target: Pull, method: MergeMethod, message?: string) {
  const members = world.stackOf(target)?.pulls.map((number) => world.pull(number)) ?? [target]
  const landing = members.slice(0, members.indexOf(target) + 1).filter((pull) => pull === target || !pull.merged)
  for (const pull of landing) {
    if (pull.state === 'closed') throw notMergeable(pull, 'is closed')
    if (pull.draft) throw notMergeable(pull, 'is still a draft')
    const mustSign = rulesFor(world, pull.base).some(({ type }) => type === 'required_signatures')
    const isUnsigned = (id: string) => !world.history.signed.has(id)
    if (mustSign && world.history.between(world.tip(pull.base), pull.headSha).some(isUnsigned)) {
      throw notMergeable(pull, 'has commits without verified signatures')
    }
  }
  for (const pull of landing) {
    const after = landedCommit(world, login, pull, method, message)
    pull.baseSha = world.tip(pull.base)!
    closePull(world, login, pull, after)
    moveRefs(world, login, [{ ref: `refs/heads/${pull.base}`, after }])
    const above = members.slice(members.indexOf(pull) + 1).filter(({ state }) => state === 'open')
    restack(world, login, pull, above)
    if (world.settings.deleteBranchOnMerge) deleteMergedBranch(world, login, pull)
  }
  return target.mergeCommit!
}

/** A commit on the base branch's tip that undoes what a merged pull request brought. No branch moves. */
export function revertCommit(world: World, login: string, pull: Pull) {
  const { history } = world
  if (!pull.merged) throw new Error(`Pull request ${pull.number} has not been merged`)
  const tip = world.tip(pull.base)!
  const [landed, before, now] = [pull.mergeCommit!, pull.baseSha, tip].map((id) => history.read(id).tree)
  const tree = history.apply(landed, before, now)
  if (!tree) throw new Error(`Pull request ${pull.number} cannot be reverted without conflicts`)
  const message = `Revert "${pull.title}"\n\nThis reverts commit ${pull.mergeCommit}.`
  return history.write({ tree, parents: [tip], message, author: signatureOf(login), committer: GITHUB })
}
