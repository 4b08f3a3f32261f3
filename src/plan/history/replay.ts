import { append } from '../../collections.js'
import { mergeText } from '../../git/merge-text.js'
import { type Commit, type Entry, sameEntry } from '../../git/objects.js'
import { encodeText } from '../../git/text.js'
import type { Change, ChangeRequest } from '../changes/change.js'
import { isDocument } from '../changes/file-kinds.js'
import { isGenerated } from '../changes/generated.js'
import { changedLines } from '../changes/words.js'
import { MAX_PARSED_BYTES } from '../limits.js'

/** Beyond these a history is no guide. Each is checked before the reads that it bounds. */
const MAX_COMMITS = 100
const MAX_MERGES = 20
const MAX_SURPLUS_EDITS = 2000
const MAX_BYTES = 64 * 1024 * 1024

/** A file at one point of the history. Its text is missing where its lines are of no interest. */
export interface Version {
  entry: Entry | undefined
  text: string | undefined
}

export interface ReplayedFile {
  path: string
  isGenerated: boolean
  start: Version
  /** By the index of the commit that gives it. The last is the merged tree's. */
  versions: Map<number, Version>
  /** For the trimmed lines of commits that could not be replayed one by one, the commit that wrote each. */
  gapWriters: ReadonlyMap<string, number>
}

/** The author's commits as if rebased onto the base's tip. */
export interface Replay {
  commits: Commit[]
  files: ReplayedFile[]
  /** Commits whose changes to some file can only be replayed together. */
  entangled: number[][]
}

interface Touch {
  commit: number
  before?: Entry | undefined
  after?: Entry | undefined
}

const CONFLICT = Symbol('conflict')

export function textOf({ before }: Change, path: string, entry: Entry | undefined): Promise<string | undefined> {
  return before.with([{ path, after: entry }]).read(path)
}

/** The commits that are not merges, oldest first. None where there are too many to be a guide. */
export async function listCommits({ store, base, head }: ChangeRequest): Promise<Commit[]> {
  const all = await store.repository.listCommits(base, head)
  const commits = all.filter(({ parents }) => parents.length < 2)
  return commits.length > MAX_COMMITS || all.length - commits.length > MAX_MERGES ? [] : commits
}

/** All commits are compared at once, so that their trees, and then their blobs, are read in batches. */
async function readTouches(change: Change, commits: readonly Commit[]): Promise<Map<string, Touch[]> | undefined> {
  const { store } = change.before
  const trees = new Map(commits.map(({ id, tree }) => [id, tree]))
  const parentTrees = await Promise.all(
    commits.map(async ({ parents: [id] }) =>
      id ? (trees.get(id) ?? (await store.readCommit(id)).tree) : store.emptyTree,
    ),
  )
  const diffs = await Promise.all(commits.map(({ tree }, index) => store.diff(parentTrees[index] ?? tree, tree)))
  const edits = diffs.flat()
  if (edits.length > 2 * change.files.size + MAX_SURPLUS_EDITS) return undefined
  const versions = edits.flatMap(({ path, before, after }) =>
    [before, after].flatMap((entry) => (entry && entry.mode !== '160000' ? { path, entry } : [])),
  )
  const sizes = await Promise.all([...new Set(versions.map(({ entry }) => entry.id))].map((id) => store.blobSize(id)))
  if (sizes.reduce((sum, size) => sum + Math.min(size, MAX_PARSED_BYTES), 0) > MAX_BYTES) return undefined
  await Promise.all(versions.map(({ path, entry }) => textOf(change, path, entry)))

  const touches = new Map<string, Touch[]>()
  for (const [commit, diff] of diffs.entries()) for (const edit of diff) append(touches, edit.path, { ...edit, commit })
  return touches
}

/** Makes the change from one version to another to a third. */
async function apply(
  change: Change,
  path: string,
  [from, to]: readonly (Entry | undefined)[],
  onto: Entry | undefined,
): Promise<Entry | undefined | typeof CONFLICT> {
  if (sameEntry(from, onto) || sameEntry(to, onto)) return to
  const [ancestor, ours, theirs] = await Promise.all([from, onto, to].map((entry) => textOf(change, path, entry)))
  if (!to || !onto || ancestor === undefined || ours === undefined || theirs === undefined) return CONFLICT
  const text = mergeText(ancestor, ours, theirs)
  if (text === undefined) return CONFLICT
  return { mode: from?.mode === to.mode ? onto.mode : to.mode, id: change.before.store.addBlob(encodeText(text)) }
}

