import { batched } from './batches.js'
import type { Commit, Edit, Entry, NewCommit, Oid } from './objects.js'
import type { Repository } from './repository.js'
import { termMatcher } from './terms.js'
import { TreeCache } from './tree-cache.js'
import { fileOf, folderIdOf, hashObject, type Tree } from './tree.js'

const MAX_CACHED_BYTES = 256 * 1024 * 1024
const MAX_CACHED_LISTINGS = 4

/** A cache over a repository that computes ids itself. New blobs and trees stay in memory until `commit`. */
export class ObjectStore {
  readonly repository: Repository
  private readonly trees: TreeCache
  private readonly commits = new Map<Oid, Commit>()
  private readonly listings = new Map<Oid, Promise<ReadonlyMap<string, Entry>>>()
  private readonly newBlobs = new Map<Oid, Buffer>()
  /** Blobs that the repository has, oldest first. */
  private readonly cachedBlobs = new Map<Oid, Buffer>()
  private cachedBytes = 0

  private readonly loadSize = batched((ids) => this.repository.readBlobSizes(ids))
  private readonly loadBlob = batched(async (ids) => {
    const blobs = await this.repository.readBlobs(ids)
    for (const [id, bytes] of blobs) this.cacheBlob(id, bytes)
    return blobs
  })
  private readonly loadCommit = batched(async (ids) => {
    for (const id of ids) this.cacheCommit(await this.repository.readCommit(id))
    return this.commits
  })

  constructor(repository: Repository) {
    this.repository = repository
    this.trees = new TreeCache(repository)
  }

  /** The id of the tree with no files, from which `editTree` can build any other. */
  get emptyTree(): Oid {
    return this.trees.emptyId
  }

  async readCommit(id: Oid): Promise<Commit> {
    return this.commits.get(id) ?? this.loadCommit(id)
  }

  /** Calls made together become one batch. */
  readBlob(id: Oid): Promise<Buffer> {
    const held = this.heldBlob(id)
    return held ? Promise.resolve(held) : this.loadBlob(id)
  }

  async readBlobs(ids: Iterable<Oid>): Promise<Map<Oid, Buffer>> {
    return new Map(await Promise.all(Array.from(ids, async (id) => [id, await this.readBlob(id)] as const)))
  }

  /** A blob's length in bytes, without reading it. Calls made together become one batch. */
  blobSize(id: Oid): Promise<number> {
    const held = this.heldBlob(id)
    return held ? Promise.resolve(held.length) : this.loadSize(id)
  }

  addBlob(bytes: Buffer): Oid {
    const id = hashObject(this.repository.objectFormat, 'blob', bytes)
    this.newBlobs.set(id, bytes)
    return id
  }

  /** Missing where the path is absent or a folder. */
  entryAt(tree: Oid, path: string): Promise<Entry | undefined> {
    return this.trees.entryAt(tree, path)
  }

  /** The files directly in a folder, by path. No other folder is listed. */
  async filesIn(tree: Oid, folder: string): Promise<Map<string, Entry>> {
    let id: Oid | undefined = tree
    for (const name of folder.split('/')) id &&= folderIdOf((await this.trees.read(id)).get(name))
    const files = new Map<string, Entry>()
    for (const [name, item] of id ? await this.trees.read(id) : []) {
      const entry = fileOf(item)
      if (entry) files.set(`${folder}/${name}`, entry)
    }
    return files
  }

  /** Every file, link and submodule by path, in git's order. */
  listFiles(tree: Oid): Promise<ReadonlyMap<string, Entry>> {
    const listing = this.listings.get(tree) ?? this.trees.listFiles(tree)
    listing.catch(() => this.listings.delete(tree))
    this.listings.delete(tree)
    this.listings.set(tree, listing)
    for (const oldest of this.listings.keys())
      if (this.listings.size > MAX_CACHED_LISTINGS) this.listings.delete(oldest)
    return listing
  }

