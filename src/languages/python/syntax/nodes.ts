import type { Node } from 'web-tree-sitter'
import type { Span } from '../../spans.js'
import type { Part } from './source.js'
import { WORD } from './words.js'

const WORDS = new RegExp(WORD, 'gu')

export function spanOf(node: Node): Span {
  return { start: node.startIndex, end: node.endIndex }
}

export function lineOf(node: Node): number {
  return node.startPosition.row + 1
}

/** The named children, less the comments and line continuations that may stand anywhere. */
export function childrenOf(node: Node | null | undefined): Node[] {
  return node?.namedChildren.filter((child) => !child.isExtra || child.isError) ?? []
}

export function isField(parent: Node, field: string, child: Node): boolean {
  return parent.childForFieldName(field)?.id === child.id
}

export function closest(node: Node, types: ReadonlySet<string>): Node | undefined {
  for (let above = node.parent; above; above = above.parent) if (types.has(above.type)) return above
  return undefined
}

/** The words of a text that begins at `start`. */
export function partsOf(text: string, start: number): Part[] {
  return Array.from(text.matchAll(WORDS), (word) => ({ name: word[0], start: start + word.index }))
}

/** The content of a one-line string without escapes or interpolation. */
export function plainString(node: Node | undefined): Part | undefined {
  const match = node?.type === 'string' ? /^([ru]?(["']))([^"'\\\n]*)\2$/i.exec(node.text) : null
  return node && match ? { name: match[3] ?? '', start: node.startIndex + (match[1]?.length ?? 0) } : undefined
}

/** What an `if` statement tests, where that decides whether its blocks run on import. */
export function guardOf(statement: Node): 'typing' | 'not typing' | 'main' | undefined {
  const condition = statement.childForFieldName('condition')?.text ?? ''
  if (/^(?:\w+\.)?TYPE_CHECKING$/.test(condition)) return 'typing'
  if (/^not (?:\w+\.)?TYPE_CHECKING$/.test(condition)) return 'not typing'
  return /^\(?__name__\s*==\s*["']__main__["']\)?$/.test(condition) ? 'main' : undefined
}

/** Whether sorted spans that do not overlap cover the offset. */
export function covers(spans: readonly Span[], offset: number): boolean {
  let low = 0
  let high = spans.length
  while (low < high) {
    const middle = (low + high) >> 1
    if ((spans[middle]?.end ?? 0) <= offset) low = middle + 1
    else high = middle
  }
  return (spans[low]?.start ?? Infinity) <= offset
}

/** What a sticky pattern matches at the offset. */
export function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset
  return pattern.exec(text)?.[0]
}
