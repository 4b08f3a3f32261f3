import { isWord, quotedBy, type Lexicon, type Tokens } from '../../kit/tokens.js'

const OPENS_EXPRESSION = new Set(['return', 'throw', 'else', 'do', 'yield', 'assert'])

/** A name before a parenthesis is a call, unless `new`, `@` or a result's type stands before it. */
function isBareCall({ words, offsets }: Tokens, at: number): boolean {
  const [second = '', first = ''] = [words[at - 2], words[at - 1]]
  if (words[at + 1] !== '(' || first === '@' || first === ']' || /^[A-Z]/.test(words[at] ?? '')) return false
  // A formatter spaces a comparison, but not the end of a type's arguments.
  const endsType = first === '>' && second !== '-' && (offsets[at - 2] ?? 0) + second.length === offsets[at - 1]
  const isAttached = (offsets[at - 1] ?? 0) + 1 === offsets[at]
  return isWord(first) ? OPENS_EXPRESSION.has(first) : !endsType || isAttached
}

export const LEXICON: Lexicon = {
  literal: new RegExp(String.raw`"""(?:[^\\]|\\[^])*?"""|${quotedBy('"')}|${quotedBy("'")}`),
  isBareCall,
}
