import { fieldOf, type Syntax } from '../../kit/syntax-tree.js'
import { firstEndingAfter, type Span } from '../../spans.js'
import type { Part } from './source.js'
import { WORD } from './words.js'

const WORDS = new RegExp(WORD, 'gu')

export function childrenOf(node: Syntax | undefined): readonly Syntax[] {
  return node?.children ?? []
}

/** A function from an offset in the file to its line. */
export type LineOf = (offset: number) => number

export function closest(node: Syntax, types: ReadonlySet<string>): Syntax | undefined {
  for (let above = node.parent; above; above = above.parent) if (types.has(above.type)) return above
  return undefined
}

/** The words of a text that begins at `start`. */
export function partsOf(text: string, start: number): Part[] {
  const parts: Part[] = []
  for (let word; (word = WORDS.exec(text));) parts.push({ name: word[0], start: start + word.index })
  return parts
}

/** The content of a one-line string without escapes or interpolation. */
export function plainString(node: Syntax | undefined): Part | undefined {
  const match = node?.type === 'string' ? /^([ru]?(["']))([^"'\\\n]*)\2$/i.exec(node.text) : undefined
  return node && match ? { name: match[3] ?? '', start: node.start + (match[1]?.length ?? 0) } : undefined
}

/** What an `if` statement tests, where that decides whether its blocks run on import. */
export function guardOf(statement: Syntax): 'typing' | 'not typing' | 'main' | undefined {
  const condition = fieldOf(statement, 'condition')?.text ?? ''
  if (/^(?:\w+\.)?TYPE_CHECKING$/.test(condition)) return 'typing'
  if (/^not (?:\w+\.)?TYPE_CHECKING$/.test(condition)) return 'not typing'
  return /^\(?__name__\s*==\s*["']__main__["']\)?$/.test(condition) ? 'main' : undefined
}

/** Whether sorted spans that do not overlap cover the offset. */
export function covers(spans: readonly Span[], offset: number): boolean {
  return (spans[firstEndingAfter(spans, offset)]?.start ?? Infinity) <= offset
}

/** What a sticky pattern matches at the offset. */
export function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset
  return pattern.exec(text)?.[0]
}
