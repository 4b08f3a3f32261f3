import { bisect } from '../collections.js'

/** UTF-16 offsets into a file's text; `end` is exclusive. */
export interface Span {
  start: number
  end: number
}

export interface Replacement extends Span {
  text: string
}

/** The offsets alone, so that the node they came from is not kept. */
export function spanOf({ start, end }: Span): Span {
  return { start, end }
}

/** Empty where there is no such span. */
export function textOf(text: string, span: Span | undefined): string {
  return span ? text.slice(span.start, span.end) : ''
}

/** Sorts spans and joins those that touch. */
export function mergeSpans(spans: readonly Span[]): Span[] {
  const merged: Span[] = []
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1)
    if (last && start <= last.end) last.end = Math.max(last.end, end)
    else merged.push({ start, end })
  }
  return merged
}

/** The index of the first span that ends after the offset. The spans are sorted, and do not overlap. */
export function firstEndingAfter(spans: readonly Span[], offset: number): number {
  return bisect(spans.length, (at) => (spans[at] as Span).end > offset)
}

/** The stretches of a span's text that lie between the skipped spans, which are sorted and do not overlap. */
export function textsBetween(text: string, skipped: readonly Span[], { start, end }: Span): string[] {
  const texts: string[] = []
  for (let at = firstEndingAfter(skipped, start), gap; (gap = skipped[at]) && gap.start < end; at++) {
    if (start < gap.start) texts.push(text.slice(start, gap.start))
    start = gap.end
  }
  if (start < end) texts.push(text.slice(start, end))
  return texts
}

/** Applies replacements that do not overlap. Insertions at one offset keep their order. */
export function replaceSpans(text: string, replacements: readonly Replacement[]): string {
  let result = ''
  let copied = 0
  for (const replacement of replacements.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(copied, replacement.start) + replacement.text
    copied = replacement.end
  }
  return result + text.slice(copied)
}

/** A function from an offset in the text to its line, counted from 1. */
export function lineFinder(text: string): (offset: number) => number {
  const breaks: number[] = []
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) breaks.push(at)
  return (offset) => bisect(breaks.length, (at) => (breaks[at] as number) >= offset) + 1
}

export function lineEndingOf(text: string): '\n' | '\r\n' {
  return text[text.indexOf('\n') - 1] === '\r' ? '\r\n' : '\n'
}

/** The code, with the line ends that the text has. */
export function withLineEndsOf(text: string, code: string): string {
  return code.replace(/\r?\n/g, lineEndingOf(text))
}

export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1
}

/** Where the line ends, before its line break. */
export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset)
  return end === -1 ? text.length : text[end - 1] === '\r' ? end - 1 : end
}

/** The white space that opens the line at the offset. */
export function indentationAt(text: string, offset: number): string {
  return /^\ufeff?([ \t]*)/.exec(text.slice(lineStart(text, offset), offset))?.[1] ?? ''
}
