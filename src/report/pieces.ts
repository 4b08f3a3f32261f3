import { groupBy } from '../collections.js'
import type { ListedPiece, PlannedPart } from '../plan/index.js'
import { series } from '../series.js'
import { painter } from './paint.js'
import { count, printable, shortId } from './words.js'

/** A longer list has a line for each file. */
const MOST_PIECES = 400
const MOST_NEEDS = 4
const WIDEST_ID = 56

const shortened = (id: string, path: string): string => (id.startsWith(`${path}#`) ? id.slice(path.length) : id)

/** The pieces of each part. `explain` lists all of a long list, and gives the reason for each need. */
export function terminalPieces(
  parts: readonly PlannedPart[],
  pieces: readonly ListedPiece[],
  { colour, explain = false }: { colour: boolean; explain?: boolean | undefined },
): string {
  const paint = painter(colour)
  const isByFile = pieces.length > MOST_PIECES && !explain
  const hasCommits = new Set(pieces.flatMap(({ commits }) => commits)).size > 1
  const linesIn = (some: readonly ListedPiece[]): number => some.reduce((sum, { lines }) => sum + lines, 0)
  const linesFor = (label: string, own: readonly ListedPiece[], width: number): string[] => {
    const [{ path, action, isPort }] = own as [ListedPiece]
    const ids = new Set(own.map(({ id }) => id))
    const needs = own.flatMap((piece) => piece.needs).filter(({ id }) => !ids.has(id))
    const binding = needs.filter(({ strength }) => strength !== 'possible').map(({ id }) => shortened(id, path))
    const columns = [
      printable(label).padEnd(width),
      (own.length > 1 ? count(own.length, 'piece') : isPort ? 'port' : action).padEnd(isByFile ? 10 : 6),
      String(linesIn(own)).padStart(4),
      hasCommits && series([...new Set(own.flatMap(({ commits }) => commits))].map(shortId), MOST_NEEDS),
      binding.length > 0 && !explain && `needs ${printable(series([...new Set(binding)], isByFile ? 2 : MOST_NEEDS))}`,
    ]
    const reasons = explain ? needs.map(({ id, strength, why }) => `      needs ${id} (${strength}): ${why}`) : []
    return [`  ${columns.filter(Boolean).join('  ')}`, ...reasons.map(printable)]
  }
  /** Several pieces of a file stand under its path. */
  const rowsOf = ([path, own]: [string, ListedPiece[]]): [label: string, ListedPiece[]][] => {
    if (own.length === 1 || isByFile) return [[own.length > 1 ? path : (own[0]?.id ?? path), own]]
    return [[path, []], ...own.map((piece): [string, ListedPiece[]] => [`  ${shortened(piece.id, path)}`, [piece]])]
  }

  const byPart = groupBy(pieces, ({ part }) => part)
  const sections = [...parts, undefined].flatMap((part) => {
    const own = byPart.get(part?.name) ?? []
    if (!own.length) return []
    const rows = [...groupBy(own, ({ path }) => path)].flatMap(rowsOf)
    const width = rows.reduce((most, [{ length }]) => (length > WIDEST_ID ? most : Math.max(most, length)), 0)
    const heading = part ? `${paint('bold', printable(part.name))}: ${printable(part.title)}` : 'In no part'
    return [
      `${heading} ${paint('dim', `(${count(own.length, 'piece')}, ${count(linesIn(own), 'line')})`)}`,
      ...rows.flatMap(([label, some]) => (some.length ? linesFor(label, some, width) : `  ${printable(label)}`)),
    ].join('\n')
  })
  const hint = isByFile
    ? `${count(pieces.length, 'piece')}, listed by file. --part <name> lists those of one part, and --explain all.`
    : 'An id is path#name. Give ids, files or folders as arguments for their diffs. --explain says why a piece needs another.'
  return [...sections, paint('dim', hint)].join('\n\n')
}
