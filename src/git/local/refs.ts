import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { Refusal } from '../../refusal.js'
import { requireOid, type Oid } from '../objects.js'
import { RefMoved, type RefUpdate } from '../repository.js'
import { encodeText } from '../text.js'
import { gitFailure, type Git } from './git.js'

export async function readRefs(git: Git, prefix: string): Promise<Map<string, Oid>> {
  // Git matches whole components and reads wildcards, so ask for the folder and narrow it here.
  const folder = /^refs\/(?:[\w.-]+\/)*/.exec(prefix)?.[0] ?? 'refs/'
  const listing = await git.run(['for-each-ref', '--format=%(objectname) %(refname)', folder])
  const refs = new Map<string, Oid>()
  for (const line of listing.split('\n')) {
    const [id, name] = line.split(' ')
    if (id && name?.startsWith(prefix)) refs.set(name, id)
  }
  return refs
}

export interface Upstream {
  /** Such as `origin/main`. */
  name: string
  /** Missing where the branch has gone from the remote. */
  tip: Oid | undefined
}

/** The branch of the same name on the remote that this one tracks, or else on `origin`. */
export async function upstreamOf(git: Git, branch: string): Promise<Upstream | undefined> {
  const [own, atOrigin] = [`refs/heads/${branch}`, `refs/remotes/origin/${branch}`]
  if (branch.includes('\0')) return undefined
  const listing = await git.run(['for-each-ref', '--format=%(refname) %(upstream) %(upstream:remoteref)', own])
  const [name, tracked, remoteRef] =
    listing
      .split('\n')
      .map((line) => line.split(' '))
      .find(([ref]) => ref === own) ?? []
  if (!name) return undefined
  // A branch that was started from `origin/main` tracks that, but its parts do not land there.
  const ref = tracked && remoteRef === own ? tracked : atOrigin
  const tip = await git.lookUp(['rev-parse', '--verify', '--quiet', ref])
  return tip || ref === tracked ? { name: ref.replace(/^refs\/remotes\//, ''), tip } : undefined
}

export async function updateRefs(git: Git, commonDirectory: string, updates: readonly RefUpdate[]): Promise<void> {
  if (updates.length === 0) return
  const moving = updates.filter(({ name, expected, next }) => name.startsWith('refs/heads/') && expected !== next)
  const inUse = moving.length > 0 ? await branchesInUse(git, commonDirectory) : new Set()
  const blocked = moving.find(({ name }) => inUse.has(name))
  if (blocked) {
    throw new Refusal(
      `The branch ${blocked.name.slice('refs/heads/'.length)} is checked out, and splitbot would have to change it.`,
      'Switch that work tree to another branch (`git worktree list` shows where it is), and run the command again.',
    )
  }

  const input = encodeText(updates.map(instructionFor).join(''))
  const outcome = await git.attempt(['update-ref', '-m', 'splitbot', '--no-deref', '-z', '--stdin'], input)
  if (outcome.status === 0) return
  const refs = await readRefs(git, 'refs/')
  const moved = updates.find(({ name, expected }) => refs.get(name) !== expected)
  throw moved ? new RefMoved(moved.name) : gitFailure(outcome)
}

function instructionFor({ name, expected, next }: RefUpdate): string {
  if (!name.startsWith('refs/') || name.includes('\0'))
    throw new Error(`${JSON.stringify(name)} is not a full ref name`)
  const [from, to] = [expected && requireOid(expected), next && requireOid(next)]
  if (from === to) return `verify ${name}\0${from ?? ''}\0`
  if (!from) return `create ${name}\0${to}\0`
  return to ? `update ${name}\0${to}\0${from}\0` : `delete ${name}\0${from}\0`
}

/** The branches checked out in any work tree, with those that a rebase there has detached from for now. */
export async function branchesInUse(git: Git, commonDirectory: string): Promise<Set<string>> {
  const listing = await git.run(['worktree', 'list', '--porcelain'])
  const checkedOut = listing.split('\n').flatMap((line) => (line.startsWith('branch ') ? [line.slice(7)] : []))

  const linked = await readdir(join(commonDirectory, 'worktrees')).catch(() => [])
  const gitDirectories = [commonDirectory, ...linked.map((name) => join(commonDirectory, 'worktrees', name))]
  const rebasing = await Promise.all(
    gitDirectories.flatMap((directory) =>
      ['rebase-merge', 'rebase-apply'].map((kind) =>
        readFile(join(directory, kind, 'head-name'), 'utf8').catch(() => ''),
      ),
    ),
  )
  return new Set([...checkedOut, ...rebasing.map((name) => name.trim()).filter(Boolean)])
}
