import { DEFAULT_CONFIG, parseConfig } from '../../../src/config/index.js'
import { planSplit } from '../../../src/plan/index.js'
import { createRepository, type FileChanges, importCommit } from '../../support/repository.js'
import { inspect } from '../planning.js'

export type Commit = [message: string, files: FileChanges]

export const lines = (...all: string[]) => all.map((line) => `${line}\n`).join('')

/** A repository with a branch `work`, to which `add` commits. */
export function startBranch(base: FileChanges) {
  const repository = createRepository('--bare')
  const tips = { main: repository.commit(base), work: '' }
  tips.work = tips.main
  const commitTo = (branch: keyof typeof tips, [message, files]: Commit) =>
    (tips[branch] = importCommit(repository.folder, `refs/heads/${branch}`, tips[branch], files, message))
  return {
    repository,
    tips,
    add: (...commits: Commit[]) => commits.forEach((commit) => commitTo('work', commit)),
    addToBase: (files: FileChanges) => commitTo('main', ['Work on the base', files]),
    /** Merges the base into the branch, ending with the branch's files and these. */
    mergeBase(resolution: FileChanges) {
      const resolved = importCommit(repository.folder, 'refs/resolving', tips.work, resolution, 'Resolve')
      tips.work = repository.git(
        'commit-tree',
        `${resolved}^{tree}`,
        '-p',
        tips.work,
        '-p',
        tips.main,
        '-m',
        'Merge main',
      )
    },
    request: async (config = '') => ({
      store: await repository.openStore(),
      base: tips.main,
      head: tips.work,
      config: config ? parseConfig(config, 'split.yml') : DEFAULT_CONFIG,
    }),
  }
}

export async function planBranch(branch: ReturnType<typeof startBranch>, config?: string) {
  const request = await branch.request(config)
  const plan = inspect(request.store, await planSplit(request))
  const upTo = (index: number) => plan.filesAfter(plan.parts.slice(0, index + 1).flatMap(({ commits }) => commits))
  return {
    ...plan,
    titles: plan.parts.map(({ title }) => title),
    /** The files after each part. */
    states: await Promise.all(plan.parts.map((_, index) => upTo(index))),
  }
}

export function planCommits(base: FileChanges, commits: Commit[], config?: string) {
  const branch = startBranch(base)
  branch.add(...commits)
  return planBranch(branch, config)
}
