import { append } from '../../../../collections.js'
import type { Replacement } from '../../../spans.js'
import { type Import } from '../../syntax/source.js'
import { endsLine, importStatements, itemText, lineEnd, lineStart, Style, type Importable } from '../style.js'

function removals(text: string, items: readonly Import[], removed: ReadonlySet<Import>): Replacement[] {
  const lastKept = items.findLastIndex((item) => !removed.has(item))
  const tail = { start: items[lastKept]?.span.end ?? 0, end: items.at(-1)?.span.end ?? 0, text: '' }
  const tailIsPlain =
    !text.slice(tail.start, lineEnd(text, tail.end)).includes('#') || !text.slice(tail.start, tail.end).includes('\n')
  const edits = tailIsPlain ? [tail] : []
  items.forEach((item, at) => {
    if (!removed.has(item) || (tailIsPlain && at > lastKept)) return
    const { start } = item.span
    const next = items[at + 1]?.span.start
    if (next !== undefined && !text.slice(start, next).includes('#') && at < lastKept) {
      edits.push({ start, end: next, text: '' })
      return
    }
    const end = item.span.end + (/^\s*,[ \t]*/.exec(text.slice(item.span.end, item.statement.end))?.[0].length ?? 0)
    const isAlone =
      text.slice(lineStart(text, start), start).trim() === '' &&
      endsLine(text, end) &&
      items[at - 1]?.line !== item.line
    const previousIsCut = edits.at(-1)?.end === start
    edits.push(
      isAlone && !previousIsCut
        ? { start: lineStart(text, start), end: text.indexOf('\n', end) + 1, text: '' }
        : { start, end, text: '' },
    )
  })
  return edits
}

/** Changes to a file's import statements. What stays keeps its layout and its comments. */
export class ImportEdits {
  private readonly removed = new Set<Import>()
  private readonly added = new Map<Import, Importable[]>()

  remove(item: Import): void {
    this.removed.add(item)
  }

  /** Imports something next to an existing item, so in the same scope and under the same conditions. */
  add(beside: Import, importable: Importable): void {
    append(this.added, beside, importable)
  }

  replacements(text: string, imports: readonly Import[]): Replacement[] {
    const statements = new Map<number, Import[]>()
    for (const item of imports) append(statements, item.statement.start, item)
    const style = new Style(text)
    return [...statements.values()].flatMap((items) => this.ofStatement(text, style, items as [Import]))
  }

  private ofStatement(text: string, style: Style, items: readonly [Import, ...Import[]]): Replacement[] {
    const [{ statement, specifierSpan, name }] = items
    const added = items.flatMap((item) => this.added.get(item) ?? [])
    const emptied = items.every((item) => this.removed.has(item))
    const keepsShape = (item: Import): boolean => {
      const [only, other] = this.added.get(item) ?? []
      return !other && only?.name !== undefined && only.specifier === added[0]?.specifier
    }
    if (emptied && name !== undefined && items.every(keepsShape)) {
      return [
        { ...specifierSpan, text: added[0]?.specifier ?? '' },
        ...items.map((item, at) => ({ ...item.span, text: itemText(added[at] ?? item) })),
      ]
    }

    const margin = text.slice(lineStart(text, statement.start), statement.start).replace('\ufeff', '')
    const ownsLine = margin.trim() === '' && endsLine(text, statement.end)
    const newLine = style.lineEnding + /^[ \t]*/.exec(margin)?.[0]
    const separator = ownsLine ? newLine : '; '
    const code = importStatements(added)
      .map((lines) => style.finish(lines).replaceAll(style.lineEnding, newLine))
      .join(separator)
    if (emptied && code) return [{ ...statement, text: code }]
    if (emptied && (margin !== '' || !ownsLine)) return [{ ...statement, text: 'pass' }]
    if (emptied)
      return [{ start: statement.start, end: text.indexOf('\n', statement.end) + 1 || text.length, text: '' }]
    const end = ownsLine ? lineEnd(text, statement.end) : statement.end
    return [...removals(text, items, this.removed), ...(code ? [{ start: end, end, text: separator + code }] : [])]
  }
}
