import type { Node } from 'web-tree-sitter'
import { loadGrammar } from '../../kit/tree-sitter.js'
import type { Span } from '../../spans.js'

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

export type ParseGo = (text: string) => ParsedText

function copy(source: Node): ParsedText {
  const root: Syntax = { type: source.type, field: null, start: 0, end: source.endIndex, children: [] }
  const parsed: ParsedText = { root, comments: [], errorAt: source.isError ? 0 : undefined }
  const { hasError } = source
  const cursor = source.walk()
  const parents = [root]
  for (let more = cursor.gotoFirstChild(); more;) {
    if (hasError && (cursor.nodeIsMissing || cursor.nodeType === 'ERROR')) parsed.errorAt ??= cursor.startIndex
    if (cursor.nodeIsNamed) {
      const { nodeType: type, startIndex: start, endIndex: end } = cursor
      if (type === 'comment') {
        parsed.comments.push({ start, end })
      } else {
        const node: Syntax = { type, field: cursor.currentFieldName, start, end, children: [] }
        parents.at(-1)?.children.push(node)
        if (!type.endsWith('identifier') && !type.endsWith('string_literal') && cursor.gotoFirstChild()) {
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

let parser: Promise<ParseGo> | undefined

export function loadParser(): Promise<ParseGo> {
  return (parser ??= loadGrammar('go').then((parse) => (text) => {
    const parsed = parse(text, copy)
    if (parsed.errorAt === undefined) return parsed
    // The grammar predates `new(expression)`, and wants a final line break. Neither mend moves an offset.
    return parse(`${text.replaceAll(/\bnew\((?![*[]|map\b|chan\b|func\b|struct\b|interface\b)/g, 'New(')}\n`, copy)
  }))
}

export function fieldOf(node: Syntax | undefined, field: string): Syntax | undefined {
  return node?.children.find((child) => child.field === field)
}

export function fieldsOf(node: Syntax, field: string): Syntax[] {
  return node.children.filter((child) => child.field === field)
}

export function textOf(text: string, { start, end }: Span): string {
  return text.slice(start, end)
}

export function spanOf({ start, end }: Span): Span {
  return { start, end }
}

/** The specs of an `import`, `const`, `var` or `type` declaration, grouped or not. */
export function specsOf(declaration: Syntax): Syntax[] {
  return declaration.children.flatMap((child) => (child.type.endsWith('_spec_list') ? child.children : [child]))
}

/** The `T` of `*pkg.T[K]`. */
export function typeNameOf(type: Syntax | undefined): Syntax | undefined {
  switch (type?.type) {
    case 'type_identifier':
      return type
    case 'qualified_type':
      return fieldOf(type, 'name')
    case 'generic_type':
    case 'pointer_type':
    case 'parenthesized_type':
      return typeNameOf(type.children[0])
    default:
      return undefined
  }
}

export function receiverTypeOf(method: Syntax): Syntax | undefined {
  return fieldOf(fieldOf(method, 'receiver')?.children[0], 'type')
}
