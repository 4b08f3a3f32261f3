import { visitorKeys, type Node } from 'oxc-parser'

export type Identifier = Extract<Node, { type: 'Identifier' | 'JSXIdentifier' }>
export type FunctionNode = Extract<Node, { async: boolean; params: unknown }>

/** `ancestors` runs from the root to the parent, and is only valid during the call. Return false to skip children. */
export type Visit = (node: Node, ancestors: readonly Node[]) => boolean | void

export function walk(node: Node, visit: Visit, ancestors: Node[] = []): void {
  if (visit(node, ancestors) === false) return
  ancestors.push(node)
  for (const key of visitorKeys[node.type] ?? []) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[key]
    if (Array.isArray(child)) {
      for (const item of child) if (item) walk(item, visit, ancestors)
    } else if (child) walk(child, visit, ancestors)
  }
  ancestors.pop()
}

export function isFunction(node: Node): node is FunctionNode {
  return 'async' in node && 'params' in node
}

/** The value of a string literal, or of a template without holes. */
export function stringOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined
  return node.quasis[0]?.value.cooked ?? undefined
}

/** The name in an import or export list, or of a property. */
export function nameOf(key: Node, computed = false): string | undefined {
  return !computed && (key.type === 'Identifier' || key.type === 'JSXIdentifier') ? key.name : stringOf(key)
}

/** `a.b.c` for a chain of plain names. */
export function dottedName(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name
  if (node.type === 'MetaProperty') return `${node.meta.name}.${node.property.name}`
  if (node.type !== 'MemberExpression') return undefined
  const property = nameOf(node.property, node.computed)
  const object = property === undefined ? undefined : dottedName(node.object)
  return object === undefined ? undefined : `${object}.${property}`
}

export function isTypeAssertion(
  node: Node,
): node is Extract<Node, { type: 'TSAsExpression' | 'TSSatisfiesExpression' }> {
  return node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression'
}

export function withoutAssertions(node: Node): Node {
  return isTypeAssertion(node) ? withoutAssertions(node.expression) : node
}

/** Whether the parent assigns to the node, or deletes it. */
export function isWritten(node: Node, parent: Node | undefined): boolean {
  if (parent?.type === 'AssignmentExpression') return parent.left === node
  return parent?.type === 'UpdateExpression' || (parent?.type === 'UnaryExpression' && parent.operator === 'delete')
}

/** Whether code with these ancestors waits for a call or an instance, and so does not run as the file loads. */
export function isDeferred(ancestors: readonly Node[]): boolean {
  return ancestors.some((node) => isFunction(node) || (node.type === 'PropertyDefinition' && !node.static))
}

/** The declaration inside an `export`, or else the statement itself. */
export function withoutExport(statement: Node): Node {
  const isExport = statement.type === 'ExportNamedDeclaration' || statement.type === 'ExportDefaultDeclaration'
  return (isExport && statement.declaration) || statement
}
