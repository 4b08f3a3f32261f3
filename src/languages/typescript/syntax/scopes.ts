import type { Node } from 'oxc-parser'
import { perObject } from '../../../caches.js'
import { without } from '../../../collections.js'
import { isFunction, nameOf, walk, withoutExport, type Identifier } from './nodes.js'

/** The names that a pattern or a declaration binds. */
export function boundBy(node: Node | null | undefined): Identifier[] {
  switch (node?.type) {
    case 'Identifier':
      return [node]
    case 'ObjectPattern':
      return node.properties.flatMap(boundBy)
    case 'ArrayPattern':
      return node.elements.flatMap(boundBy)
    case 'Property':
      return boundBy(node.value)
    case 'AssignmentPattern':
    case 'TSQualifiedName':
      return boundBy(node.left)
    case 'RestElement':
      return boundBy(node.argument)
    case 'TSParameterProperty':
      return boundBy(node.parameter)
    case 'VariableDeclaration':
      return node.declarations.flatMap(boundBy)
    case 'ImportDeclaration':
      return node.specifiers.map(({ local }) => local)
    case 'TSModuleDeclaration':
      return node.global ? [] : boundBy(node.id)
    default:
      return node && 'id' in node ? boundBy(node.id) : []
  }
}

/** The names that a statement declares in its block. */
export function declaredBy(statement: Node): Identifier[] {
  const node = withoutExport(statement)
  return node.type === 'Identifier' ? [] : boundBy(node)
}

function hoistedIn(body: Node): Identifier[] {
  const declarations: Node[] = []
  walk(body, (node) => {
    if (node.type === 'VariableDeclaration' && node.kind === 'var') declarations.push(node)
    return /(?:Statement|Program|Case|Clause)$/.test(node.type)
  })
  return declarations.flatMap(boundBy)
}

function declaredIn(node: Node): Identifier[] {
  if (isFunction(node)) {
    const own = node.type === 'FunctionExpression' ? boundBy(node.id) : []
    return own.concat(node.params.flatMap(boundBy), node.body ? hoistedIn(node.body) : [])
  }
  switch (node.type) {
    case 'Program':
      return hoistedIn(node).concat(node.body.flatMap(declaredBy))
    case 'BlockStatement':
    case 'StaticBlock':
    case 'TSModuleBlock':
      return node.body.flatMap(declaredBy)
    case 'SwitchStatement':
      return node.cases.flatMap(({ consequent }) => consequent.flatMap(declaredBy))
    case 'ForStatement':
      return node.init?.type === 'VariableDeclaration' ? boundBy(node.init) : []
    case 'ForInStatement':
    case 'ForOfStatement':
      return node.left.type === 'VariableDeclaration' ? boundBy(node.left) : []
    case 'CatchClause':
      return boundBy(node.param)
    case 'ClassExpression':
      return boundBy(node.id)
    default:
      // The parameters of a function type.
      return 'params' in node && 'returnType' in node ? node.params.flatMap(boundBy) : []
  }
}

export interface Binding {
  id: Identifier
  topLevel: boolean
}

/** The commonest ancestors of a name, which declare none. */
const NO_SCOPE = new Set<Node['type']>([
  'ArrayExpression',
  'AwaitExpression',
  'CallExpression',
  'ExpressionStatement',
  'IfStatement',
  'JSXAttribute',
  'JSXElement',
  'JSXExpressionContainer',
  'JSXOpeningElement',
  'MemberExpression',
  'ObjectExpression',
  'Property',
  'ReturnStatement',
  'TSTypeAnnotation',
  'TSTypeParameterInstantiation',
  'TSTypeReference',
  'VariableDeclaration',
  'VariableDeclarator',
])

const namesIn = perObject(
  (node: Node): ReadonlyMap<string, Identifier> => new Map(declaredIn(node).map((id) => [id.name, id])),
)

