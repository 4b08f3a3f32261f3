import { append, groupBy } from '../../collections.js'
import {
  indentationAt,
  lineEnd,
  lineEndingOf,
  lineStart,
  withLineEndsOf,
  type Replacement,
  type Span,
} from '../spans.js'

/** One name or module in an import statement's comma-separated list. */
export interface ListedImport {
  span: Span
  statement: Span
}

/** How a language writes import statements. `Added` describes something to import. */
export interface ImportSyntax<Item, Added> {
  /** What opens a comment that runs to the end of its line. */
  comment: string
  /** What stands between two statements on one line. */
  separator: string
  /** What takes the place of a removed statement inside a block or a line, where those cannot be left empty. */
  filler?: string
  /** The statements that import these things, with no indentation of their own. */
  write(added: readonly Added[]): string[]
  /** Where each item of a statement is replaced: the edits that keep its layout, if that can be done. */
  respell?(replaced: ReadonlyMap<Item, readonly Added[]>): Replacement[] | undefined
}

/** Puts several statements in the place of one, each on a line of its own with the same indentation. */
export function replaceStatement(text: string, { start, end }: Span, statements: readonly string[]): Replacement {
  return { start, end, text: withLineEndsOf(text, statements.join(`\n${indentationAt(text, start)}`)) }
}

/** Whether nothing but a comment follows the offset on its line. */
export function isLastOnLine(text: string, offset: number, comment: string): boolean {
  const rest = text.slice(offset, lineEnd(text, offset)).trimStart()
  return rest === '' || rest.startsWith(comment)
}

/** Cuts some of a statement's items out of its list, with their commas. */
function removals(
  text: string,
  items: readonly ListedImport[],
  removed: ReadonlySet<ListedImport>,
  comment: string,
): Replacement[] {
  const lastKept = items.findLastIndex((item) => !removed.has(item))
  const tail = { start: items[lastKept]?.span.end ?? 0, end: items.at(-1)?.span.end ?? 0, text: '' }
  const tailIsPlain =
    !text.slice(tail.start, lineEnd(text, tail.end)).includes(comment) ||
    !text.slice(tail.start, tail.end).includes('\n')
  const edits = tailIsPlain ? [tail] : []
  items.forEach((item, at) => {
    if (!removed.has(item) || (tailIsPlain && at > lastKept)) return
    const { start } = item.span
    const next = items[at + 1]?.span.start
    if (next !== undefined && !text.slice(start, next).includes(comment) && at < lastKept) {
      edits.push({ start, end: next, text: '' })
      return
    }
    const end = item.span.end + (/^\s*,[ \t]*/.exec(text.slice(item.span.end, item.statement.end))?.[0].length ?? 0)
    const isAlone = text.slice(lineStart(text, start), start).trim() === '' && isLastOnLine(text, end, comment)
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
export class ImportEdits<Item extends ListedImport, Added> {
  readonly #text: string
  readonly #syntax: ImportSyntax<Item, Added>
  readonly #removed = new Set<Item>()
  readonly #added = new Map<Item, Added[]>()

  constructor(text: string, syntax: ImportSyntax<Item, Added>) {
    this.#text = text
    this.#syntax = syntax
  }

  remove(item: Item): void {
    this.#removed.add(item)
  }

  /** Imports something next to an existing item, so in the same scope and under the same conditions. */
  add(beside: Item, added: Added): void {
    append(this.#added, beside, added)
  }

  /** `imports` are all of the file's items, in the order of the text. */
  replacements(imports: readonly Item[]): Replacement[] {
    const statements = groupBy(imports, ({ statement }) => statement.start)
    return [...statements.values()].flatMap((items) => this.#ofStatement(items as [Item]))
  }

  #ofStatement(items: readonly [Item, ...Item[]]): Replacement[] {
    const [text, syntax, { statement }] = [this.#text, this.#syntax, items[0]]
    const added = new Map(items.map((item) => [item, this.#added.get(item) ?? []]))
    const emptied = items.every((item) => this.#removed.has(item))
    const respelt = emptied ? syntax.respell?.(added) : undefined
    if (respelt) return respelt

    const margin = text.slice(lineStart(text, statement.start), statement.start).replace('\ufeff', '')
    const ownsLine = margin.trim() === '' && isLastOnLine(text, statement.end, syntax.comment)
    const newLine = lineEndingOf(text) + indentationAt(text, statement.start)
    const separator = ownsLine ? newLine : syntax.separator
    const code = syntax
      .write([...added.values()].flat())
      .map((written) => written.replace(/\r?\n/g, newLine))
      .join(separator)
    if (!emptied) {
      const end = ownsLine ? lineEnd(text, statement.end) : statement.end
      const insertion = code ? [{ start: end, end, text: separator + code }] : []
      return [...removals(text, items, this.#removed, syntax.comment), ...insertion]
    }
    const needsFiller = syntax.filler !== undefined && margin !== ''
    if (code || needsFiller || !ownsLine) return [{ ...statement, text: code || (syntax.filler ?? '') }]
    return [
      { start: statement.start - margin.length, end: text.indexOf('\n', statement.end) + 1 || text.length, text: '' },
    ]
  }
}
