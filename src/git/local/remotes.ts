import { Refusal } from '../../refusal.js'
import type { Git } from './git.js'

export interface Remote {
  name: string
  /** As it is configured, before any `insteadOf`. */
  url: string
}

/** The remote of that name, or else the one that git would push the branch to. */
export async function remoteFor(git: Git, branch: string, typed: string | undefined): Promise<Remote> {
  const setting = (key: string): Promise<string | undefined> => git.lookUp(['config', '--get', key])
  const keys = [`branch.${branch}.pushRemote`, 'remote.pushDefault', `branch.${branch}.remote`]
  const configured = (await Promise.all(keys.map(setting))).find((name) => name && name !== '.')
  const all = (await git.run(['remote'])).split('\n').filter(Boolean)
  const name = typed ?? configured ?? (all.length === 1 ? all.join() : 'origin')
  const url = all.includes(name) ? await setting(`remote.${name}.url`) : undefined
  if (url) return { name, url }
  throw new Refusal(
    `This repository has no remote "${name}".`,
    'Add it with `git remote add`, or name one with --remote.',
  )
}

/** Never by force, and with git's own credentials. */
export async function pushBranch(git: Git, { name }: Remote, branch: string): Promise<void> {
  const ref = `refs/heads/${branch}`
  const { status, output, errors } = await git.attempt([
    'push',
    '--porcelain',
    '--no-follow-tags',
    '--',
    name,
    `${ref}:${ref}`,
  ])
  if (status === 0) return
  if (/^!.*\[rejected\]/m.test(output)) {
    throw new Refusal(
      `${branch} on ${name} has commits that yours lacks, and splitbot never forces a push.`,
      'Pull them, or replace them yourself with `git push --force-with-lease`. Then submit again.',
    )
  }
  throw new Refusal(
    `Git could not push ${branch} to ${name}: ${errors.trim()}`,
    'Mend what git reports, and submit again.',
  )
}
