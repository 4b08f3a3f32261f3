import { indexBy } from '../../../collections.js'
import { lineStart, replaceSpans, type Replacement } from '../../spans.js'
import { fieldOf, type ParsedText, type Syntax } from '../../kit/syntax-tree.js'
import type { Parse } from '../../kit/tree-sitter.js'

/** The things that gofmt lines up with those on the next line, from left to right. */
const COLUMNS = ['body', 'value', 'tag', 'comment'] as const

interface Stop {
  column: (typeof COLUMNS)[number]
  offset: number
}

function stopOf(text: string, node: Syntax, parent: Syntax): Stop | undefined {
  const at = (column: Stop['column'], child: Syntax | undefined): Stop | undefined =>
    child && { column, offset: child.start }
  switch (node.type) {
    case 'field_declaration':
      return at('tag', fieldOf(node, 'tag'))
    case 'function_declaration':
    case 'method_declaration':
      return text.slice(node.start, node.end).includes('\n') ? undefined : at('body', fieldOf(node, 'body'))
    case 'keyed_element':
      return text[node.start - 1] === '\t' ? at('value', fieldOf(node, 'value')) : undefined
    case 'const_spec':
    case 'var_spec': {
      const value = fieldOf(node, 'value')
      return value && parent.end !== node.end
        ? { column: 'value', offset: text.lastIndexOf('=', value.start) }
        : undefined
    }
    default:
      return undefined
  }
}

function stopsOf(text: string, { root, comments }: ParsedText): Stop[] {
  const stops = comments.map(({ start }): Stop => ({ column: 'comment', offset: start }))
  const pending = [root]
  for (const parent of pending) {
    for (const node of parent.children) {
      const stop = stopOf(text, node, parent)
      if (stop) stops.push(stop)
      pending.push(node)
    }
  }
  return stops.sort((a, b) => a.offset - b.offset)
}

/** A stop's line up to the padding before it, and the column at which the stop stands. */
function measure(text: string, offset: number): { indent: number; width: number; padding: number } {
  const lead = text.slice(lineStart(text, offset), offset)
  const cell = lead.trimEnd()
  return { indent: lead.search(/[^\t]/), width: Array.from(cell).length, padding: lead.length - cell.length }
}

/** Runs of stops, by their index, that stand one below the other. Comment lines between them do not end a run. */
function alignedRuns(text: string, stops: readonly Stop[]): Map<string, number[][]> {
  const runs = new Map<string, number[][]>()
  const padded = [...stops.entries()].filter(([, { offset }]) => text[offset - 1] === ' ')
  for (const [column, entries] of indexBy(padded, ([, stop]) => [stop.column])) {
    const found: number[][] = []
    let previous: { offset: number; position: string } | undefined
    for (const [index, { offset }] of entries) {
      const { indent, width, padding } = measure(text, offset)
      const position = `${indent} ${width + padding}`
      const between = previous ? text.slice(previous.offset, offset).split('\n').slice(1) : []
      const follows = between.length > 0 && between.slice(0, -1).every((line) => /^\s*\/\//.test(line))
      if (follows && position === previous?.position) found.at(-1)?.push(index)
      else found.push([index])
      previous = { offset, position }
    }
    runs.set(column, found)
  }
  return runs
}

/** Applies edits that change only names, then mends the columns that gofmt had aligned. */
export function replaceAligned(parse: Parse, text: string, edits: readonly Replacement[]): string {
  const oldStops = stopsOf(text, parse(text).unpack())
  const runs = alignedRuns(text, oldStops)
  let result = replaceSpans(text, edits)
  let stops = stopsOf(result, parse(result).unpack())
  if (stops.length !== oldStops.length) return result
  for (const column of COLUMNS) {
    const paddings = (runs.get(column) ?? []).flatMap((run) => {
      const cells = run.map((index) => {
        const offset = stops[index]?.offset ?? 0
        const now = measure(result, offset)
        return { offset, ...now, changed: now.width !== measure(text, oldStops[index]?.offset ?? 0).width }
      })
      if (cells.length < 2 || !cells.some(({ changed }) => changed)) return []
      const widest = cells.reduce((most, { width }) => Math.max(most, width), 0)
      return cells.map(({ offset, width, padding }) => ({
        start: offset - padding,
        end: offset,
        text: ' '.repeat(widest - width + 1),
      }))
    })
    if (paddings.length === 0) continue
    result = replaceSpans(result, paddings)
    stops = stopsOf(result, parse(result).unpack())
  }
  return result
}
