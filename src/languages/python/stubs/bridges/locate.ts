import type { Declaration } from '../../../bridges.js'
import { textOf } from '../../../spans.js'
import { fieldOf, type Syntax } from '../../../kit/syntax-tree.js'

/** The statements around a declaration. */
export interface Location {
  /** The top-level one. */
  outermost: Syntax
  /** The innermost class. */
  owner: Syntax | undefined
  /** The one in the body of that class, or else the top-level one, with its decorators. */
  statement: Syntax
  /** The function that `statement` defines. */
  definition: Syntax | undefined
  /** Their names, without module or arguments. */
  decorators: string[]
}

export function functionOf(statement: Syntax): Syntax | undefined {
  const node = fieldOf(statement, 'definition') ?? statement
  return node.type === 'function_definition' ? node : undefined
}

export function yields(node: Syntax): boolean {
  return node.children.some((child) => child.type === 'yield' || (!child.type.endsWith('_definition') && yields(child)))
}

export function locate(root: Syntax, { text, start }: Declaration): Location {
  const around: Syntax[] = []
  for (let node: Syntax | undefined = root; node;) {
    around.push(node)
    node = node.children.find((child) => child.start <= start && start < child.end)
  }
  const outermost = around[1] ?? root
  const depth = around.findLastIndex((node) => node.type === 'class_definition' && node.start < start)
  const statement = depth === -1 ? outermost : (around[depth + 2] ?? outermost)
  const decorators = statement.children
    .filter(({ type }) => type === 'decorator')
    .map((decorator) => /^@\s*(?:\w+\.)*(\w*)/.exec(textOf(text, decorator))?.[1] ?? '')
  return { outermost, owner: around[depth], statement, definition: functionOf(statement), decorators }
}
