import type { Commit, Entry, NewCommit, Oid } from './objects.js'
import type { ObjectFormat, Tree } from './tree.js'

export interface RefUpdate {
  /** The full name, starting with `refs/`. */
  name: string
  /** Missing where the ref must not exist yet. */
  expected: Oid | undefined
  /** Missing to delete the ref. */
  next: Oid | undefined
}

/** What a new commit's tree holds that the repository lacks. */
export interface NewObjects {
  blobs: ReadonlyMap<Oid, Buffer>
  trees: ReadonlyMap<Oid, Tree>
  /** Reads through the caller's cache, for a back end that writes a tree as its difference from the parent's. */
  cache: { readCommit(id: Oid): Promise<Commit>; readTree(id: Oid): Promise<Tree> }
}

/** Where objects and refs are stored. Read and write objects through an `ObjectStore`, which caches and batches. */
export interface Repository {
  readonly objectFormat: ObjectFormat
  /** Whether a file name that is not UTF-8 is beyond this back end. */
  readonly utf8NamesOnly: boolean

  readCommit(id: Oid): Promise<Commit>
  /** These trees, and any below them that came at no extra cost. `deep` says that those will be wanted too. */
  readTrees(ids: readonly Oid[], deep: boolean): Promise<Map<Oid, Tree>>
  readBlobs(ids: readonly Oid[]): Promise<Map<Oid, Buffer>>
  readBlobSizes(ids: readonly Oid[]): Promise<Map<Oid, number>>
  /** Shows each distinct blob of `files` to `visit` once, and keeps none. Most of the files are as in `commit`. */
  scanBlobs(commit: Oid, files: ReadonlyMap<string, Entry>, visit: (id: Oid, bytes: Buffer) => void): Promise<void>
  /** Returns the commit as it was stored. */
  writeCommit(commit: NewCommit, objects: NewObjects): Promise<Commit>

  mergeBase(a: Oid, b: Oid): Promise<Oid | undefined>
  /** The commits reachable from `to` and not from `from`, oldest first. */
  listCommits(from: Oid, to: Oid): Promise<Commit[]>

  /** The refs whose full name starts with the prefix, by full name. */
  readRefs(prefix: string): Promise<Map<string, Oid>>
  readRef(name: string): Promise<Oid | undefined>
  /** Compare-and-swap, all or nothing where the back end can. Throws `RefMoved` if a ref is not as expected. */
  updateRefs(updates: readonly RefUpdate[]): Promise<void>
  /** As `updateRefs`, but only ever in one step. False, with nothing moved, where that cannot be done. */
  updateRefsAtOnce?(updates: readonly RefUpdate[]): Promise<boolean>
}

/** Someone else changed a ref since it was read. Read it again and work from there. */
export class RefMoved extends Error {
  override readonly name = 'RefMoved'
  readonly ref: string

  constructor(ref: string) {
    super(`${ref} changed while splitbot was working`)
    this.ref = ref
  }
}
