import { expect } from '@jest/globals'
import { mergeTrees } from '../../src/git/merge.js'
import type { ObjectStore } from '../../src/git/store.js'
import { mergeWithGit } from '../support/random-trees.js'
import { runGit } from '../support/repository.js'

/** The seeds of a property test. SPLITBOT_TEST_SEEDS asks for a longer run. */
export const seeds = (count: number) =>
  Array.from({ length: Number(process.env.SPLITBOT_TEST_SEEDS ?? count) }, (_, seed) => seed)

/** Merges and commits through the store, then holds the result to `git merge-tree` in the store's own git folder. */
export async function expectMergeAsGit(store: ObjectStore, folder: string, base: string, head: string) {
  const ancestor = (await store.repository.mergeBase(base, head))!
  const treeOf = async (commit: string) => (await store.readCommit(commit)).tree
  const trees = { ancestor: await treeOf(ancestor), ours: await treeOf(base), theirs: await treeOf(head) }
  const { tree, conflicts } = await mergeTrees(store, trees)
  const commit = await store.commit({ tree, parents: [base], message: 'Merge' })
  await store.repository.updateRefs([{ name: `refs/merged/by-store/${commit}`, expected: undefined, next: commit }])
  // Before git merges, since that would write any object that the store left out.
  expect(runGit(folder, ['rev-list', '--objects', '--no-object-names', commit]).split('\n')).toContain(tree)

  const byGit = mergeWithGit(folder, base, head)
  expect(conflicts.length > 0 ? 'a conflict' : tree).toBe(byGit.clean ? byGit.tree : 'a conflict')
  for (const path of conflicts) expect(await store.entryAt(tree, path)).toEqual(await store.entryAt(trees.ours, path))
  return conflicts
}
