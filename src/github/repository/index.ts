import type { Commit, Entry, NewCommit, Oid } from '../../git/objects.js'
import type { NewObjects, RefUpdate, Repository } from '../../git/repository.js'
import type { Tree } from '../../git/tree.js'
import { isRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { BlobReader } from './blobs.js'
import { History } from './history.js'
import { Refs } from './refs.js'
import { TreeReader } from './tree-reader.js'
import { TreeWriter } from './tree-writer.js'

const FOREIGN_OBJECT = /is not a valid (blob|tree)|Tree SHA does not exist/

/** A repository on GitHub, through the Git Data API and with no clone. */
export class GitHubRepository implements Repository {
  readonly objectFormat = 'sha1'
  readonly utf8NamesOnly = true
  private readonly history: History
  private readonly refs: Refs
  private readonly blobs: BlobReader
  private readonly trees: TreeReader
  private readonly writer: TreeWriter

  constructor(api: RepositoryApi, { sparse = false } = {}) {
    const blobSizes = new Map<Oid, number>()
    this.history = new History(api)
    this.refs = new Refs(api)
    this.blobs = new BlobReader(api, blobSizes)
    this.trees = new TreeReader(api, blobSizes, sparse)
    this.writer = new TreeWriter(api, this.blobs)
  }

  readCommit(id: Oid): Promise<Commit> {
    return this.history.read(id)
  }

  readTrees(ids: readonly Oid[], deep: boolean): Promise<Map<Oid, Tree>> {
    return this.trees.read(ids, deep)
  }

  async readBlobs(ids: readonly Oid[]): Promise<Map<Oid, Buffer>> {
    const blobs = new Map<Oid, Buffer>()
    await this.blobs.read(ids, (id, bytes) => blobs.set(id, bytes))
    return blobs
  }

  readBlobSizes(ids: readonly Oid[]): Promise<Map<Oid, number>> {
    return this.blobs.readSizes(ids)
  }

  scanBlobs(commit: Oid, files: ReadonlyMap<string, Entry>, visit: (id: Oid, bytes: Buffer) => void): Promise<void> {
    return this.blobs.scan(
      commit,
      Array.from(files.values(), ({ id }) => id),
      visit,
    )
  }

  async writeCommit(commit: NewCommit, objects: NewObjects): Promise<Commit> {
    const [parent] = commit.parents
    const base = parent && (await objects.cache.readCommit(parent)).tree
    try {
      return await this.history.write({ ...commit, tree: await this.writer.write(commit.tree, base, objects) })
    } catch (error) {
      if (!isRejected(error, FOREIGN_OBJECT)) throw error
      return this.history.write({ ...commit, tree: await this.writer.copy(commit.tree, base, objects) })
    }
  }

  mergeBase(a: Oid, b: Oid): Promise<Oid | undefined> {
    return this.history.mergeBase(a, b)
  }

  listCommits(from: Oid, to: Oid): Promise<Commit[]> {
    return this.history.list(from, to)
  }

  readRefs(prefix: string): Promise<Map<string, Oid>> {
    return this.refs.readAll(prefix)
  }

  readRef(name: string): Promise<Oid | undefined> {
    return this.refs.read(name)
  }

  /** All or nothing where GitHub takes them at once; elsewhere a few at a time or one by one, in the order given. */
  updateRefs(updates: readonly RefUpdate[]): Promise<void> {
    return this.refs.update(updates)
  }

  updateRefsAtOnce(updates: readonly RefUpdate[]): Promise<boolean> {
    return this.refs.updateAtOnce(updates)
  }
}
