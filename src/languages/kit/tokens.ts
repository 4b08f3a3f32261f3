import type { Span } from '../spans.js'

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
}

const WORD = String.raw`[\w$\u0080-\uffff]+`
const IN_LITERAL = new RegExp(String.raw`${WORD}|\r\n|[^]`, 'g')
const STARTS_WORD = new RegExp(`^${WORD}`)
/** What follows a comma that a formatter adds when it breaks a list over lines. */
const AFTER_TRAILING_COMMA = /[^\S\n]*(?:(?:\/\/|#).*)?\r?\n\s*[)\]}>]/y
const AFTER_OPTIONAL_SEMICOLON = /[^\S\n]*(?:\n|\}|\/\/|\/\*|#|$)/y

const scanners = new WeakMap<Lexicon, RegExp>()

function scannerOf(lexicon: Lexicon): RegExp {
  const scanner = scanners.get(lexicon) ?? new RegExp(String.raw`(${lexicon.literal.source})|${WORD}|\S`, 'y')
  scanners.set(lexicon, scanner)
  return scanner
}

function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset
  return pattern.test(text)
}

/** A name, a keyword or a number, as opposed to punctuation. */
export function isWord(token: string): boolean {
  return STARTS_WORD.test(token)
}

/** Gives a line's depth of nesting from its indentation, so that the width of an indent does not count. */
function depthCounter(): (indentation: number) => number {
  const open: number[] = []
  return (indentation) => {
    while ((open.at(-1) ?? -1) >= indentation) open.pop()
    return open.push(indentation)
  }
}

/**
 * The tokens within a span of the text, apart from those in `skipped`, which is sorted and holds the comments. Two
 * texts that differ only as a formatter would make them differ give the same words.
 */
export function tokenise(lexicon: Lexicon, text: string, skipped: readonly Span[] = [], within?: Span): Tokens {
  const tokens: Tokens = { words: [], offsets: [], quoted: [] }
  const push = (word: string, offset: number, quoted: boolean): void => {
    tokens.words.push(word)
    tokens.offsets.push(offset)
    tokens.quoted.push(quoted)
  }
  let nextSkipped = 0
  const skippedAt = (offset: number): Span | undefined => {
    while ((skipped[nextSkipped]?.end ?? Infinity) <= offset) nextSkipped++
    const span = skipped[nextSkipped]
    return span && span.start <= offset ? span : undefined
  }
  const pushLiteral = (literal: string, start: number): void => {
    for (const { 0: token, index } of literal.matchAll(IN_LITERAL)) {
      if (skippedAt(start + index)) continue
      const isQuote = (index === 0 || index === literal.length - 1) && lexicon.equalQuotes?.includes(token)
      push(isQuote ? '"' : token === '\r\n' ? '\n' : token, start + index, true)
    }
  }

  const scanner = scannerOf(lexicon)
  const depthOf = depthCounter()
  const end = within?.end ?? text.length
  let [brackets, startsLine] = [0, true]
  for (let at = within?.start ?? 0; at < end;) {
    const code = text.charCodeAt(at)
    if (code === 10) startsLine = true
    const gap = code <= 32 ? undefined : skippedAt(at)
    scanner.lastIndex = at
    const match = code <= 32 || gap ? null : scanner.exec(text)
    if (!match) {
      at = gap?.end ?? at + 1
      continue
    }
    if (startsLine && brackets === 0 && lexicon.significantIndentation) {
      const lineStart = text.lastIndexOf('\n', at) + 1
      push(`\n${depthOf(text.slice(lineStart, at + 1).search(/\S/))}`, at, false)
    }
    startsLine = false
    const [token, literal] = match
    const start = at
    at += token.length
    if (literal !== undefined) pushLiteral(literal, start)
    else if (token === ',' && matchesAt(AFTER_TRAILING_COMMA, text, at)) continue
    else if (token === ';' && lexicon.optionalSemicolons && matchesAt(AFTER_OPTIONAL_SEMICOLON, text, at)) continue
    else push(token, start, false)
    if (token === '(' || token === '[' || token === '{') brackets++
    else if (token === ')' || token === ']' || token === '}') brackets = Math.max(0, brackets - 1)
  }
  return tokens
}

/** A pattern for a literal between two `quote` characters, with backslash escapes. */
export function quotedBy(quote: string, { multiline = false } = {}): string {
  const plain = String.raw`[^${quote}\\${multiline ? '' : String.raw`\n`}]*`
  return String.raw`${quote}${plain}(?:\\[^]${plain})*${quote}`
}
