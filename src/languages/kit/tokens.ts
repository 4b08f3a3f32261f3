import { perObject } from '../../caches.js'
import { firstEndingAfter, indentationAt, type Span, textsBetween } from '../spans.js'

/** What a language's text must be read for, beyond words and punctuation. */
export interface Lexicon {
  /** Matches one whole string, regular expression or the like, within which every character counts. */
  literal: RegExp
  /** The last character of the operator that selects a member, if that is not a dot. */
  selector?: string
  /** Whether the token is a call to a method that has no receiver before it, where a language allows that. */
  isBareCall?: (tokens: Tokens, at: number) => boolean
  /** Quotes that a formatter may exchange for each other. */
  equalQuotes?: string
  /** A semicolon at the end of a line or block means nothing. */
  optionalSemicolons?: boolean
  /** Indentation outside brackets delimits blocks. */
  significantIndentation?: boolean
}

/** Parallel lists, with one entry for each token. */
export interface Tokens {
  words: string[]
  offsets: number[]
  /** Whether it lies in a literal. */
  quoted: boolean[]
  /** For each span that was read, the index of its first token. */
  breaks: number[]
}

const BYTE_ORDER_MARK = 0xfeff
const EMPTY_LINES = /^[\r\n]+$/
/** What follows a comma that a formatter adds when it breaks a list over lines. */
const AFTER_TRAILING_COMMA = /[^\S\n]*(?:(?:\/\/|#).*)?\r?\n\s*[)\]}>]/y
const AFTER_OPTIONAL_SEMICOLON = /[^\S\n]*(?:\n|\}|\/\/|\/\*|#|$)/y

const literalOf = perObject((lexicon: Lexicon) => new RegExp(lexicon.literal.source, 'y'))

const IN_WORD = Array.from({ length: 128 }, (_, code) => /[\w$]/.test(String.fromCharCode(code)))

/** Anything beyond ASCII counts as a letter. */
function isInWord(code: number): boolean {
  return code >= 128 || IN_WORD[code] === true
}

function endOfWord(text: string, at: number, limit: number): number {
  while (at < limit && isInWord(text.charCodeAt(at))) at++
  return at
}

function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset
  return pattern.test(text)
}

/** A name, a keyword or a number, as opposed to punctuation. */
export function isWord(token: string): boolean {
  return token !== '' && isInWord(token.charCodeAt(0))
}

export function countWords(text: string): number {
  let count = 0
  for (let at = 0; at < text.length; at++) {
    const end = endOfWord(text, at, text.length)
    if (end > at) count++
    at = end
  }
  return count
}

/** Gives a line's depth of nesting from its indentation, so that the width of an indent does not count. */
function depthCounter(): (indentation: number) => number {
  const open: number[] = []
  return (indentation) => {
    while (open.length > 0 && (open.at(-1) ?? 0) >= indentation) open.pop()
    return open.push(indentation)
  }
}

/**
 * The tokens within some spans of the text, apart from those in `skipped`, which is sorted and holds the comments. Two
 * texts that differ only as a formatter would make them differ give the same words.
 */
export function tokenise(
  lexicon: Lexicon,
  text: string,
  skipped: readonly Span[] = [],
  spans: readonly Span[] = [{ start: 0, end: text.length }],
): Tokens {
  const tokens: Tokens = { words: [], offsets: [], quoted: [], breaks: [] }
  for (const span of spans) {
    tokens.breaks.push(tokens.words.length)
    addTokens(tokens, lexicon, text, skipped, span)
  }
  return tokens
}

function addTokens(tokens: Tokens, lexicon: Lexicon, text: string, skipped: readonly Span[], within: Span): void {
  const push = (word: string, offset: number, quoted: boolean): void => {
    tokens.words.push(word)
    tokens.offsets.push(offset)
    tokens.quoted.push(quoted)
  }
  let nextSkipped = firstEndingAfter(skipped, within.start)
  const skippedAt = (offset: number): Span | undefined => {
    for (; nextSkipped < skipped.length; nextSkipped++) {
      const span = skipped[nextSkipped] as Span
      if (offset < span.end) return span.start <= offset ? span : undefined
    }
    return undefined
  }
  const pushLiteral = (start: number, end: number): void => {
    for (let at = start, next; at < end; at = next) {
      const isBreak = text.startsWith('\r\n', at) && at + 1 < end
      next = isBreak ? at + 2 : Math.max(endOfWord(text, at, end), at + 1)
      if (skippedAt(at)) continue
      const token = isBreak ? '\n' : text.slice(at, next)
      push((at === start || at === end - 1) && lexicon.equalQuotes?.includes(token) ? '"' : token, at, true)
    }
  }

  const literal = literalOf(lexicon)
  const depthOf = depthCounter()
  let [brackets, startsLine] = [0, true]
  for (let at = within.start; at < within.end;) {
    const code = text.charCodeAt(at)
    if (code === 10) startsLine = true
    const isSpace = code <= 32 || code === BYTE_ORDER_MARK
    const gap = isSpace ? undefined : skippedAt(at)
    if (isSpace || gap) {
      at = gap?.end ?? at + 1
      continue
    }
    if (startsLine && brackets === 0 && lexicon.significantIndentation) {
      push(`\n${depthOf(indentationAt(text, at).length)}`, at, false)
    }
    startsLine = false
    const start = at
    if (matchesAt(literal, text, start)) {
      pushLiteral(start, (at = literal.lastIndex))
      continue
    }
    at = Math.max(endOfWord(text, start, text.length), start + 1)
    const token = text.slice(start, at)
    if (token === ',' && matchesAt(AFTER_TRAILING_COMMA, text, at)) continue
    if (token === ';' && lexicon.optionalSemicolons && matchesAt(AFTER_OPTIONAL_SEMICOLON, text, at)) continue
    push(token, start, false)
    if (token === '(' || token === '[' || token === '{') brackets++
    else if (token === ')' || token === ']' || token === '}') brackets = Math.max(0, brackets - 1)
  }
}

/** The text of some spans with a mark for each part that is skipped. Equal ones mean equal code, and need no tokens. */
export function bareCode(text: string, skipped: readonly Span[], spans: readonly Span[]): string {
  const stretches = spans.flatMap((span) => textsBetween(text, skipped, span))
  return stretches.filter((stretch) => !EMPTY_LINES.test(stretch)).join('\0')
}

/** A pattern for a literal between two `quote` characters, with backslash escapes. */
export function quotedBy(quote: string, { multiline = false } = {}): string {
  const plain = String.raw`[^${quote}\\${multiline ? '' : String.raw`\n`}]*`
  return String.raw`${quote}${plain}(?:\\[^]${plain})*${quote}`
}
