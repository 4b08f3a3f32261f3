/** A git object id in hex. */
export type Oid = string

export type FileMode = '100644' | '100755' | '120000' | '160000'

/** What a path holds: a file, a symbolic link or a submodule. */
export interface Entry {
  mode: FileMode
  id: Oid
}

/** One path's change. A missing side means that the path does not exist there. */
export interface Edit {
  path: string
  before?: Entry | undefined
  after?: Entry | undefined
}

export interface Person {
  name: string
  email: string
  /** ISO 8601, with the offset. */
  date: string
}

export interface Commit {
  id: Oid
  tree: Oid
  parents: Oid[]
  message: string
  author: Person
  /** The host has verified its signature, which a replay would lose. A local repository does not say. */
  signed?: boolean | undefined
}

export interface NewCommit {
  tree: Oid
  parents: Oid[]
  message: string
  /** Only for replaying a person's commit: GitHub signs a commit only when it names no author. */
  author?: Person | undefined
}

export function sameEntry(a: Entry | undefined, b: Entry | undefined): boolean {
  return a?.id === b?.id && a?.mode === b?.mode
}

export function isRegularFile(entry: Entry | undefined): entry is Entry {
  return entry?.mode === '100644' || entry?.mode === '100755'
}

/** A file stays the same kind of thing when only its executable bit changes. */
export function kindOf({ mode }: Entry): FileMode {
  return mode === '100755' ? '100644' : mode
}

/** Keeps anything but an object id out of git's arguments and GraphQL queries. */
export function requireOid(id: Oid): Oid {
  if (!/^[0-9a-f]{40}(?:[0-9a-f]{24})?$/.test(id)) throw new Error(`${JSON.stringify(id)} is not an object id`)
  return id
}
