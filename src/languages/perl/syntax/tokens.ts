import type { Span } from '../../spans.js'

export interface Token extends Span {
  /** A `variable` may be a bare sigil, as in `@{`. `words` is a `qw` list; `pattern` covers `s` and `tr` too. */
  kind: 'word' | 'variable' | 'number' | 'string' | 'words' | 'pattern' | 'prototype' | 'operator' | 'open' | 'close'
  text: string
  startsStatement: boolean
  /** What a quote, pattern or heredoc holds. */
  body?: Span
  interpolates?: boolean
  /** The index of the bracket that closes this one. */
  partner?: number
}

export interface Scan {
  text: string
  tokens: Token[]
  /** Comments and POD. */
  comments: Span[]
  unsure?: string | undefined
}

export const PACKAGE_NAME = /^[\p{L}_][\p{L}\p{N}_]*(?:::[\p{L}\p{N}_]+)*$/u

/** `$A::B::c` as the package `A::B` and the name `$c`. */
export function splitName(qualified: string): { package?: string; name: string } {
  const at = qualified.lastIndexOf('::')
  if (at === -1) return { name: qualified }
  const sigil = /^[$@%&*]?/.exec(qualified)?.[0] ?? ''
  return { package: qualified.slice(sigil.length, at) || 'main', name: sigil + qualified.slice(at + 2) }
}

export function sigilOf(name: string): string {
  return /^[$@%]/.test(name) ? name.charAt(0) : ''
}

export function withoutSigil(name: string): string {
  return name.replace(/^[$@%&*]/, '')
}

/** For each token, the index of the `;` or bracket that ends its statement, or the number of tokens. */
export function statementEnds(tokens: readonly Token[]): (index: number) => number {
  const ends = new Int32Array(tokens.length)
  const endOf = (index: number): number => ends[index] ?? tokens.length
  for (let at = tokens.length - 1; at >= 0; at--) {
    const token = tokens[at]
    ends[at] = token?.kind === 'close' || token?.text === ';' ? at : endOf((token?.partner ?? at) + 1)
  }
  return endOf
}

/** A piece of text that is known without running the code. */
export interface Literal extends Span {
  text: string
}

/** The values of a plain string, a `qw` list or a word before `=>`. Missing for any other token. */
export function literalsAt({ text, tokens }: Scan, index: number): Literal[] | undefined {
  const token = tokens[index]
  if (token?.kind === 'word' && tokens[index + 1]?.text === '=>') return [token]
  if (!token?.body || token.kind === 'pattern') return undefined
  const { start, end } = token.body
  const body = text.slice(start, end)
  if (token.kind === 'string') return token.interpolates && /[$@]/.test(body) ? undefined : [{ start, end, text: body }]
  return Array.from(body.matchAll(/\S+/g), ({ 0: word, index: at }) => ({
    start: start + at,
    end: start + at + word.length,
    text: word,
  }))
}

export interface LiteralList {
  items: Literal[]
  /** Indexes of the tokens that are neither literals nor list punctuation. */
  others: number[]
}

/** Flattens the tokens from `from` up to `to`. Braces, and lists nested deeper than people write, are not entered. */
export function listBetween(scan: Scan, from: number, to: number): LiteralList {
  const list: LiteralList = { items: [], others: [] }
  for (let at = from, depth = 0; at < to; at++) {
    const token = scan.tokens[at]
    if (!token) break
    const literals = literalsAt(scan, at)
    if (literals) for (const literal of literals) list.items.push(literal)
    else if (token.kind === 'open' && token.text !== '{' && depth < 4) depth++
    else if (token.kind === 'close') depth--
    else if (token.text !== ',' && token.text !== '=>') {
      list.others.push(at)
      if (token.kind === 'open') at = token.partner ?? to
    }
  }
  return list
}

/** The `key => value` pairs inside the bracket at `open`; each value is a range of tokens. */
export function pairsIn(scan: Scan, open: number): { key: Literal; from: number; to: number }[] {
  const pairs = []
  const close = scan.tokens[open]?.partner ?? open
  for (let at = open + 1; at < close; at++) {
    const key = literalsAt(scan, at)?.[0]
    const from = at + 2
    if (key) at = from
    while (at < close && scan.tokens[at]?.text !== ',') at = (scan.tokens[at]?.partner ?? at) + 1
    if (key) pairs.push({ key, from, to: Math.min(at, close) })
  }
  return pairs
}
