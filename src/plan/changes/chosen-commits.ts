import { mergeTrees } from '../../git/merge.js'
import type { Commit, Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { Refusal } from '../../refusal.js'

const shortId = (commit: Commit): string => commit.id.slice(0, 7)

function findCommit(history: readonly Commit[], prefix: string): Commit {
  const [commit, ...others] = history.filter(({ id }) => id.startsWith(prefix.toLowerCase()))
  if (!commit) {
    throw new Refusal(
      `"commits" lists ${prefix}, which is not one of the commits being split.`,
      'Use ids from the branch as it is now; a rebase changes them.',
    )
  }
  if (others.length) throw new Refusal(`"commits" lists ${prefix}, which fits several commits.`, 'Use a longer id.')
  if (commit.parents.length !== 1) {
    throw new Refusal(`"commits" lists ${prefix}, which is a merge commit.`, 'List the commits that it brought in.')
  }
  return commit
}

async function parentTree(store: ObjectStore, commit: Commit): Promise<Oid> {
  return (await store.readCommit(commit.parents[0] ?? commit.id)).tree
}

async function inseparable(store: ObjectStore, path: string, commit: Commit, skipped: Commit[]): Promise<Refusal> {
  const culprits: string[] = []
  for (const other of skipped) {
    const edits = await store.diff(await parentTree(store, other), other.tree)
    if (edits.some((edit) => edit.path === path)) culprits.push(shortId(other))
  }
  const source = culprits.length ? culprits.join(', ') : 'an earlier commit'
  return new Refusal(
    `The change to ${path} in ${shortId(commit)} cannot be separated from ${source}, which "commits" leaves out.`,
    `Add ${source} to "commits", or take ${shortId(commit)} out.`,
  )
}

/** The merge base's tree with only the listed commits applied, in history order. */
export async function treeOfChosenCommits(
  store: ObjectStore,
  mergeBase: Commit,
  head: Oid,
  prefixes: readonly string[],
): Promise<Oid> {
  const history = await store.repository.listCommits(mergeBase.id, head)
  const chosen = new Set(prefixes.map((prefix) => findCommit(history, prefix)))
  const skipped: Commit[] = []
  let tree = mergeBase.tree
  for (const commit of history) {
    if (!chosen.has(commit)) {
      if (commit.parents.length === 1) skipped.push(commit)
      continue
    }
    const ancestor = await parentTree(store, commit)
    const merged = await mergeTrees(store, { ancestor, ours: tree, theirs: commit.tree })
    if (merged.conflicts[0] !== undefined) throw await inseparable(store, merged.conflicts[0], commit, skipped)
    tree = merged.tree
  }
  return tree
}
