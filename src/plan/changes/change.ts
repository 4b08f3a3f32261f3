import { mapInWindows } from '../../collections.js'
import { mergeTrees } from '../../git/merge.js'
import { type Edit, type Oid } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { languageOf } from '../../languages/index.js'
import type { Language, Outline, Use } from '../../languages/language.js'
import { Refusal } from '../../refusal.js'
import { MAX_CHANGED_FILES } from '../limits.js'
import { treeOfChosenCommits } from './chosen-commits.js'
import { outlineOf, usesOf } from './readings.js'
import { Snapshot } from './snapshot.js'

export const SIDES = ['before', 'after'] as const
export type Side = (typeof SIDES)[number]
export const OTHER_SIDE = { before: 'after', after: 'before' } as const

/** One version of a file. */
export interface Version {
  /** Missing for a binary, a submodule or a file too large to parse. */
  text: string | undefined
  /** Only for source in an analysed language. */
  outline: Outline | undefined
  uses: Use[]
}

/** An empty file, such as one that a scaffold left, is as good as none. */
export function isBlank(version: Version | undefined): boolean {
  return !version || version.text?.trim() === ''
}

export interface ChangedFile {
  path: string
  edit: Edit
  /** It conflicts with the base, so `edit` is the original's own and only serves to place the file. */
  conflict: boolean
  language: Language | undefined
  isTest: boolean
  before: Version | undefined
  after: Version | undefined
}

/** What merging the original would do to the base. */
export interface Change {
  mergeBase: Oid
  baseTree: Oid
  mergedTree: Oid
  before: Snapshot
  after: Snapshot
  files: ReadonlyMap<string, ChangedFile>
}

export interface ChangeRequest {
  store: ObjectStore
  base: Oid
  head: Oid
  /** Found from the history unless given. */
  mergeBase?: Oid | undefined
  /** The change, where it has been read already, or is only one step of the whole. */
  change?: Change | undefined
}

async function readVersion(tree: Snapshot, path: string): Promise<Version | undefined> {
  if (!tree.entry(path)) return undefined
  const [text, outline] = await Promise.all([tree.readContent(path), outlineOf(tree, path)])
  return { text, outline, uses: outline ? await usesOf(tree, path) : [] }
}

export async function readChangedFile(
  trees: Record<Side, Snapshot>,
  edit: Edit,
  conflict: boolean,
): Promise<ChangedFile> {
  const { path } = edit
  const language = languageOf(path)
  const [before, after] = await Promise.all([readVersion(trees.before, path), readVersion(trees.after, path)])
  return { path, edit, conflict, language, isTest: language?.isTest(path) ?? false, before, after }
}

export async function readChange(request: ChangeRequest, commits: readonly string[]): Promise<Change> {
  if (request.change) return request.change
  const { store, base, head } = request
  const mergeBase = request.mergeBase ?? (await store.repository.mergeBase(base, head))
  if (!mergeBase) {
    throw new Refusal('The head and the base have no history in common.', 'Choose the base that the work started from.')
  }
  const ancestor = await store.readCommit(mergeBase)
  const baseTree = (await store.readCommit(base)).tree
  const headTree = commits.length
    ? await treeOfChosenCommits(store, ancestor, head, commits)
    : (await store.readCommit(head)).tree

  const merged = await mergeTrees(store, { ancestor: ancestor.tree, ours: baseTree, theirs: headTree })
  const clean = await store.diff(baseTree, merged.tree)
  refuseSize(clean.length + merged.conflicts.length)
  const conflicting = await Promise.all(
    merged.conflicts.map(async (path): Promise<Edit> => {
      return { path, before: await store.entryAt(ancestor.tree, path), after: await store.entryAt(headTree, path) }
    }),
  )

  const tip = await Snapshot.of(store, baseTree)
  const before = tip.with(conflicting.map((edit) => ({ path: edit.path, after: edit.before })))
  const after = tip.with([...clean, ...conflicting])
  const conflicts = new Set(merged.conflicts)
  const edits = [...clean, ...conflicting].sort((a, b) => (a.path < b.path ? -1 : 1))
  await Promise.all([before, after].flatMap((tree) => edits.map(({ path }) => tree.readContent(path))))
  const files = await mapInWindows(edits, (edit) => readChangedFile({ before, after }, edit, conflicts.has(edit.path)))
  const byPath = new Map(files.map((file) => [file.path, file]))
  return { mergeBase, baseTree, mergedTree: merged.tree, before, after, files: byPath }
}

/** A stretch of a change: `edits`, made once the `earlier` ones have been. */
export async function changeBetween(whole: Change, earlier: readonly Edit[], edits: readonly Edit[]): Promise<Change> {
  const { store } = whole.before
  const isConflict = ({ path }: Edit): boolean => whole.files.get(path)?.conflict ?? false
  const clean = (some: readonly Edit[]): Edit[] => some.filter((edit) => !isConflict(edit))
  const before = whole.before.with(earlier)
  const after = before.with(edits)
  const baseTree = await store.editTree(whole.baseTree, clean(earlier))
  const mergedTree = await store.editTree(baseTree, clean(edits))
  const files = await mapInWindows(edits, (edit) => readChangedFile({ before, after }, edit, isConflict(edit)))
  return { ...whole, baseTree, mergedTree, before, after, files: new Map(files.map((file) => [file.path, file])) }
}

function refuseSize(files: number): void {
  if (files === 0) {
    throw new Refusal(
      'There is nothing to split: merging the head would change no file on the base.',
      'Commit the work first, or check that the base is the right branch.',
    )
  }
  if (files > MAX_CHANGED_FILES) {
    throw new Refusal(
      `The change touches ${files} files, and the limit is ${MAX_CHANGED_FILES}.`,
      'Land generated or vendored files separately, or take fewer commits with "commits".',
    )
  }
}
