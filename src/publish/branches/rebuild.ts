import type { MergedTree } from '../../git/merge.js'
import { sameEntry, type Commit, type NewCommit, type Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import type { BranchRecord, CommitRange } from '../state/schema.js'
import { commitMessage, type MessageDetails } from './messages.js'
import {
  applyChange,
  changeOf,
  editUnlessClash,
  limitedTo,
  reversed,
  treeOf,
  withEntries,
  type TreeChange,
} from './tree-change.js'

/** What the bot wants a branch to hold. */
export interface Recipe extends Pick<BranchRecord, 'source' | 'undoes'> {
  /** For a removal, what people changed in the stubs, which goes with them. */
  stubEdits?: readonly TreeChange[]
  /** Paths that conflict, but whose planned result is the author's resolution. */
  resolved?: readonly string[]
}

/** A new tip, which is the parent itself where nothing is left to change, or the paths that stand in the way. */
export type Rebuilt = { tip: Oid } | { conflicts: string[] }

/** Where a branch is to go and, if its planned change is new, what that is. */
export interface Restacking {
  parent: Oid
  recipe: Recipe | undefined
  /** For the commits that splitbot adds. */
  credits: MessageDetails
  /** The branch may only gain commits, so one that merges the new parent stands in for the replay. */
  byMerge: boolean
}

const UPDATE = 'Bring this part up to date with the split'

type Step = Omit<NewCommit, 'parents'>

/** The commits of a source, which are one line, oldest first. */
export async function commitsOfSource(store: ObjectStore, source: CommitRange): Promise<Commit[]> {
  const commits: Commit[] = []
  for (let id: Oid | undefined = source.tip; id && id !== source.parent;) {
    const commit: Commit = await store.readCommit(id)
    commits.push(commit)
    id = commit.parents[0]
  }
  return commits.reverse()
}

/** What the recipe makes of a tree. */
export async function applyRecipe(store: ObjectStore, recipe: Recipe, onto: Oid): Promise<MergedTree> {
  const change = await changeOf(store, recipe.source)
  const cleared = await withPlainStubs(store, recipe, onto)
  const { tree, conflicts } = await applyChange(store, change, cleared.tree)
  const resolved = new Set(recipe.resolved)
  return {
    tree: await withEntries(store, tree, resolved, change.to),
    conflicts: [...new Set([...cleared.conflicts, ...conflicts])].filter((path) => !resolved.has(path)),
  }
}

/** A branch with only the bot's commits. */
export async function buildFromSource(store: ObjectStore, recipe: Recipe, parent: Oid): Promise<Rebuilt> {
  if (recipe.source.parent === parent && recipe.undoes.length === 0) return { tip: recipe.source.tip }
  const start = await treeOf(store, parent)
  const goal = await applyRecipe(store, recipe, start)
  if (goal.conflicts.length > 0) return { conflicts: goal.conflicts }

  const steps: Step[] = []
  for (const commit of await commitsOfSource(store, recipe.source)) {
    const tree = commit.id === recipe.source.tip ? goal.tree : await replay(store, commit, steps, start, goal.tree)
    steps.push({ tree, message: commit.message })
  }
  return { tip: goal.tree === start ? parent : await writeSteps(store, parent, steps) }
}

/**
 * A branch whose commits matter, moved to a new parent and, given a recipe, changed to follow it. The result
 * is decided for the branch as a whole, so that a conflict which a merge commit resolved stays resolved. Its commits
 * are then replayed one by one, and a last one makes up any difference.
 */
export async function restack(
  store: ObjectStore,
  branch: BranchRecord,
  { parent, recipe, credits, byMerge }: Restacking,
): Promise<Rebuilt> {
  const start = await treeOf(store, parent)
  const goal = await goalOf(store, branch, recipe, start)
  if (goal.conflicts.length > 0) return { conflicts: goal.conflicts }
  if (goal.tree === start) return { tip: parent }

  const update = { tree: goal.tree, message: commitMessage(UPDATE, credits) }
  if (parent === branch.parent) return { tip: await writeSteps(store, branch.tip, [update]) }
  if (byMerge) return { tip: await store.commit({ ...update, parents: [branch.tip, parent] }) }

  const isOwn = await ownCommitTest(store, branch)
  const commits = await store.repository.listCommits(branch.parent, branch.tip)
  const steps: Step[] = []
  for (const commit of commits.filter(({ parents }) => parents.length === 1)) {
    // Naming no author lets the host sign the bot's own commit.
    const author = isOwn(commit) ? undefined : commit.author
    steps.push({ tree: await replay(store, commit, steps, start, goal.tree), message: commit.message, author })
  }
  const merge = recipe ? undefined : commits.findLast(({ parents }) => parents.length > 1)
  const message = commitMessage('Keep the changes made while merging', { ...credits, authors: [], signOffs: [] })
  steps.push(merge ? { ...update, message, author: merge.author } : update)
  return { tip: await writeSteps(store, parent, steps) }
}

/** Adds to `tip`, which has the planned change of `branch` already, what people have added to that branch. */
export async function absorb(
  store: ObjectStore,
  branch: BranchRecord,
  tip: Oid,
  credits: MessageDetails,
): Promise<Rebuilt> {
  const start = await treeOf(store, tip)
  const goal = await applyChange(store, await peoplesChangeOf(store, branch), start)
  if (goal.conflicts.length > 0) return { conflicts: goal.conflicts }
  const isOwn = await ownCommitTest(store, branch)
  const steps: Step[] = []
  for (const commit of await store.repository.listCommits(branch.parent, branch.tip)) {
    const { parents, message, author } = commit
    if (parents.length > 1 || isOwn(commit)) continue
    steps.push({ tree: await replay(store, commit, steps, start, goal.tree), message, author })
  }
  steps.push({ tree: goal.tree, message: commitMessage(UPDATE, credits) })
  return { tip: await writeSteps(store, tip, steps) }
}

async function peoplesChangeOf(store: ObjectStore, branch: BranchRecord): Promise<TreeChange> {
  const { from, to } = await changeOf(store, branch)
  return { from: (await applyRecipe(store, branch, from)).tree, to }
}

/** Whether `restack` would replay a person's signed commit. */
export async function replayLosesSignature(store: ObjectStore, branch: BranchRecord): Promise<boolean> {
  const isOwn = await ownCommitTest(store, branch)
  return (await store.repository.listCommits(branch.parent, branch.tip)).some(
    (commit) => commit.signed && !isOwn(commit),
  )
}

/** Tells the bot's commits from people's: by their messages, or as the work of the account that the host signs for. */
async function ownCommitTest(store: ObjectStore, { source }: BranchRecord): Promise<(commit: Commit) => boolean> {
  const planned = await commitsOfSource(store, source)
  return ({ message, author }) =>
    planned.some((own) => own.message.trim() === message.trim() || (own.signed && own.author.email === author.email))
}

/** The branch's change made to `start`. Given a recipe, that is its result with what people added to the old one's. */
async function goalOf(
  store: ObjectStore,
  branch: BranchRecord,
  recipe: Recipe | undefined,
  start: Oid,
): Promise<MergedTree> {
  if (!recipe) return applyChange(store, await changeOf(store, branch), start)
  const planned = await applyRecipe(store, recipe, start)
  if (branch.pristine || planned.conflicts.length > 0) return planned
  return applyChange(store, await peoplesChangeOf(store, branch), planned.tree)
}

/** A removal was planned against the plain stubs, so warnings and people's edits come out of its files first. */
async function withPlainStubs(store: ObjectStore, recipe: Recipe, onto: Oid): Promise<MergedTree> {
  let result: MergedTree = { tree: onto, conflicts: [] }
  const deprecations = await Promise.all(recipe.undoes.map((range) => changeOf(store, range)))
  for (const change of [...(recipe.stubEdits ?? []), ...deprecations].reverse()) {
    const { from, to } = await changeOf(store, recipe.source)
    const edits = await store.diff(from, to)
    // A follow-up may have written a stub anew, which leaves it plain.
    const found = await Promise.all(edits.map(({ path }) => store.entryAt(result.tree, path)))
    const paths = edits.filter(({ before }, index) => !sameEntry(before, found[index])).map(({ path }) => path)
    const undo = reversed(await limitedTo(store, change, paths))
    const { tree, conflicts } = await applyChange(store, undo, result.tree)
    result = { tree, conflicts: [...result.conflicts, ...conflicts] }
  }
  return result
}

/** The tree after one more commit. A path that conflicts on the way goes straight to what it is in the end. */
async function replay(store: ObjectStore, commit: Commit, steps: Step[], start: Oid, goal: Oid): Promise<Oid> {
  const change = await changeOf(store, { parent: commit.parents[0] ?? commit.id, tip: commit.id })
  const { tree, conflicts } = await applyChange(store, change, steps.at(-1)?.tree ?? start)
  const edits = await Promise.all(conflicts.map(async (path) => ({ path, after: await store.entryAt(goal, path) })))
  return (await editUnlessClash(store, tree, edits)) ?? goal
}

/** Leaves out steps that change nothing. */
async function writeSteps(store: ObjectStore, parent: Oid, steps: readonly Step[]): Promise<Oid> {
  let tip = parent
  for (const step of steps) {
    if (step.tree !== (await treeOf(store, tip))) tip = await store.commit({ ...step, parents: [tip] })
  }
  return tip
}
