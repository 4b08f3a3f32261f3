import { structuredPatch } from 'diff/lib/patch/create.js'
import { keyOf, spell } from '../changes/places.js'
import { definedAt } from '../moves/definitions.js'
import { followsFile } from '../moves/moves.js'
import type { Draft } from '../draft.js'
import type { Place } from '../../languages/language.js'
import type { MovedCode } from '../plan.js'

/** A move, with the place that the code arrives in. */
export interface ListedMove extends MovedCode {
  destination: Place
}

const MAX_EDIT_LENGTH = 300

function differenceOf(before: string | undefined, after: string | undefined): string | undefined {
  if (before === undefined || after === undefined) return '(not text, or too large to show)'
  if (before === after) return undefined
  const ended = (text: string): string => (text.endsWith('\n') ? text : `${text}\n`)
  const patch = structuredPatch('', '', ended(before), ended(after), '', '', {
    context: 1,
    maxEditLength: MAX_EDIT_LENGTH,
  })
  if (!patch) return '(largely rewritten)'
  const hunks = patch.hunks.map(({ oldStart, oldLines, newStart, newLines, lines }) =>
    [`@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`, ...lines].join('\n'),
  )
  return hunks.join('\n')
}

/** Each moved file, and each definition that moved otherwise than with its file. */
export async function listMoves({ original: { change, moves }, bridges }: Draft): Promise<ListedMove[]> {
  const listed: ListedMove[] = []
  for (const [from, to] of moves.files) {
    const [old, next] = [change.files.get(from), change.files.get(to)]
    const isSame = old?.edit.before?.id === next?.edit.after?.id
    listed.push({
      from,
      to,
      destination: { path: to },
      difference: isSame ? undefined : differenceOf(old?.before?.text, next?.after?.text),
    })
  }
  const stubbed = new Set(
    bridges.stubs.flatMap(({ path, forwards }) => forwards.map(({ name }) => keyOf({ path, name }))),
  )
  for (const move of moves.names.values()) {
    if (followsFile(moves, move)) continue
    const [old, next] = await Promise.all([definedAt(change.before, move.from), definedAt(change.after, move.to)])
    const isAlias = old?.definition.kind === 'alias'
    const isPrivateRename =
      !old?.definition.exported && (moves.files.get(move.from.path) ?? move.from.path) === move.to.path
    if ((isAlias || isPrivateRename) && !stubbed.has(keyOf(move.from))) continue
    const difference = isAlias || !old || !next ? undefined : differenceOf(old.source, next.source)
    listed.push({ from: spell(move.from), to: spell(move.to), destination: move.to, difference })
  }
  return listed.sort((a, b) => (a.from < b.from ? -1 : 1))
}
