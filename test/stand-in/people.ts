import { reportJob, startRun, type JobDetails, type JobResult } from './actions.js'
import { GITHUB, timestamp, type Signature } from './history.js'
import { finishMerge } from './merge-rules.js'
import { deleteMergedBranch, mergePull, revertCommit, type MergeMethod } from './merging.js'
import {
  addComment,
  dequeue,
  editPull,
  enqueue,
  openPull,
  QUEUE,
  setDraft,
  type NewPull,
  type PullEdit,
} from './pulls.js'
import { checkNotQueued, moveRefs, settlePulls } from './refs.js'
import { addStatus } from './routes/checks.js'
import { editTree, type TreeEdit } from './trees.js'
import { emitComment, emitPull, labelView, reviewView, userView } from './views.js'
import { signatureOf, type Review, type WorkflowRun, type World } from './world.js'

/** By path: the content, `null` to delete, or another mode (a submodule's content is its commit id). */
export type Changes = Record<string, string | Buffer | null | { mode: string; content: string | Buffer }>

interface By {
  /** A login. `author` writes code and commands, `reviewer` reviews, and `maintainer` merges, unless told. */
  by?: string
}

interface PushOptions extends By {
  from?: string
  message?: string
  signed?: boolean
  /** Where that is not the account of whoever pushes. */
  author?: Signature
}

