import type { Definition, Span, Use } from '../../languages/language.js'

/** Commas, semicolons and quotes are left out, since formatters move them. */
const TOKEN = /[\w$\u0080-\uffff]+|[^\s,;'"]/g

export interface Tokens {
  words: string[]
  offsets: number[]
}

/** The tokens within a span of the text, apart from those in `skipped`, which is sorted. */
export function tokenise(text: string, skipped: readonly Span[] = [], within?: Span): Tokens {
  const tokens: Tokens = { words: [], offsets: [] }
  const end = within?.end ?? text.length
  const take = (from: number, to: number): void => {
    if (from >= to) return
    const piece = text.slice(from, to)
    TOKEN.lastIndex = 0
    for (let match = TOKEN.exec(piece); match; match = TOKEN.exec(piece)) {
      tokens.words.push(match[0])
      tokens.offsets.push(from + match.index)
    }
  }
  let from = within?.start ?? 0
  for (const span of skipped) {
    if (span.start >= end) break
    take(from, span.start)
    from = Math.max(from, span.end)
  }
  take(from, end)
  return tokens
}

/** The token that stands for a name in a file's text. */
export function wordFor({ name = '', localName = name }: Use | Definition): string {
  return localName.replace(/^[@%&*]/, '')
}

/** How often each pair of neighbouring tokens occurs. */
export type Fingerprint = { pairs: Map<string, number>; size: number }

export function fingerprint(words: readonly string[]): Fingerprint {
  const pairs = new Map<string, number>()
  words.forEach((word, index) => {
    const pair = `${words[index - 1] ?? ''} ${word}`
    pairs.set(pair, (pairs.get(pair) ?? 0) + 1)
  })
  return { pairs, size: words.length }
}

/** From 0 to 1: the share of token pairs that two pieces of code have in common. */
export function likeness(a: Fingerprint, b: Fingerprint): number {
  let shared = 0
  for (const [pair, count] of a.pairs) shared += Math.min(count, b.pairs.get(pair) ?? 0)
  return (2 * shared) / (a.size + b.size || 1)
}