  /** Sorted by path. Equal subtrees are never read. */
  diff(from: Oid, to: Oid): Promise<Edit[]> {
    return this.trees.diff(from, to)
  }

  /**
   * Gives each path its `after`; of two edits to one path the later counts. Removals go first, so a file and a folder
   * can trade places. Throws `PathClash` where a path would be both.
   */
  editTree(tree: Oid, edits: readonly Edit[]): Promise<Oid> {
    return this.trees.edit(tree, edits)
  }

  /** Writes the commit, and whatever of its tree the repository lacks. Only a ref makes it visible to others. */
  async commit(commit: NewCommit): Promise<Oid> {
    const trees = this.trees.unwritten(commit.tree)
    const blobs = new Map<Oid, Buffer>()
    for (const tree of trees.values()) {
      for (const { id } of tree.values()) {
        const bytes = this.newBlobs.get(id)
        if (bytes && !this.cachedBlobs.has(id)) blobs.set(id, bytes)
      }
    }
    const cache = {
      readCommit: (id: Oid) => this.readCommit(id),
      readTree: (id: Oid): Promise<Tree> => this.trees.read(id),
    }
    const written = await this.repository.writeCommit(commit, { blobs, trees, cache })
    if (written.tree !== commit.tree) {
      throw new Error(`The repository stored tree ${written.tree} where ${commit.tree} was planned`)
    }
    for (const id of trees.keys()) this.trees.markStored(id)
    for (const [id, bytes] of blobs) {
      this.newBlobs.delete(id)
      this.cacheBlob(id, bytes)
    }
    this.cacheCommit(written)
    return written.id
  }

  /**
   * The paths among `files` whose blob holds any of the terms, or passes `orElse`. It is quickest where most files are
   * as in `commit`.
   */
  async filesContaining(
    commit: Oid,
    files: ReadonlyMap<string, Entry>,
    terms: readonly string[],
    orElse?: (bytes: Buffer) => boolean,
  ): Promise<string[]> {
    if (terms.length === 0) return []
    const holdsTerm = termMatcher(terms)
    const matching = new Set<Oid>()
    await this.scan(commit, files, (bytes, id) => {
      if (!holdsTerm(bytes) && !orElse?.(bytes)) return
      matching.add(id)
      // A copy, since a slice would keep its whole chunk of the stream alive.
      if (!this.heldBlob(id)) this.cacheBlob(id, Buffer.from(bytes))
    })
    const paths: string[] = []
    for (const [path, { id }] of files) if (matching.has(id)) paths.push(path)
    return paths
  }

  /** Shows `visit` the blob of each file, without keeping any. It is quickest where most files are as in `commit`. */
  async scan(commit: Oid, files: ReadonlyMap<string, Entry>, visit: (bytes: Buffer, id: Oid) => void): Promise<void> {
    const unread = new Map<string, Entry>()
    for (const [path, entry] of files) {
      if (entry.mode === '160000') continue
      const bytes = this.heldBlob(entry.id)
      if (bytes) visit(bytes, entry.id)
      else unread.set(path, entry)
    }
    if (unread.size) await this.repository.scanBlobs(commit, unread, (id, bytes) => visit(bytes, id))
  }

  private heldBlob(id: Oid): Buffer | undefined {
    return this.cachedBlobs.get(id) ?? this.newBlobs.get(id)
  }

  private cacheBlob(id: Oid, bytes: Buffer): void {
    if (this.cachedBlobs.has(id)) return
    this.cachedBlobs.set(id, bytes)
    this.cachedBytes += bytes.length
    if (this.cachedBytes <= MAX_CACHED_BYTES) return
    for (const [oldest, { length }] of this.cachedBlobs) {
      if (this.cachedBytes <= MAX_CACHED_BYTES / 2) break
      this.cachedBlobs.delete(oldest)
      this.cachedBytes -= length
    }
  }

  private cacheCommit(commit: Commit): void {
    this.commits.set(commit.id, commit)
    this.trees.markStored(commit.tree)
  }
}