/** Where a name, as seen below these ancestors, is declared. Missing for a global. */
export function bindingOf(name: string, ancestors: readonly Node[]): Binding | undefined {
  for (const node of ancestors.toReversed()) {
    const id = NO_SCOPE.has(node.type) ? undefined : namesIn(node).get(name)
    if (id) return { id, topLevel: node.type === 'Program' }
  }
  return undefined
}

const TYPE_ONLY = /^TS(?:Interface|TypeAlias)Declaration$/
const TYPE_AND_VALUE = /^(?:Class|TSEnum|TSModule)Declaration$/

function statementsOf(node: Node): Node[] {
  if (node.type === 'SwitchStatement') return node.cases.flatMap(({ consequent }) => consequent)
  return 'body' in node && Array.isArray(node.body) ? (node.body as Node[]).map(withoutExport) : []
}

function typesDeclaredIn(node: Node): Identifier[] {
  if (node.type === 'TSMappedType') return [node.key]
  if (node.type === 'TSConditionalType') {
    const inferred: Identifier[] = []
    walk(node.extendsType, (inner) => {
      if (inner.type === 'TSInferType') inferred.push(inner.typeParameter.name)
    })
    return inferred
  }
  const parameters = 'typeParameters' in node ? (node.typeParameters?.params ?? []) : []
  return statementsOf(node)
    .filter(({ type }) => TYPE_ONLY.test(type) || TYPE_AND_VALUE.test(type))
    .flatMap(boundBy)
    .concat(
      parameters.map(({ name }) => name),
      node.type === 'ClassExpression' ? boundBy(node.id) : [],
    )
}

const typeNamesIn = perObject((node: Node) => new Set(typesDeclaredIn(node).map((id) => id.name)))

const valueNamesIn = perObject((node: Node) => {
  if (node.type === 'TSEnumBody') return new Set(node.members.map(({ id }) => nameOf(id)))
  const names = new Set(namesIn(node).keys())
  const statements = statementsOf(node)
  const types = statements.filter(({ type }) => TYPE_ONLY.test(type))
  if (types.length === 0) return names
  const values = new Set(
    without(statements, types)
      .flatMap(boundBy)
      .map(({ name }) => name),
  )
  for (const { name } of types.flatMap(boundBy)) if (!values.has(name)) names.delete(name)
  return names
})

/**
 * The nearest ancestor below the program that declares the name. Types and values have separate scopes, and do not hide
 * each other.
 */
export function scopeOf(name: string, ancestors: readonly Node[], asType: boolean): Node | undefined {
  const namesOf = asType ? typeNamesIn : valueNamesIn
  return ancestors.findLast((node) => node.type !== 'Program' && !NO_SCOPE.has(node.type) && namesOf(node).has(name))
}

/** Whether the node is a name that is looked up in scope, as opposed to a property, a label or a declared name. */
export function isReference(node: Node, parent: Node | undefined): node is Identifier {
  if ((node.type !== 'Identifier' && node.type !== 'JSXIdentifier') || !parent) return false
  if ('id' in parent && parent.id === node) return false
  switch (parent.type) {
    case 'MemberExpression':
      return parent.object === node || parent.computed
    case 'JSXMemberExpression':
      return parent.object === node
    case 'TSQualifiedName':
      return parent.left === node
    case 'ExportSpecifier':
      return parent.local === node
    case 'JSXOpeningElement':
    case 'JSXClosingElement':
      return !/^[a-z]/.test(node.name)
    case 'ImportSpecifier':
    case 'ImportDefaultSpecifier':
    case 'ImportNamespaceSpecifier':
    case 'ExportAllDeclaration':
    case 'TSImportType':
    case 'JSXAttribute':
    case 'JSXNamespacedName':
    case 'TSIndexSignature':
    case 'MetaProperty':
      return false
    default:
      if ('label' in parent && parent.label === node) return false
      if (!('key' in parent) || parent.key !== node) return true
      return ('computed' in parent && parent.computed) || ('value' in parent && parent.value === node)
  }
}