/** What people do. All of it is synchronous; the webhooks follow. A branch of a fork is `owner:branch`. */
export function peopleOf(world: World) {
  const { store, history, settings } = world

  /** Puts a branch at a commit, as `git push --force` does. */
  function setBranch(branch: string, revision: string, { by = 'author' }: By = {}) {
    const after = world.resolveCommit(revision)
    if (!after) throw new Error(`No commit ${revision}`)
    checkNotQueued(world, branch)
    if (branch.includes(':')) {
      world.forkBranches.set(branch, after)
      store.save()
      settlePulls(world, by, new Set([branch]))
    } else moveRefs(world, by, [{ ref: `refs/heads/${branch}`, after }])
    return after
  }

  return {
    setBranch,

    /** Commits on top of `from`, else of the branch, else of the default branch. Gives the commit's id. */
    push(branch: string, changes: Changes, options: PushOptions = {}) {
      const { by = 'author', from, message = `Change ${branch}`, author = signatureOf(by) } = options
      const parent = from ? world.resolveCommit(from) : (world.tip(branch) ?? world.tip(settings.defaultBranch))
      const edits = Object.entries(changes).map(([path, change]): TreeEdit => {
        if (change === null) return [path, null]
        const { mode, content } =
          typeof change === 'string' || Buffer.isBuffer(change) ? { mode: '100644', content: change } : change
        return [path, { mode, id: mode === '160000' ? String(content) : store.write('blob', Buffer.from(content)) }]
      })
      const tree = editTree(store, parent && history.read(parent).tree, edits, false)
      const commit = history.write({ tree, parents: parent ? [parent] : [], message, author })
      if (options.signed) history.signed.add(commit)
      return setBranch(branch, commit, { by })
    },

    /** Pushes a branch or full commit id of a repository on disk. */
    pushFrom(folder: string, revision: string, branch: string, options: By = {}) {
      store.git(['fetch', '--quiet', '--no-tags', '--no-auto-gc', '--update-shallow', '--keep', folder, revision])
      return setBranch(branch, store.git(['rev-parse', 'FETCH_HEAD']).toString().trim(), options)
    },

    /** As git or the API does it, which closes the pull requests that target the branch. */
    deleteBranch(branch: string, { by = 'maintainer' }: By = {}) {
      moveRefs(world, by, [{ ref: `refs/heads/${branch}`, after: undefined }])
    },

    /** The button on a merged pull request, which retargets those that target its branch. */
    pressDeleteBranch(number: number, { by = 'maintainer' }: By = {}) {
      deleteMergedBranch(world, by, world.pull(number))
    },

    /** The button that merges the base into a pull request's branch. */
    pressUpdateBranch(number: number, { by = 'reviewer' }: By = {}) {
      const { head, base, headSha } = world.pull(number)
      const parents = [headSha, world.tip(base)!]
      const tree = history.merge(parents[0], parents[1])
      if (!tree) throw new Error(`Pull request ${number} has merge conflicts`)
      const message = `Merge branch '${base}' into ${head}`
      return setBranch(head, history.write({ tree, parents, message, author: signatureOf(by), committer: GITHUB }), {
        by,
      })
    },

    /** Gives the number. */
    open(head: string, { by = 'author', ...rest }: By & Partial<NewPull> = {}) {
      return openPull(world, by, { head, base: settings.defaultBranch, title: `Changes on ${head}`, ...rest }).number
    },

    edit(number: number, { by = 'author', ...edit }: By & PullEdit) {
      editPull(world, by, world.pull(number), edit)
    },

    close(number: number, { by = 'maintainer' }: By = {}) {
      editPull(world, by, world.pull(number), { state: 'closed' })
    },

    reopen(number: number, { by = 'maintainer' }: By = {}) {
      editPull(world, by, world.pull(number), { state: 'open' })
    },

    markReady(number: number, { by = 'maintainer' }: By = {}) {
      setDraft(world, by, world.pull(number), false)
    },

    /** Throws on a draft or a conflict. Gives the base branch's new tip. */
    merge(number: number, method: MergeMethod = 'merge', { by = 'maintainer' }: By = {}) {
      return mergePull(world, by, world.pull(number), method)
    },

    /** Puts a pull request at the end of the merge queue, which locks its branch. */
    enqueue(number: number, { by = 'maintainer' }: By = {}) {
      enqueue(world, by, world.pull(number))
    },

    /** Takes a pull request out of the merge queue, as when its checks fail there. */
    eject(number: number) {
      dequeue(world, QUEUE, world.pull(number), 'CI_FAILURE')
    },

    /** Lands the first pull request of the merge queue. Gives the base branch's new tip. */
    landQueued(method: MergeMethod = 'squash') {
      return mergePull(world, QUEUE, world.pull(world.mergeQueue[0]), method)
    },

    /** Carries out the merges that the API has left pending. */
    finishMerges() {
      for (const request of world.mergeRequests) finishMerge(world, request)
    },

    /** Undoes a merged pull request: by a push, or as the button does, through a new one. Gives the base's new tip. */
    revert(number: number, { by = 'maintainer', through }: By & { through?: MergeMethod } = {}) {
      const pull = world.pull(number)
      const commit = revertCommit(world, by, pull)
      if (!through) return setBranch(pull.base, commit, { by })
      const head = `revert-${number}-${pull.head}`
      setBranch(head, commit, { by })
      const texts = { title: `Revert "${pull.title}"`, body: `Reverts ${world.fullName}#${number}` }
      return mergePull(world, by, openPull(world, by, { head, base: pull.base, ...texts }), through)
    },

    /** Locks the conversation, or unlocks it. */
    lock(number: number, locked = true) {
      world.pull(number).locked = locked
      emitPull(world, world.pull(number), 'maintainer', locked ? 'locked' : 'unlocked')
    },

    comment(number: number, body: string, { by = 'author' }: By = {}) {
      return addComment(world, by, world.pull(number), body)
    },

    editComment(id: number, body: string) {
      const comment = world.comments.find((candidate) => candidate.id === id)!
      emitComment(world, Object.assign(comment, { body }), 'edited')
    },

    deleteComment(id: number) {
      const at = world.comments.findIndex((comment) => comment.id === id)
      emitComment(world, world.comments.splice(at, 1)[0], 'deleted')
    },

    review(number: number, state: Review['state'] = 'APPROVED', { by = 'reviewer' }: By = {}) {
      const pull = world.pull(number)
      const review = { id: world.nextId(), user: by, state, commit: pull.headSha, at: timestamp() }
      pull.reviews.push(review)
      pull.reviewers = pull.reviewers.filter((login) => login !== by)
      pull.teamReviewers = pull.teamReviewers.filter((slug) => !settings.teamMembers[slug]?.includes(by))
      const inEvent = { ...reviewView(review), state: state.toLowerCase() }
      emitPull(world, pull, by, 'submitted', { review: inEvent }, 'pull_request_review')
    },

    /** Asks for a review, for the first time or again. */
    askForReview(number: number, login: string, { by = 'author' }: By = {}) {
      const pull = world.pull(number)
      if (!pull.reviewers.includes(login)) pull.reviewers.push(login)
      emitPull(world, pull, by, 'review_requested', { requested_reviewer: userView(login) })
    },

    /** Adds a label, or takes it off. */
    label(number: number, name: string, isOn = true) {
      const pull = world.pull(number)
      pull.labels = [...pull.labels.filter((other) => other !== name), ...(isOn ? [name] : [])]
      emitPull(world, pull, 'maintainer', isOn ? 'labeled' : 'unlabeled', { label: labelView(name) })
    },

    startThread(number: number, path: string, { by = 'reviewer' }: By = {}) {
      world.pull(number).threads.push({ path, users: [by], resolved: false })
    },

    resolveThreads(number: number, { by = 'reviewer' }: By = {}) {
      const pull = world.pull(number)
      for (const thread of pull.threads) thread.resolved = true
      emitPull(world, pull, by, 'resolved', { thread: { comments: [] } }, 'pull_request_review_thread')
    },

    /** A run of a workflow that has no job, and so is not among the commit's checks. Gives its id, for `inRun`. */
    reportRun(revision: string, jobless: WorkflowRun['jobless'], { workflow = 'ci.yml', event = 'pull_request' } = {}) {
      return startRun(world, world.resolveCommit(revision)!, workflow, { jobless, event }).id
    },

    /** A job of GitHub Actions on a branch or commit, in its workflow's last run there unless `newRun`. */
    reportCheck(
      revision: string,
      result: JobResult,
      name = 'test',
      { workflow = 'ci.yml', newRun = false, ...details }: JobDetails & { workflow?: string; newRun?: boolean } = {},
    ) {
      reportJob(world, revision, result, name, workflow, !newRun, details)
    },

    /** A commit status, as CI outside GitHub reports. */
    reportStatus(revision: string, state: 'success' | 'failure' | 'error' | 'pending', context = 'ci') {
      addStatus(world, 'ci', world.resolveCommit(revision)!, context, state)
    },
  }
}
