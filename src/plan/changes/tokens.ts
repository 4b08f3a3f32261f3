import { languageOf } from '../../languages/index.js'
import { type Lexicon, tokenise, type Tokens } from '../../languages/kit/tokens.js'
import type { Span } from '../../languages/spans.js'

const PLAIN_TEXT: Lexicon = { literal: /(?!)/ }

/** Tokens as the language of the file at `path` has them; for any other file, its words and punctuation. */
export function tokensOf(path: string, text: string, skipped?: readonly Span[], within?: Span): Tokens {
  return tokenise(languageOf(path)?.lexicon ?? PLAIN_TEXT, text, skipped, within)
}
