import type { Node } from 'web-tree-sitter'
import { copyTree, fieldOf, type ParsedText, type Syntax } from '../../kit/syntax-tree.js'
import { loadGrammar } from '../../kit/tree-sitter.js'

export type ParseGo = (text: string) => ParsedText

function copy(source: Node): ParsedText {
  return copyTree(source, /(?:identifier|string_literal)$/)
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
