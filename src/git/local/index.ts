import { realpath } from 'node:fs/promises'
import { resolve } from 'node:path'
import { Refusal } from '../../refusal.js'
import { requireOid, type Commit, type Entry, type NewCommit, type Oid } from '../objects.js'
import type { NewObjects, RefUpdate, Repository } from '../repository.js'
import { parseTree, serialiseTree, type ObjectFormat, type ObjectType, type Tree } from '../tree.js'
import { parseCommit } from './commit-format.js'
import { CommitWriter } from './commit-writer.js'
import { Git, type Environment } from './git.js'
import { ObjectReader } from './object-reader.js'
import { PendingObjects } from './pack.js'
import { Prefetcher, promisorRemote } from './partial-clone.js'
import { branchesInUse, readRefs, updateRefs, upstreamOf, type Upstream } from './refs.js'
import { pushBranch, type Remote, remoteFor } from './remotes.js'
import { openScratchTree, type ScratchTree } from './scratch.js'

export type { ScratchTree }

const USUAL_DEFAULT_BRANCHES = ['main', 'master', 'trunk', 'develop']

interface Layout {
  objectFormat: ObjectFormat
  shallow: boolean
  commonDirectory: string
  /** In a partial clone. */
  promisor: string | undefined
}

/** Opens the repository that holds the directory. */
export async function openLocalRepository(directory: string, environment: Environment): Promise<LocalRepository> {
  const git = new Git(resolve(directory), environment)
  const [found, promisor] = await Promise.all([
    git.attempt(['rev-parse', '--show-object-format', '--is-shallow-repository', '--git-common-dir']),
    promisorRemote(git),
  ])
  if (found.status !== 0) {
    throw new Refusal(
      `Git cannot open a repository at ${git.directory}: ${found.errors.replace(/^fatal: /, '')}`,
      'Run splitbot inside a git repository, or name one with -C.',
    )
  }
  const [format, shallow, ...commonDirectory] = found.output.split('\n')
  return new LocalRepository(git, {
    objectFormat: format === 'sha256' ? 'sha256' : 'sha1',
    shallow: shallow === 'true',
    commonDirectory: resolve(await realpath(git.directory), commonDirectory.join('\n')),
    promisor,
  })
}

/** A repository on disk, through git's plumbing. It never touches the work tree, the index or HEAD. */
export class LocalRepository implements Repository {
  readonly objectFormat: ObjectFormat
  readonly utf8NamesOnly = false
  private readonly git: Git
  private readonly layout: Layout
  private readonly contents: ObjectReader
  private readonly sizes: ObjectReader
  private readonly pending: PendingObjects
  private readonly commits: CommitWriter
  private readonly prefetcher: Prefetcher | undefined

  constructor(git: Git, layout: Layout) {
    this.git = git
    this.layout = layout
    this.objectFormat = layout.objectFormat
    this.contents = new ObjectReader(git, '--batch')
    this.sizes = new ObjectReader(git, '--batch-check')
    this.pending = new PendingObjects(git, layout.objectFormat)
    this.commits = new CommitWriter(git, this.pending)
    this.prefetcher = layout.promisor === undefined ? undefined : new Prefetcher(git, layout.promisor)
  }

  async readCommit(id: Oid): Promise<Commit> {
    const commit = (await this.readAll('commit', [id], parseCommit)).get(id)
    if (!commit) throw new Error(`Git did not return commit ${id}`)
    return commit
  }

  readTrees(ids: readonly Oid[]): Promise<Map<Oid, Tree>> {
    return this.readAll('tree', ids, (_, bytes) => parseTree(this.objectFormat, bytes))
  }

  readBlobs(ids: readonly Oid[]): Promise<Map<Oid, Buffer>> {
    return this.readAll('blob', ids, (_, bytes) => bytes)
  }

  async readBlobSizes(ids: readonly Oid[]): Promise<Map<Oid, number>> {
    const sizes = new Map<Oid, number>()
    await this.read(this.sizes, 'blob', ids, ({ id, size }) => sizes.set(id, size))
    return sizes
  }

  scanBlobs(_commit: Oid, files: ReadonlyMap<string, Entry>, visit: (id: Oid, bytes: Buffer) => void): Promise<void> {
    const ids = new Set(Array.from(files.values(), ({ id }) => id))
    return this.read(this.contents, 'blob', [...ids], ({ id, bytes }) => visit(id, bytes))
  }

  /** Other programs see the commit once a ref has been updated. */
  async writeCommit(commit: NewCommit, { blobs, trees }: NewObjects): Promise<Commit> {
    for (const tree of trees.values()) this.pending.add({ type: 'tree', bytes: serialiseTree(tree) })
    for (const blob of blobs.values()) this.pending.add({ type: 'blob', bytes: blob })
    const insistOn = (type: ObjectType, ids: readonly Oid[]): Promise<void> =>
      this.read(
        this.sizes,
        type,
        ids.filter((id) => !this.pending.has(id)),
        () => {},
      )
    await Promise.all([insistOn('tree', [commit.tree]), insistOn('commit', commit.parents)])
    return this.commits.write(commit)
  }

  async mergeBase(a: Oid, b: Oid): Promise<Oid | undefined> {
    await this.pending.store([a, b])
    return this.git.lookUp(['merge-base', requireOid(a), requireOid(b)])
  }

  async listCommits(from: Oid, to: Oid): Promise<Commit[]> {
    if (from === to) return []
    await this.pending.store([from, to])
    const range = `${requireOid(from)}..${requireOid(to)}`
    const ids = await this.git.run(['rev-list', '--reverse', '--topo-order', range, '--'])
    return [...(await this.readAll('commit', ids.split('\n').filter(Boolean), parseCommit)).values()]
  }

