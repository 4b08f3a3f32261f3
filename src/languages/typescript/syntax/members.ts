import type { Node, Program } from 'oxc-parser'
import type { MemberMention } from '../../layout.js'
import { nameOf, walk } from './nodes.js'
import { boundBy } from './scopes.js'
import type { Signatures } from './signatures.js'

/** The name of a class member or property, with the `#` of a private one. Missing where it is computed. */
export function keyName(key: Node, computed: boolean): string | undefined {
  return key.type === 'PrivateIdentifier' ? `#${key.name}` : nameOf(key, computed)
}

function mentionIn(node: Node, parent: Node | undefined): [string | undefined, MemberMention['role']] | undefined {
  switch (node.type) {
    case 'TSPropertySignature':
    case 'TSMethodSignature':
    case 'TSAbstractMethodDefinition':
    case 'TSAbstractPropertyDefinition':
    case 'TSAbstractAccessorProperty':
      return [keyName(node.key, node.computed), node.optional ? 'declares' : 'requires']
    case 'MethodDefinition':
    case 'PropertyDefinition':
    case 'AccessorProperty':
      return [keyName(node.key, node.computed), 'declares']
    case 'TSParameterProperty':
      return [boundBy(node)[0]?.name, 'declares']
    case 'TSEnumMember':
      return [nameOf(node.id), 'declares']
    case 'AssignmentExpression':
      if (node.left.type !== 'MemberExpression' || !/^(?:\?\?|\|\|)?=$/.test(node.operator)) return undefined
      return [keyName(node.left.property, node.left.computed), 'declares']
    case 'Property':
      return parent?.type === 'ObjectExpression' ? [nameOf(node.key, node.computed), 'supplies'] : undefined
    case 'JSXAttribute':
      return [nameOf(node.name), 'supplies']
    default:
      return undefined
  }
}

export function readMembers(program: Program, signatures: Signatures): MemberMention[] {
  const members: MemberMention[] = []
  walk(program, (node, ancestors) => {
    const [name, role] = mentionIn(node, ancestors.at(-1)) ?? []
    if (name === undefined || !role) return
    const signature = signatures.of(node.type === 'AssignmentExpression' ? node.right : node)
    members.push({ name, role, start: node.start, end: node.end, signature })
  })
  return members.sort((a, b) => a.start - b.start)
}
