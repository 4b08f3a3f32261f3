import type { Node } from 'oxc-parser'
import type { BridgeRequest, WrittenBridge } from '../../../bridges.js'
import { below, markOf, sharesLine } from '../../../kit/bridge-text.js'
import type { Refused } from '../../../kit/kept-code.js'
import { indentationAt, textOf } from '../../../spans.js'
import { isDeclaration } from '../../syntax/file-kinds.js'
import { keyName } from '../../syntax/members.js'
import { dottedName } from '../../syntax/nodes.js'
import { isIdentifier, type Style } from '../style.js'
import { type ClassNode, headingOf, type Location, modifiersOf } from './locate.js'

type Keyed = Extract<Node, { key: unknown; computed: boolean }>

const block = (style: Style, heading: string, statement: string): string[] => [
  `${heading} {`,
  style.indent + style.statement(statement),
  '}',
]

/** One more entry for a list in braces, on lines of its own if the entry before it has them. */
function afterEntry(
  { bridge, next }: BridgeRequest,
  node: Node,
  separator: string,
  lines: readonly string[],
): WrittenBridge {
  const all = [`/** ${markOf(bridge)} */`, ...lines]
  const isInline = sharesLine({ ...next, ...node })
  const glue = isInline ? ' ' : `\n${indentationAt(next.text, node.start)}`
  const needsSeparator = (separator === ',' || isInline) && !/[;,]$/.test(textOf(next.text, node))
  const text = (needsSeparator ? separator : '') + all.map((line) => glue + (isInline ? line.trim() : line)).join('')
  return { edits: [{ start: node.end, end: node.end, text }] }
}

function secondSignature(request: BridgeRequest, node: Keyed): WrittenBridge {
  const { text } = request.next
  const copy = text.slice(node.start, node.key.start) + request.bridge.name + text.slice(node.key.end, node.end)
  return afterEntry(request, node, ';', [copy])
}

/** A getter hands over the very function, so it serves where a method that calls it would lose its type or binding. */
function forwarderIn({ bridge, next }: BridgeRequest, owner: ClassNode, node: Node, style: Style): string[] {
  const { name, to } = bridge
  const { text } = next
  const modifiers = modifiersOf(node)
  const target = `${modifiers.includes('static') ? (owner.id?.name ?? 'this') : 'this'}.${to}`
  const namesakes = owner.body.body.filter((other) => 'key' in other && keyName(other.key, other.computed) === to)
  const method =
    'kind' in node && node.kind === 'method' && 'decorators' in node && !node.decorators.length ? node : undefined
  const isPlain = method && namesakes.length === 1 && !textOf(text, owner).includes(`${target}.bind(`)
  const plain = isPlain ? headingOf(text, method.value) : undefined
  if (plain) return block(style, modifiers + name + plain.heading, `return ${target}(${plain.passed})`)

  const getter = block(style, `${modifiers}get ${name}()`, `return ${target}`)
  const hasSetter = namesakes.some((other) => 'kind' in other && other.kind === 'set')
  const isWritable = 'kind' in node ? hasSetter : bridge.kind === 'property' && !('readonly' in node && node.readonly)
  return isWritable ? [...getter, '', ...block(style, `${modifiers}set ${name}(value)`, `${target} = value`)] : getter
}

export function forwardMember(request: BridgeRequest, location: Location, style: Style): WrittenBridge | Refused {
  const { path, bridge, next, kin } = request
  const { node, ancestors, owner, member } = location
  const mark = `/** ${markOf(bridge)} */`
  if (![bridge.name, bridge.to].every(isIdentifier) || modifiersOf(node).includes('private'))
    return { reason: 'it is private' }
  if (node.type === 'JSXAttribute') return { edits: [] }
  if (node.type === 'Property' && node.value.type !== 'Literal') {
    return afterEntry(request, node, ',', block(style, `get ${bridge.name}()`, `return this.${bridge.to}`))
  }
  const isSignature = node.type === 'TSMethodSignature' || node.type === 'TSPropertySignature'
  if (bridge.kind === 'method' && 'key' in node && 'computed' in node && (isSignature || isDeclaration(path)))
    return secondSignature(request, node)

  const object =
    node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression' ? node.left.object : undefined
  const holder = object && dottedName(object)
  if (holder?.endsWith('.prototype') && bridge.kind === 'method') {
    const lines = block(style, `${holder}.${bridge.name} = function (...args)`, `return this.${bridge.to}(...args)`)
    return {
      edits: [
        below({ ...next, end: ancestors.at(-1)?.end ?? next.end }, [mark, ...lines.with(-1, style.statement('}'))]),
      ],
    }
  }
  if (object && object.type !== 'ThisExpression') return { edits: [] }
  const isOfClass = object !== undefined || node === member || node.type === 'TSParameterProperty'
  if (!owner || !member || !isOfClass || isDeclaration(path)) return { reason: 'only a class can have a getter for it' }
  if (kin.includes((owner.superClass && dottedName(owner.superClass)?.split('.').at(-1)) ?? '')) return { edits: [] }
  // An overloaded method's signatures must stay together.
  const last =
    owner.body.body.findLast((other) => 'key' in other && keyName(other.key, other.computed) === bridge.to) ?? member
  const anchor = { ...next, start: last.start, end: last.end }
  if (sharesLine(anchor)) return { reason: 'its class is written on one line' }
  return { edits: [below(anchor, [mark, ...forwarderIn(request, owner, node, style)])] }
}