  readRefs(prefix: string): Promise<Map<string, Oid>> {
    return readRefs(this.git, prefix)
  }

  async readRef(name: string): Promise<Oid | undefined> {
    return (await this.readRefs(name)).get(name)
  }

  /** Refuses to move or delete a branch that is checked out in any work tree. */
  async updateRefs(updates: readonly RefUpdate[]): Promise<void> {
    await this.pending.store()
    return updateRefs(this.git, this.layout.commonDirectory, updates)
  }

  async findCommit(revision: string): Promise<Oid | undefined> {
    // Two steps, since a suffix would become part of the search text in a revision such as `:/fix`.
    const object = await this.parseRevision(revision)
    return object && /^[0-9a-f]+$/.test(object) ? this.parseRevision(`${object}^{commit}`) : undefined
  }

  async resolveCommit(revision: string): Promise<Oid> {
    const commit = await this.findCommit(revision)
    if (commit) return commit
    throw new Refusal(
      `${revision} does not name a commit in this repository.`,
      this.layout.shallow
        ? 'This clone is shallow: run `git fetch --unshallow`, or check the spelling.'
        : 'Check the spelling, or run `git fetch` first.',
    )
  }

  /** The short name; missing on a detached HEAD. */
  async currentBranch(): Promise<string | undefined> {
    return shortBranchName(await this.git.lookUp(['symbolic-ref', '--quiet', 'HEAD']))
  }

  /** The short names of the branches that `updateRefs` will not move, because a work tree is on them. */
  async checkedOutBranches(): Promise<string[]> {
    return [...(await branchesInUse(this.git, this.layout.commonDirectory))].flatMap(
      (ref) => shortBranchName(ref) ?? [],
    )
  }

  /** The short name of the local branch that the revision names, if it names one. */
  async branchNamed(revision: string): Promise<string | undefined> {
    return shortBranchName(await this.parseRevision(revision, '--symbolic-full-name'))
  }

  /** The remote's copy of a local branch, given by its short name. */
  upstreamOf(branch: string): Promise<Upstream | undefined> {
    return upstreamOf(this.git, branch)
  }

  /** A revision for the default branch: its local name, or such as `origin/main` where it has no local branch. */
  async defaultBranch(): Promise<string> {
    const [listing, configured] = await Promise.all([
      this.git.run(['for-each-ref', '--format=%(refname) %(symref)', 'refs/heads/', 'refs/remotes/']),
      this.git.lookUp(['config', '--get', 'init.defaultBranch']),
    ])
    const refs = new Map(listing.split('\n').map((line) => line.split(' ') as [string, string | undefined]))
    const remotes = new Set(['origin', ...Array.from(refs.keys(), (ref) => /^refs\/remotes\/([^/]+)\//.exec(ref)?.[1])])
    remotes.delete(undefined)
    const announced = [...remotes].map((remote) =>
      refs.get(`refs/remotes/${remote}/HEAD`)?.slice(`refs/remotes/${remote}/`.length),
    )
    for (const name of [...announced, configured, ...USUAL_DEFAULT_BRANCHES]) {
      if (!name) continue
      if (refs.has(`refs/heads/${name}`)) return name
      for (const remote of remotes) if (refs.has(`refs/remotes/${remote}/${name}`)) return `${remote}/${name}`
    }
    throw new Refusal('splitbot cannot tell which branch is the default one.', 'Name the base branch with --base.')
  }

  remoteFor(branch: string, typed: string | undefined): Promise<Remote> {
    return remoteFor(this.git, branch, typed)
  }

  push(remote: Remote, branch: string): Promise<void> {
    return pushBranch(this.git, remote, branch)
  }

  async isShallow(): Promise<boolean> {
    return this.layout.shallow
  }

  /** Checks the commit out in a temporary folder. The caller must `remove` it. */
  async openScratchTree(commit: Oid): Promise<ScratchTree> {
    await this.pending.store([commit])
    const scratch = await openScratchTree(this.git, this.layout.commonDirectory, commit)
    return { ...scratch, checkOut: (id) => this.pending.store([id]).then(() => scratch.checkOut(id)) }
  }

  /** Ends the reading processes. They do not keep the program alive, so only a long-lived caller needs this. */
  close(): void {
    this.contents.close()
    this.sizes.close()
  }

  private async read(reader: ObjectReader, ...request: Parameters<ObjectReader['read']>): Promise<void> {
    const [type, ids] = request
    await this.pending.store(ids)
    if (type !== 'commit') await this.prefetcher?.fetch(ids)
    return reader.read(...request)
  }

  private async readAll<T>(
    type: ObjectType,
    ids: readonly Oid[],
    parse: (id: Oid, bytes: Buffer) => T,
  ): Promise<Map<Oid, T>> {
    const objects = new Map<Oid, T>()
    await this.read(this.contents, type, ids, ({ id, bytes }) => objects.set(id, parse(id, bytes)))
    return objects
  }

  private async parseRevision(revision: string, ...options: string[]): Promise<string | undefined> {
    if (revision.startsWith('-') || revision.includes('\0')) return undefined
    const { status, output } = await this.git.attempt(['rev-parse', '--verify', '--quiet', ...options, revision])
    return status === 0 ? output : undefined
  }
}

function shortBranchName(ref: string | undefined): string | undefined {
  return ref?.startsWith('refs/heads/') ? ref.slice('refs/heads/'.length) : undefined
}
