import type { Config } from '../../config/config.js'
import type { Commit } from '../../git/objects.js'
import { fixupTargetOf, intentOf, isRevert } from './messages.js'
import { changesCode, countOf, gistOf, sizeOfHunks } from './patches.js'
import { BASE, type Hunk, type Line } from './weave.js'

/** The share of a commit that must rework the branch's own lines for it to be a repair, by what its subject says. */
const REPAIR_SHARE = { repair: 0.5, deliberate: 0.75 }
/** A vague commit that changes no more code than this is a repair, whatever lines it changes. */
const MOST_VAGUE_LINES = 40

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
      : neighbours.every(isOwn) || added.every(({ text }) => gone.some((line) => line.text === text)),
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
export function isRepair(commit: Commit, all: readonly Hunk[], { history, maxLines }: Config): boolean {
  if (fixupTargetOf(commit) !== undefined) return true
  const code = all.filter(changesCode)
  // Tests follow the code, so they count only where there is none.
  const hunks = code.length ? code : all
  const isWritten = ({ from }: Line): boolean => from > BASE
  switch (intentOf(commit)) {
    case 'vague':
      return sizeOfHunks(code) <= MOST_VAGUE_LINES || shareAmid(hunks, isWritten) >= REPAIR_SHARE.repair
    case 'unfinished':
      return shareRewritten(hunks) >= REPAIR_SHARE.repair
    case 'repair':
      return shareAmid(hunks, isRevert(commit) ? isWritten : ({ isNew }) => isNew) >= REPAIR_SHARE.repair
    case 'deliberate':
      return (
        history !== 'keep' && countOf(all, 'added') <= maxLines / 4 && shareRewritten(hunks) >= REPAIR_SHARE.deliberate
      )
  }
}
