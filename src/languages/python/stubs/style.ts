import { lineEnd, lineEndingOf, type Replacement } from '../../spans.js'
import type { Import, Source } from '../syntax/source.js'

const LINE_LENGTH = 88
const HEADER = /^#!|coding[:=]|copyright|licen[cs]e|spdx-|^# *(?:type|pylint|flake8|mypy|ruff|pyright):/im

/** A stub's imports stand apart from the file's own, where a sorter of imports would otherwise fail them. */
export const UNSORTED = '  # isort: skip'

/** One thing to import: `from specifier import name as alias`, or `import specifier as alias`. */
export type Importable = Pick<Import, 'specifier'> & Partial<Pick<Import, 'name' | 'alias'>>

/** Writes code the way one file does. Its lines are indented by tabs until `finish`. */
export class Style {
  readonly lineEnding: string
  private readonly quote: string
  private readonly indent: string

  constructor(text: string) {
    const code = text.replace(/"""[^]*?"""|'''[^]*?'''|#.*/g, '')
    this.lineEnding = lineEndingOf(text)
    this.quote = code.split("'").length > code.split('"').length ? "'" : '"'
    this.indent = /^(?:def|class|if|try)\b.*:\s*?\n([ \t]+)\S/m.exec(code)?.[1] ?? '    '
  }

  /** A string literal that holds only ASCII, whatever the text. */
  string(text: string): string {
    const escaped = text.replace(/[^ -~]|["'\\]/gu, (character) => {
      const code = character.codePointAt(0) ?? 0
      return code > 0xff ? `\\U${code.toString(16).padStart(8, '0')}` : `\\x${code.toString(16).padStart(2, '0')}`
    })
    return this.quote + escaped + this.quote
  }

  /** Gives generated lines the file's indentation. */
  finish(lines: readonly string[]): string {
    return lines.map((line) => line.replace(/^\t+/, (tabs) => this.indent.repeat(tabs.length))).join(this.lineEnding)
  }
}

export function indented(lines: readonly string[], levels = 1): string[] {
  return lines.map((line) => line && '\t'.repeat(levels) + line)
}

/** A list in brackets: on one line if it fits, else an item a line. */
export function bracketed(open: string, items: readonly string[], close: string): string[] {
  const line = open + items.join(', ') + close
  return line.length <= LINE_LENGTH - 8 ? [line] : [open, ...items.map((item) => `\t${item},`), close]
}

export function itemText({ specifier, name, alias }: Importable): string {
  return (name ?? specifier) + (alias ? ` as ${alias}` : '')
}

/** A sentence as comment lines that pass a linter's usual limit. */
export function commentLines(sentence: string): string[] {
  return (sentence.match(/\S.{0,76}(?= |$)|\S+/g) ?? []).map((line) => `# ${line}`)
}

/** Import statements, each as its lines, with the names from one module gathered. */
export function importStatements(items: readonly Importable[], comment = ''): string[][] {
  const gathered = new Map<string, Set<string>>()
  for (const item of items) {
    const alone = item.name === undefined || item.name === '*'
    const head = item.name === undefined ? 'import ' : `from ${item.specifier} import `
    const key = alone ? head + itemText(item) : head
    const names = gathered.get(key) ?? new Set()
    gathered.set(key, alone ? names : names.add(itemText(item)))
  }
  return Array.from(gathered, ([head, names]) => {
    const line = head + [...names].join(', ') + comment
    if (line.length <= LINE_LENGTH || names.size < 2) return [line]
    return [`${head}(${comment}`, ...Array.from(names, (name) => `\t${name},`), ')']
  })
}

/** The comments that open a file and must stay first: shebang, encoding, licence and pragmas. */
export function headerOf(text: string): string {
  let end = text.startsWith('\ufeff') ? 1 : 0
  const block = /\s*(?:#.*(?:\r?\n|$))+/y
  block.lastIndex = end
  for (let match = block.exec(text); match && HEADER.test(match[0]); match = block.exec(text)) end = block.lastIndex
  return text.slice(0, end)
}

/** Where the header, the docstring and the `__future__` imports end. */
export function preambleEnd(text: string, source: Source): number {
  let end = headerOf(text).trimEnd().length
  let scanned = 0
  for (const span of source.prose) {
    if (text.slice(scanned, span.start).trim() !== '') break
    if (text[span.start] !== '#') end = span.end
    scanned = span.end
  }
  return end
}

/** Puts a paragraph after the line that holds the offset, or first of all if the offset is 0. */
export function paragraphAt(text: string, offset: number, paragraph: string, blankLines: number): Replacement {
  const eol = lineEndingOf(text)
  const start = offset === 0 ? Number(text.startsWith('\ufeff')) : lineEnd(text, offset)
  const [, gap = '', next = ''] = /^([\r\n]*)(.*)/.exec(text.slice(start)) ?? []
  const wanted = /^(?:def |async def |class |@)/.test(next) ? 3 : next ? 2 : Number(offset === 0)
  const closing = eol.repeat(Math.max(wanted - gap.split('\n').length + 1, 0))
  return { start, end: start, text: eol.repeat(offset === 0 ? 0 : blankLines + 1) + paragraph + closing }
}

/** The text with a paragraph at its end. */
export function withLast(text: string, paragraph: string, blankLines: number): string {
  const eol = lineEndingOf(text)
  const body = text.trimEnd()
  return (body ? body + eol.repeat(blankLines + 1) : text.startsWith('\ufeff') ? '\ufeff' : '') + paragraph + eol
}
