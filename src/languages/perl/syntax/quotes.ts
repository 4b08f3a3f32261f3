import type { Span } from '../../spans.js'

export const CLOSERS = new Map([
  ['(', ')'],
  ['[', ']'],
  ['{', '}'],
  ['<', '>'],
])

/** The offset of the delimiter that closes the one at `open`, or -1. */
export function closingDelimiter(text: string, open: number): number {
  const opener = text.charAt(open)
  const closer = CLOSERS.get(opener) ?? opener
  for (let at = open + 1, depth = 1; at < text.length; at++) {
    const char = text[at]
    if (char === closer) {
      if (--depth === 0) return at
    } else if (char === '\\') at++
    else if (char === opener) depth++
  }
  return -1
}

/** The offset of the line feed that ends this line, or the end of the text. */
export function endOfLine(text: string, from: number): number {
  const at = text.indexOf('\n', from)
  return at === -1 ? text.length : at
}

/** The first line at or after `from` that passes the test, without its line feed. */
export function findLine(text: string, from: number, test: (line: string) => boolean): Span | undefined {
  for (let start = from; start < text.length;) {
    const end = endOfLine(text, start)
    if (test(text.slice(start, text[end - 1] === '\r' ? end - 1 : end))) return { start, end }
    start = end + 1
  }
  return undefined
}

export function startsPod(line: string): boolean {
  return /^=[a-zA-Z]/.test(line)
}

export function endOfPod(text: string, start: number): number {
  return findLine(text, start, (line) => /^=cut\b/.test(line))?.end ?? text.length
}
