import type { Commit } from '../../git/objects.js'
import { fixupTargetOf, intentOf, isAboutTests, isRefactoring, isRevert } from './messages.js'
import { changesCode, countOf, gistOf, sizeOfHunks } from './patches.js'
import type { Past } from './targets.js'
import { BASE, type Hunk, type Line } from './weave.js'

/** The share of a commit that must rework the branch's own lines for it to be a repair, by what its subject says. */
const REPAIR_SHARE = { repair: 0.5, deliberate: 0.75 }
const MOST_SMALL_LINES = 40
/** A commit is far larger than another where it has this many times the lines. */
const DWARFING = 8

/** A line that moves or alters code of the base is not the branch's own, so changing it again is no repair. */
export function markInherited(hunks: readonly Hunk[]): void {
  const inherited = new Set(
    hunks.flatMap(({ removed }) => removed.flatMap((line) => (line.isNew ? [] : (gistOf(line) ?? [])))),
  )
  for (const { removed, added } of hunks) {
    const altered = removed.filter(({ isNew }) => !isNew).length
    const moved = added.filter((line) => inherited.has(gistOf(line) ?? ''))
    for (const line of (altered + moved.length) * 3 >= added.length ? added : moved) line.isNew = false
  }
}

/** The share of the lines that are in hunks amid the branch's own lines, or that put back what it removed. */
function shareAmid(hunks: readonly Hunk[], isOwn: (line: Line) => boolean): number {
  const amid = hunks.filter(({ removed, added, neighbours, gone }) =>
    removed.length
      ? removed.filter(isOwn).length * 2 >= removed.length
      : (neighbours.length > 0 && neighbours.every(isOwn)) ||
        added.every(({ text }) => gone.some((line) => line.text === text)),
  )
  return sizeOfHunks(amid) / sizeOfHunks(hunks)
}

/** The share of the lines that replace the branch's own. What only extends them does not count. */
function shareRewritten(hunks: readonly Hunk[]): number {
  const rewritten = hunks.map(({ removed, added }) => {
    const own = removed.filter(({ isNew }) => isNew).length
    return own && own + Math.min(added.length, 2 * own + 2)
  })
  return rewritten.reduce((sum, lines) => sum + lines, 0) / sizeOfHunks(hunks)
}

/** Whether a commit repairs earlier ones. The less its subject says, the less its lines need to show. */
export function isRepair(commit: Commit, all: readonly Hunk[], past: Past): boolean {
  if (fixupTargetOf(commit) !== undefined) return true
  const { history, maxLines } = past.config
  const code = all.filter(changesCode)
  // Tests follow the code, so they count only where there is none.
  const hunks = code.length ? code : all
  const sizes = past.hunks.map(sizeOfHunks)
  const isWritten = ({ from }: Line): boolean => from > BASE
  // A small change to what a far larger commit wrote finishes that, unless it would hide in a refactoring.
  const isTouchedUp = ({ from, isNew }: Line): boolean =>
    (sizes[from] ?? 0) >= DWARFING * sizeOfHunks(all) && (isNew || !isRefactoring(past.commits[from] ?? commit))
  const isFinding = code.length > 0 && sizeOfHunks(code) <= MOST_SMALL_LINES && isAboutTests(commit)
  if (isFinding && history !== 'keep' && shareAmid(code, isWritten) >= REPAIR_SHARE.repair) return true
  switch (intentOf(commit)) {
    case 'vague':
      return sizeOfHunks(code) <= MOST_SMALL_LINES || shareAmid(hunks, isWritten) >= REPAIR_SHARE.repair
    case 'unfinished':
      return shareRewritten(hunks) >= REPAIR_SHARE.repair
    case 'repair':
      return (
        shareAmid(hunks, isRevert(commit) ? isWritten : (line) => line.isNew || isTouchedUp(line)) >=
        REPAIR_SHARE.repair
      )
    case 'deliberate':
      if (history === 'keep' || countOf(all, 'added') > maxLines / 4) return false
      return (
        shareRewritten(hunks) >= REPAIR_SHARE.deliberate ||
        (sizeOfHunks(hunks) <= MOST_SMALL_LINES && shareAmid(hunks, isTouchedUp) >= REPAIR_SHARE.repair)
      )
  }
}
