import type { Node } from 'oxc-parser'
import { dottedName, isFunction, isWritten, nameOf, withoutAssertions, withoutExport } from '../syntax/nodes.js'
import type { Reference } from '../syntax/top-level.js'

const READING_METHOD =
  /^(?:at|concat|every|filter|find\w*|flatMap|forEach|get|has|includes|indexOf|join|map|reduce|slice|some)$/
const READING_CALL = /^(?:Object\.(?:keys|values|entries|hasOwn)|JSON\.stringify)$/

/** Gives an equal value each time, with no identity that could tell two apart. Names are judged by themselves. */
function isPlainValue(expression: Node): boolean {
  const node = withoutAssertions(expression)
  switch (node.type) {
    case 'Literal':
      return !('regex' in node && /[gy]/.test(node.regex.flags))
    case 'Identifier':
      return true
    case 'MemberExpression':
      return isPlainValue(node.object)
    case 'TemplateLiteral':
      return node.expressions.every(isPlainValue)
    case 'UnaryExpression':
      return isPlainValue(node.argument)
    case 'BinaryExpression':
    case 'LogicalExpression':
      return isPlainValue(node.left) && isPlainValue(node.right)
    case 'CallExpression':
      return /^(?:Symbol\.for|Math\.(?!random)\w+)$/.test(dottedName(node.callee) ?? '')
    default:
      return isFunction(node)
  }
}

/** A filled array or object of plain values. An empty one is there to be filled. */
function isTable(expression: Node): boolean {
  const node = withoutAssertions(expression)
  const isEntry = (entry: Node | null): boolean => entry !== null && (isPlainValue(entry) || isTable(entry))
  if (node.type === 'ArrayExpression') return node.elements.length > 0 && node.elements.every(isEntry)
  if (node.type !== 'ObjectExpression' || node.properties.length === 0) return false
  return node.properties.every((entry) => entry.type === 'Property' && isEntry(entry.value))
}

function onlyReads({ id, parent, grandparent }: Reference): boolean {
  if (parent.type === 'CallExpression') return READING_CALL.test(dottedName(parent.callee) ?? '')
  if (parent.type !== 'MemberExpression') return /^(?:ForOfStatement|SpreadElement|TSTypeQuery)$/.test(parent.type)
  if (parent.object !== id) return true
  if (grandparent?.type === 'MemberExpression' && grandparent.object === parent) return false
  const isCalled = grandparent?.type === 'CallExpression' && grandparent.callee === parent
  return !isCalled || READING_METHOD.test(nameOf(parent.property, parent.computed) ?? '')
}

/** Why a second copy of the expression would differ from the first, as a noun. Missing where it would not. */
export function stateOfValue(expression: Node): string | undefined {
  if (expression.type.startsWith('Class')) return 'a class'
  return isPlainValue(expression) ? undefined : 'a value with an identity of its own'
}

/** The same for a top-level statement, given every reference to the names that it declares. */
export function stateOf(statement: Node, references: readonly Reference[], exported: boolean): string | undefined {
  const changes = ({ id, parent, grandparent }: Reference): boolean =>
    isWritten(id, parent) ||
    (parent.type === 'MemberExpression' &&
      parent.object === id &&
      (isWritten(parent, grandparent) || nameOf(parent.property) === 'prototype'))
  if (references.some(changes)) return 'state that its module changes'
  const node = withoutExport(statement)
  if (node.type === 'TSInterfaceDeclaration' || node.type === 'TSTypeAliasDeclaration') return undefined
  if (node.type === 'TSEnumDeclaration') return 'an enum'
  if (node.type !== 'VariableDeclaration') return stateOfValue(node)
  const isReadOnly = !exported && references.every(onlyReads)
  for (const { init } of node.declarations) {
    if (!init) return node.declare ? undefined : 'a variable'
    const state = isReadOnly && isTable(init) ? undefined : stateOfValue(init)
    if (state) return state
  }
  return undefined
}
