import { countChangedLines } from '../../git/lines.js'
import type { Change } from '../changes/change.js'
import { isGenerated } from '../groups/index.js'
import type { Moves } from '../moves/moves.js'

/** Lines to review, by path. A move counts only for what changed on the way, and a generated file for nothing. */
export async function countLinesToReview(change: Change, moves: Moves): Promise<Map<string, number>> {
  const lines = new Map<string, number>()
  for (const { path, before, after } of change.files.values()) {
    const old = change.files.get(moves.origins.get(path) ?? path)?.before
    const isFree = moves.files.has(path) || (await isGenerated(path, change.after, (after ?? before)?.text))
    lines.set(path, isFree ? 0 : countChangedLines(old?.text ?? '', after?.text ?? ''))
  }
  return lines
}
