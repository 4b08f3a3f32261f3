import { tokenise } from '../../kit/tokens.js'
import type { Parameter, Signature } from '../../layout.js'
import { mergeSpans, type Span, textOf } from '../../spans.js'
import type { Profile } from '../profile.js'
import type { Declaration } from './source.js'

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}', '<': '>' }

/** Splits tokens at each separator that no bracket holds. */
function splitAt(separator: string, words: readonly string[]): string[][] {
  const [lists, open]: [string[][], string[]] = [[[]], []]
  for (const word of words) {
    if (word === separator && !open.length) lists.push([])
    else lists.at(-1)?.push(word)
    if (word === open.at(-1)) open.pop()
    else if (Object.hasOwn(CLOSERS, word)) open.push(CLOSERS[word] as string)
  }
  return lists
}

/** A declaration's heading as callers see it: without its annotations, comments, default values and code. */
export function signatureOf(profile: Profile, text: string, comments: Span[], declaration: Declaration): Signature {
  const { kind, start, end, parameters, body, inner, names, annotations, marks, parents } = declaration
  const wordsOf = (span: Span, skipped: readonly Span[] = []): string[] => {
    const own = comments.filter((comment) => span.start <= comment.start && comment.start < span.end)
    return tokenise(profile.lexicon, text, mergeSpans([...own, ...skipped]), [span]).words
  }
  const listed = parameters ? wordsOf(parameters, annotations) : []
  const list = splitAt(',', listed[0] === '(' ? listed.slice(1, -1) : listed)
    .filter(({ length }) => length)
    .map((words): Parameter => ({
      types: [splitAt('=', words)[0]?.join(' ') ?? ''],
      optional: profile.optional.test(words.join(' ')),
    }))
  if (kind === 'field') return { result: textOf(text, names[0]) }
  if (kind === 'type') return { parameters: list, result: parents.join(', ') }

  const isCalled = kind === 'function' || parameters !== undefined
  const code = (marks.has('constructor') ? parameters?.end : undefined) ?? body?.start ?? inner[0]?.start ?? end
  if (isCalled) {
    const heading = wordsOf({ start, end: code }, [...annotations, ...(parameters ? [parameters] : [])])
    return { parameters: list, result: heading.join(' ') }
  }
  // One statement may declare several values, of which each is as it was when another comes.
  const [type = []] = splitAt('=', wordsOf({ start, end: code }, [...annotations, ...names]))
  return { result: type.filter((word) => word !== ',' && word !== ';').join(' ') }
}
