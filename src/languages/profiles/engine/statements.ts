import { type Lexicon, tokenise } from '../../kit/tokens.js'
import { type Span, textOf } from '../../spans.js'
import type { Statement } from './captures.js'

/** Whether some code that has a syntax error can be cut out all the same: it closes all that it opens, and then ends. */
function isSelfContained(lexicon: Lexicon, text: string, comments: readonly Span[], span: Span): boolean {
  const { words, quoted } = tokenise(lexicon, text, comments, [span])
  let [brackets, conditionals] = [0, 0]
  for (const [at, word] of words.entries()) {
    if (quoted[at]) continue
    if ('([{'.includes(word)) brackets++
    else if (')]}'.includes(word)) brackets--
    else if (words[at - 1] === '#') conditionals += word === 'endif' ? -1 : Number(word.startsWith('if'))
    if (brackets < 0 || conditionals < 0) return false
  }
  const hasEnded = lexicon.optionalSemicolons || /[;}]$/.test(words.at(-1) ?? '') || textOf(text, span).startsWith('#')
  return brackets === 0 && conditionals === 0 && hasEnded
}

/**
 * Joins each statement that has a syntax error with those after it, until they can be cut out together. Missing where
 * that never happens, so that the body or file around them stays whole.
 */
export function joinBroken(
  lexicon: Lexicon,
  text: string,
  comments: readonly Span[],
  statements: readonly Statement[],
): Statement[] | undefined {
  const joined: Statement[] = []
  let isOpen = false
  for (const next of statements) {
    // What the parser skipped may be the end of the last statement, or the start of the next.
    const last: Statement | undefined = isOpen || next.error === 'whole' ? joined.pop() : undefined
    const statement: Statement = last ? { start: last.start, end: next.end, error: 'whole' } : next
    joined.push(statement)
    const mayGoOn: boolean = next.error === 'whole' && !!lexicon.optionalSemicolons && next !== statements.at(-1)
    isOpen = statement.error !== undefined && (mayGoOn || !isSelfContained(lexicon, text, comments, statement))
  }
  return isOpen ? undefined : joined
}
