import { parseConfig } from '../../../src/config/parse.js'
import { type LocalSplit, type PartView, splitLocal, status } from '../../../src/publish/index.js'
import type { Files } from '../../support/files.js'
import { createRepository, type FileChanges, importCommit } from '../../support/repository.js'
import { filesOf } from '../planning.js'

export type Method = 'squash' | 'merge' | 'rebase'

/** The changes that turn one set of files into another. */
export const difference = (from: Files, to: Files): FileChanges => ({
  ...Object.fromEntries(Object.keys(from).map((path) => [path, null])),
  ...to,
})

/** A repository with `base` on main and `head` on the branch feature, to be split locally. */
export async function openLocalSplit(base: Files, head: Files, yaml: string) {
  const repository = createRepository('--bare')
  const { git, folder } = repository
  const tips = { main: repository.commit(base), feature: '' }
  const push = (changes: FileChanges) =>
    (tips.feature = importCommit(folder, 'refs/heads/feature', tips.feature || tips.main, changes, 'Change the shop'))
  push(difference(base, head))
  const store = await repository.openStore()
  const config = parseConfig(yaml, 'the sample')
  const run = <T>(operation: (split: LocalSplit) => Promise<T>) =>
    operation({ store, id: 'feature', baseBranch: 'main', base: tips.main, head: tips.feature, checkedOut: [] })
  const treeOf = async (commit: string) => (await store.readCommit(commit)).tree
  const moveMain = (commit: string) => git('update-ref', 'refs/heads/main', (tips.main = commit))

  return {
    git,
    folder,
    tips,
    config,
    run,
    push,
    moveMain,
    split: () => run((split) => splitLocal(split, { head: tips.feature, config })),
    status: () => run(status),
    files: async (commit = tips.main) => filesOf(store, await treeOf(commit)),

    /** Merges a part into main with git, which throws on a conflict. */
    land({ name, commit, parent }: PartView, method: Method = 'squash') {
      const steps = method === 'rebase' ? git('rev-list', '--reverse', `${parent}..${commit}`).split('\n') : [commit!]
      const start = tips.main
      for (const step of steps) {
        const tree = git('merge-tree', '--write-tree', start, step)
        const parents = ['-p', tips.main, ...(method === 'merge' ? ['-p', step] : [])]
        moveMain(git('commit-tree', tree, ...parents, '-m', `Land ${name}`))
      }
    },
  }
}
