import { languageOf } from '../../languages/index.js'
import { type Lexicon, tokenise, type Tokens } from '../../languages/kit/tokens.js'
import type { Span } from '../../languages/spans.js'

const PLAIN_TEXT: Lexicon = { literal: /(?!)/ }

/** Tokens as the language of the file at `path` has them; for any other file, its words and punctuation. */
export function tokensOf(path: string, text: string, skipped?: readonly Span[], spans?: readonly Span[]): Tokens {
  return tokenise(languageOf(path)?.lexicon ?? PLAIN_TEXT, text, skipped, spans)
}

/** Some stretches of one version of a file. */
export interface Passage {
  path: string
  text: string
  spans: readonly Span[]
  /** What says nothing about behaviour. Sorted. */
  skipped: readonly Span[]
}

/** Tokens, with the text that their offsets are in. */
export interface Excerpt extends Tokens {
  text: string
}

export function excerptOf({ path, text, spans, skipped }: Passage): Excerpt {
  return { text, ...tokensOf(path, text, skipped, spans) }
}

/** The index of the first token of each line. */
export function lineStartsOf({ text, offsets }: Excerpt): number[] {
  const starts: number[] = []
  let lineEnd = -1
  offsets.forEach((offset, at) => {
    if (offset <= lineEnd) return
    starts.push(at)
    lineEnd = (text.indexOf('\n', offset) + 1 || Infinity) - 1
  })
  return starts
}
