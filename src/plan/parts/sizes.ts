import { groupBy } from '../../collections.js'
import { sameEntry } from '../../git/objects.js'
import type { State } from '../checks/states.js'
import type { Draft } from '../draft.js'
import { piecesOf } from '../partition/partition.js'
import { countLines } from '../pieces/lines.js'
import { linesOf } from '../pieces/piece.js'
import { linesOfFile } from '../pieces/pieces.js'

/** The lines to review in a part. Those of a divided file, and of a stub, are counted on the text that it really has. */
export async function linesToReview({ change, pieces, bridges }: Draft, { slot, own }: State): Promise<number> {
  const piecesIn = groupBy(piecesOf(slot), ({ file }) => file.path)
  const counts = await Promise.all(
    own.map(async ({ path, before, after }) => {
      if (!pieces.divided.has(path) && !bridges.edits.has(path)) return linesOf(piecesIn.get(path) ?? [])
      const isStub = bridges.stubs.some((stub) => stub.whole && stub.path === path)
      const [old, next] = await Promise.all(
        [before, after].map((entry) => change.before.with([{ path, after: entry }]).read(path)),
      )
      return countLines(isStub && after ? '' : (old ?? ''), next ?? '')
    }),
  )
  return counts.reduce((sum, count) => sum + count, 0)
}

/** Only the files that a stub or a landed part has altered are counted again. */
export async function linesOfOriginal({ original, change, pieces }: Draft): Promise<number> {
  const counts = await Promise.all(
    [...original.change.files.values()].map(async (file) => {
      const { before, after } = change.files.get(file.path)?.edit ?? {}
      const isAsCut = sameEntry(before, file.edit.before) && sameEntry(after, file.edit.after)
      return isAsCut ? linesOf(pieces.in(file.path)) : linesOfFile(original, file, false)
    }),
  )
  return Math.round(counts.reduce((sum, count) => sum + count, 0))
}
