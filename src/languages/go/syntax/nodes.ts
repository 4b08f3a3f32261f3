import { once } from '../../../caches.js'
import { fieldOf, type Syntax } from '../../kit/syntax-tree.js'
import { loadGrammar, type Parse } from '../../kit/tree-sitter.js'

export const loadParser = once((): Promise<Parse> =>
  loadGrammar('go', { leaves: /(?:identifier|string_literal)$/ }).then((parse) => (text, path) => {
    const parsed = parse(text, path)
    if (parsed.errorAt === undefined) return parsed
    // The grammar predates `new(expression)`, and wants a final line break. Neither mend moves an offset.
    return parse(`${text.replaceAll(/\bnew\((?![*[]|map\b|chan\b|func\b|struct\b|interface\b)/g, 'New(')}\n`)
  }),
)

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
