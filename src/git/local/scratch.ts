import { mkdtemp, realpath, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { requireOid, type Oid } from '../objects.js'
import { Git, type Environment } from './git.js'

/** A temporary work tree with its own index and HEAD. */
export interface ScratchTree {
  readonly folder: string
  /** The environment for commands in the folder: without the variables that point git at the user's work tree. */
  readonly environment: Environment
  /** Makes the folder hold this commit and nothing else, ignored files included. */
  checkOut(commit: Oid): Promise<void>
  remove(): Promise<void>
}

const LOCATING_VARIABLES = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_COMMON_DIR', 'GIT_PREFIX']
const PLAIN_CHECKOUT = ['core.hooksPath=/dev/null', 'core.sparseCheckout=false', 'submodule.recurse=false'].flatMap(
  (setting) => ['-c', setting],
)

export async function openScratchTree(git: Git, commonDirectory: string, commit: Oid): Promise<ScratchTree> {
  const environment = Object.fromEntries(
    Object.entries(git.environment).filter(([name]) => !LOCATING_VARIABLES.includes(name)),
  )
  const parent = await realpath(await mkdtemp(join(tmpdir(), 'splitbot-')))
  const folder = join(parent, 'tree')
  const outside = (args: string[]): Promise<string> =>
    new Git(parent, environment).run([`--git-dir=${commonDirectory}`, ...PLAIN_CHECKOUT, ...args])
  // Named outright, so that git cannot wander up to another repository if a command removed the folder's `.git`.
  const inside = (args: string[]): Promise<string> =>
    new Git(folder, environment).run(['--git-dir=.git', '--work-tree=.', ...PLAIN_CHECKOUT, ...args])

  let registered = false
  const scratch: ScratchTree = {
    folder,
    environment,
    async checkOut(id) {
      await inside(['checkout', '--quiet', '--force', '--detach', requireOid(id), '--'])
      await inside(['clean', '-ffdxq'])
    },
    async remove() {
      await rm(folder, { recursive: true, force: true })
      if (registered) await outside(['worktree', 'remove', '--force', folder])
      registered = false
      await rm(parent, { recursive: true, force: true })
    },
  }
  try {
    await outside(['worktree', 'add', '--quiet', '--detach', '--no-checkout', folder, requireOid(commit)])
    registered = true
    await scratch.checkOut(commit)
    return scratch
  } catch (error) {
    await scratch.remove()
    throw error
  }
}
