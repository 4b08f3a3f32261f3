import type { Node } from 'web-tree-sitter'
import type { Span } from '../spans.js'

/** A named node, copied out of the parser once because each call into it is slow. */
export interface Syntax extends Span {
  type: string
  field: string | null
  children: Syntax[]
}

export interface ParsedText {
  root: Syntax
  /** Kept apart from the tree, where they could stand between any two nodes. */
  comments: Span[]
  /** The offset of the first syntax error. */
  errorAt: number | undefined
}

/** Copies a parser's tree, leaving out the inside of each node whose type matches `leaves`. */
export function copyTree(source: Node, leaves: RegExp): ParsedText {
  const root: Syntax = { type: source.type, field: null, start: 0, end: source.endIndex, children: [] }
  const parsed: ParsedText = { root, comments: [], errorAt: source.isError ? 0 : undefined }
  const { hasError } = source
  const cursor = source.walk()
  const parents = [root]
  for (let more = cursor.gotoFirstChild(); more;) {
    if (hasError && (cursor.nodeIsMissing || cursor.nodeType === 'ERROR')) parsed.errorAt ??= cursor.startIndex
    if (cursor.nodeIsNamed) {
      const { nodeType: type, startIndex: start, endIndex: end } = cursor
      if (type.endsWith('comment')) {
        parsed.comments.push({ start, end })
      } else {
        const node: Syntax = { type, field: cursor.currentFieldName, start, end, children: [] }
        parents.at(-1)?.children.push(node)
        if (!leaves.test(type) && cursor.gotoFirstChild()) {
          parents.push(node)
          continue
        }
      }
    }
    while (!(more = cursor.gotoNextSibling()) && parents.length > 1) {
      cursor.gotoParent()
      parents.pop()
    }
  }
  cursor.delete()
  return parsed
}

export function fieldOf(node: Syntax | undefined, field: string): Syntax | undefined {
  return node?.children.find((child) => child.field === field)
}

export function fieldsOf(node: Syntax, field: string): Syntax[] {
  return node.children.filter((child) => child.field === field)
}

export function childOf(node: Syntax | undefined, type: string): Syntax | undefined {
  return node?.children.find((child) => child.type === type)
}
