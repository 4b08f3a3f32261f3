import type { Block } from '../../languages/layout.js'
import { lineStart, type Span, textsBetween } from '../../languages/spans.js'
import { startingIn } from '../changes/readings.js'

/** Whole lines that can be cut out of a file: a block with the comments above it, or blocks that share a line. */
export interface Section extends Span {
  kind: Block['kind']
  name: string
  blocks: Block[]
  /** The blank lines above it. Missing for the first of its siblings. */
  gap: string | undefined
  body?: Body | undefined
}

/** The inside of a file, class or suite. With its sections and their gaps, this covers all of its text. */
export interface Body {
  head: Span
  sections: Section[]
  tail: Span
}

const BLANK_LINES = /(?:[^\S\n]*\n)*/y

/** The length of the lines that end a text, back to a blank line or `#!`. */
function lastParagraphLength(text: string): number {
  const lines = text.split(/(?<=\n)/)
  return lines.slice(lines.findLastIndex((line) => !line.trim() || line.startsWith('#!')) + 1).join('').length
}

class SectionReader {
  readonly #text: string
  readonly #inert: readonly Span[]

  constructor(text: string, inert: readonly Span[]) {
    this.#text = text
    this.#inert = inert
  }

  /** The file's opening comments, such as a licence or `#!`, stay on top unless they describe a definition. */
  file(blocks: readonly Block[]): Section | undefined {
    const text = this.#text
    const [first] = blocks
    if (!first) return undefined
    const opening = text.slice(0, lineStart(text, first.start))
    const isCode = first.kind !== 'import' && first.kind !== 'preamble'
    const description = isCode ? lastParagraphLength(opening) : 0
    const start = Math.max(opening.length - description, Number(text.startsWith('\ufeff')))
    const whole = { start: 0, end: text.length }
    return { ...whole, kind: 'preamble', name: '', blocks: [], gap: undefined, body: this.#body(blocks, whole, start) }
  }

  #body(blocks: readonly Block[], whole: Span, firstStart: number): Body {
    const sections: Section[] = []
    for (const block of blocks) {
      const previous = sections.at(-1)
      const end = previous && block.end <= previous.end ? previous.end : this.#lineEnd(block.end)
      const sharesName = block.name !== '' && block.name === previous?.name && block.kind !== 'import'
      if (previous && (sharesName || block.start < previous.end)) {
        previous.blocks.push(block)
        previous.end = Math.max(previous.end, end)
        if (!sharesName) [previous.kind, previous.name] = ['statement', '']
        continue
      }
      BLANK_LINES.lastIndex = previous?.end ?? 0
      const gap = previous && (BLANK_LINES.exec(this.#text)?.[0] ?? '')
      const start = previous ? previous.end + (gap ?? '').length : firstStart
      sections.push({ kind: block.kind, name: block.name, blocks: [block], gap, start, end })
    }
    for (const section of sections) section.body = this.#inside(section)
    const tail = { start: sections.at(-1)?.end ?? whole.end, end: whole.end }
    return { head: { start: whole.start, end: firstStart }, sections, tail }
  }

  /** Missing where a child shares a line with its parent's own text. */
  #inside(section: Section): Body | undefined {
    const [block, ...others] = section.blocks
    const [first, last] = [block?.children?.[0], block?.children?.at(-1)]
    if (!block || others.length || !first || !last) return undefined
    const text = this.#text
    let start = lineStart(text, first.start)
    const rest = { start: last.end, end: Math.min(block.end, this.#lineEnd(last.end)) }
    if (text.slice(start, first.start).trim() || /[^\s;,]/.test(this.#code(rest))) return undefined
    for (let above = start; above > block.start;) {
      const line = { start: lineStart(text, above - 1), end: above }
      if (this.#code(line).trim()) break
      if (text.slice(line.start, line.end).trim()) start = line.start
      above = line.start
    }
    return this.#body(block.children ?? [], section, start)
  }

  /** The text of a span without its comments. */
  #code(span: Span): string {
    return textsBetween(this.#text, this.#inert, span).join('')
  }

  /** The end of the line on which a block ends, or further where a comment runs on from it. */
  #lineEnd(blockEnd: number): number {
    const end = this.#text.indexOf('\n', blockEnd - 1) + 1 || this.#text.length
    const [comment] = startingIn(this.#inert, [{ start: blockEnd, end }]).slice(-1)
    return comment && comment.end > end ? this.#lineEnd(comment.end) : end
  }
}

/** A file as one section, with all others inside it. Missing where it holds no code. */
export function sectionsOf(text: string, inert: readonly Span[], blocks: readonly Block[]): Section | undefined {
  return new SectionReader(text, inert).file(blocks)
}

/** Whether it only wraps imports, as a block for the type checker does. */
export function isImportWrapper({ kind, body }: Section): boolean {
  return kind === 'suite' && body !== undefined && body.sections.every((section) => section.kind === 'import')
}

/** What a section with a body has of its own. */
export function shellOf({ head, tail }: Body): Span[] {
  return [head, tail].filter(({ start, end }) => start < end)
}