/** `first`, and what each change in turn makes of it, up to the first conflict. */
async function applyAll(
  change: Change,
  path: string,
  first: Entry | undefined,
  changes: readonly (Entry | undefined)[][],
): Promise<(Entry | undefined)[]> {
  const entries = [first]
  for (const pair of changes) {
    const next = await apply(change, path, pair, entries.at(-1))
    if (next === CONFLICT) break
    entries.push(next)
  }
  return entries
}

/**
 * A file's entry before its first commit and after each. Where a merge from the base resolved a conflict, replaying
 * forwards stops short. So the later versions are found by undoing commits from the end, and the commits that neither
 * way reaches are the `gap`, whose change is all in its last.
 */
async function replayFile(
  change: Change,
  path: string,
  touches: readonly Touch[],
  hasLanded: boolean,
): Promise<{ entries: (Entry | undefined)[]; gap: Touch[] }> {
  const [start, end] = [change.before.entry(path), change.after.entry(path)]
  const pairs = touches.map(({ before, after }) => [before, after])
  const forwards = await applyAll(change, path, start, pairs)
  if (forwards.length > touches.length && sameEntry(forwards.at(-1), end)) return { entries: forwards, gap: [] }

  const undone = await applyAll(change, path, end, pairs.map((pair) => pair.toReversed()).reverse())
  // A rebase has dropped the commits that landed, so the history starts after them.
  if (hasLanded && undone.length > touches.length) return { entries: undone.reverse(), gap: [] }
  const head = forwards.slice(0, touches.length)
  const tail = undone.slice(0, touches.length + 1 - head.length).reverse()
  const unreached = touches.length + 1 - head.length - tail.length
  return {
    entries: [...head, ...Array.from({ length: unreached }, () => head.at(-1)), ...tail],
    gap: touches.slice(head.length - 1, head.length + unreached),
  }
}

async function writersIn(change: Change, path: string, touches: readonly Touch[]): Promise<Map<string, number>> {
  const writers = new Map<string, number>()
  for (const { commit, before, after } of touches.toReversed()) {
    const { added } = changedLines(await textOf(change, path, before), await textOf(change, path, after))
    for (const line of added.split('\n')) writers.set(line.trim(), commit)
  }
  return writers
}

/** Missing where the history is too large, or does not explain the change.
 * `landed` has the paths that parts have changed on the base, each with the first commit that such a part followed. */
export async function replay(
  change: Change,
  commits: Commit[],
  landed: ReadonlyMap<string, number | undefined>,
): Promise<Replay | undefined> {
  const touches = await readTouches(change, commits)
  if (!touches) return undefined
  for (const path of [...change.files.keys(), ...landed.keys()]) {
    if (touches.has(path)) continue
    if (!landed.has(path)) return undefined
    touches.set(path, [])
  }
  const entangled: number[][] = []
  const files = await Promise.all(
    Array.from(touches, async ([path, own]): Promise<ReplayedFile> => {
      const { entries, gap } = await replayFile(change, path, own, landed.has(path))
      const isMade = await isGenerated(path, change.after, await change.after.read(path))
      if (!isMade && !isDocument(path)) entangled.push(gap.map(({ commit }) => commit))
      const read = async (entry: Entry | undefined): Promise<Version> => ({
        entry,
        text: isMade ? undefined : await textOf(change, path, entry),
      })
      const [start, ...later] = (await Promise.all(entries.map(read))) as [Version, ...Version[]]
      const versions = new Map(own.map(({ commit }, index) => [commit, later[index] ?? start]))
      const file = { path, isGenerated: isMade, start, versions, gapWriters: await writersIn(change, path, gap) }
      // What a rebase took out of a commit, because a part of it had landed, is still that commit's.
      const writer = landed.get(path)
      if (writer === undefined || writer > (own[0]?.commit ?? writer)) return file
      return {
        ...file,
        start: await read(change.before.entry(path)),
        versions: new Map([[writer, start], ...versions]),
      }
    }),
  )
  return { commits, files: files.sort((a, b) => (a.path < b.path ? -1 : 1)), entangled }
}
