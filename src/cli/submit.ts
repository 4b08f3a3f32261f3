import { isDeepStrictEqual } from 'node:util'
import { submit } from '../app/submit.js'
import { findConfig } from '../config/find.js'
import { lastLocalConfig, planToSubmit } from '../publish/index.js'
import { Refusal } from '../refusal.js'
import { locateBranch } from './locate.js'
import { type Options, shellWord } from './options.js'
import { printView, withProgress } from './output.js'
import { readConfig } from './read-config.js'

export async function submitBranch(options: Options): Promise<number> {
  const located = await locateBranch(options)
  const { repository, split, head } = located
  const { store, id: branch, base } = split
  if ((await repository.branchNamed(branch)) !== branch) {
    throw new Refusal('A pull request needs a branch.', 'Check one out, or name it with --head.')
  }
  const remote = await repository.remoteFor(branch, options.remote)
  const baseBranch = split.baseBranch.replace(/^(?:refs\/)?(?:heads|remotes)\//, '').replace(`${remote.name}/`, '')
  const pushedBase = await repository.findCommit(`refs/remotes/${remote.name}/${baseBranch}`)
  if (pushedBase && (await repository.mergeBase(pushedBase, head)) !== (await repository.mergeBase(base, head))) {
    throw new Refusal(
      `${branch} leaves ${baseBranch} at another commit here than on ${remote.name}, so its pull request would differ from the plan.`,
      `Run \`git fetch\`, and push ${baseBranch} or plan with --base ${shellWord(`${remote.name}/${baseBranch}`)}.`,
    )
  }

  const config = await readConfig(located, options, await lastLocalConfig(split))
  const plan = await withProgress('Planning', () => planToSubmit(split, { head, config }))
  const isOwn = isDeepStrictEqual(config, (await findConfig({ store, base, head })).config)
  const commits = await repository.listCommits(base, head)
  const view = await withProgress(`Submitting ${branch}`, () =>
    submit({
      url: remote.url,
      branch,
      baseBranch,
      commits,
      plan,
      config: isOwn ? undefined : config,
      push: () => repository.push(remote, branch),
      environment: process.env,
    }),
  )
  const url = view.hosted?.original.url ?? ''
  return printView(view, {
    json: options.json,
    explain: options.explain,
    warnings: located.warnings,
    command: (step) => (step === 'split' ? 'splitbot submit' : `splitbot pr ${shellWord(url)} ${step}`),
  })
}
