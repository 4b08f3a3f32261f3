import { isRegularFile } from '../../git/objects.js'
import { findRenames } from '../../git/renames.js'
import { baseNameOf, foldersAbove } from '../../languages/source-tree.js'
import type { Change, ChangedFile } from '../changes/change.js'
import { append, commonest, groupBy } from '../../collections.js'

/** The folders that differ between two paths once their common tail is dropped. */
export function folderShift(from: string, to: string): { from: string; to: string } {
  const [old, next] = [from.split('/').slice(0, -1), to.split('/').slice(0, -1)]
  while (old.length && old.at(-1) === next.at(-1)) {
    old.pop()
    next.pop()
  }
  return { from: old.join('/'), to: next.join('/') }
}

/** Pairs deleted files with added ones, each at most once. */
class Pairing {
  readonly moves = new Map<string, string>()
  readonly #taken = new Set<string>()
  readonly #files: Change['files']

  constructor(change: Change) {
    this.#files = change.files
  }

  isOpenSource(path: string): boolean {
    const file = this.#files.get(path)
    return file?.before !== undefined && !file.after && !this.moves.has(path)
  }

  isOpenTarget(path: string): boolean {
    const file = this.#files.get(path)
    return file?.after !== undefined && !file.before && !this.#taken.has(path)
  }

  pair(from: string, to: string): void {
    if (!this.isOpenSource(from) || !this.isOpenTarget(to)) return
    this.moves.set(from, to)
    this.#taken.add(to)
  }
}

/** Files that went the way of their neighbours: too changed for likeness to tell, or one of many alike. */
function followFolders(change: Change, pairing: Pairing): void {
  const shifts = groupBy(
    [...pairing.moves].map(([from, to]) => folderShift(from, to)).filter(({ from, to }) => from !== to),
    (shift) => shift.from,
  )
  const targets = new Map([...shifts].map(([from, list]) => [from, new Set(list.map((shift) => shift.to))]))
  for (const path of change.files.keys()) {
    if (!pairing.isOpenSource(path)) continue
    for (const folder of foldersAbove(path)) {
      const tail = folder ? path.slice(folder.length + 1) : path
      for (const target of targets.get(folder) ?? []) pairing.pair(path, target ? `${target}/${tail}` : tail)
    }
  }
}

/** A rewritten file that kept its name, and whose callers went over to it. */
function followCallers(change: Change, pairing: Pairing): void {
  const votes = new Map<string, string[]>()
  const targetsOf = (uses: { path?: string | undefined }[] = []): string[] => uses.flatMap((use) => use.path ?? [])
  for (const file of change.files.values()) {
    for (const from of new Set(targetsOf(file.before?.uses).filter((path) => pairing.isOpenSource(path)))) {
      const to = targetsOf(file.after?.uses).find(
        (path) => pairing.isOpenTarget(path) && baseNameOf(path) === baseNameOf(from),
      )
      if (to) append(votes, from, to)
    }
  }
  for (const [from, targets] of votes) pairing.pair(from, commonest(targets) ?? '')
}

/** From each moved file's old path to its new one. */
export async function findFileMoves(
  change: Change,
  declared: readonly { from: string; to: string }[],
): Promise<Map<string, string>> {
  const pairing = new Pairing(change)
  for (const { from, to } of declared) pairing.pair(from, to)

  const files = [...change.files.values()]
  const deleted = groupBy(
    files.filter((file) => !file.after),
    (file) => file.edit.before?.id,
  )
  const open = files.filter((file) => pairing.isOpenSource(file.path) || pairing.isOpenTarget(file.path))
  const renames = await findRenames(
    change.before.store,
    open.map((file) => file.edit),
  )
  const isTelling = (file: ChangedFile | undefined): boolean =>
    deleted.get(file?.edit.before?.id)?.length === 1 && file?.before?.text !== ''

  for (const { from, to } of renames) if (isTelling(change.files.get(from))) pairing.pair(from, to)
  followFolders(change, pairing)
  for (const { from, to } of renames) {
    const file = change.files.get(from)
    const isEmpty = isRegularFile(file?.edit.before) && file.before?.text === ''
    if (!isEmpty || baseNameOf(from) === baseNameOf(to)) pairing.pair(from, to)
  }
  followCallers(change, pairing)
  return pairing.moves
}
