import type { BridgeRequest, BridgeSupport, WrittenBridge } from '../../bridges.js'
import { below, markOf, sharesLine } from '../../kit/bridge-text.js'
import { nameMaker } from '../../kit/fresh-names.js'
import type { Refused } from '../../kit/kept-code.js'
import { indentationAt, textOf } from '../../spans.js'
import { fieldOf, fieldsOf, type Syntax } from '../../kit/syntax-tree.js'
import { loadParser } from '../syntax/nodes.js'
import { markDeprecated } from './deprecate.js'
import { recoversForCaller } from './wrapper.js'

/** Methods that the standard library looks for in any value, and that decide how it is printed, encoded or stored. */
const HOOK = /^(?:(?:Go)?String|Error|Format|LogValue|Unwrap|Is|As|Value|Scan|(?:Unm|M)arshal\w*|Gob(?:En|De)code)$/
const METHOD_LISTS = ['NumMethod(', 'rpc.Register']

function methodAt(node: Syntax, start: number): Syntax | undefined {
  if (node.start === start && /^method_(?:elem|declaration)$/.test(node.type)) return node
  const inner = node.children.find((child) => child.start <= start && start < child.end)
  return inner && methodAt(inner, start)
}

/** A list of parameters in which each has a name, and the arguments that pass them on. */
function named(text: string, list: Syntax | undefined, invent: () => string): { declared: string; passed: string } {
  const parameters = (list?.children ?? []).map((parameter) => {
    const given = fieldsOf(parameter, 'name').map((name) => textOf(text, name))
    const names = (given.length ? given : ['_']).map((name) => (name === '_' ? invent() : name)).join(', ')
    const dots = parameter.type === 'variadic_parameter_declaration' ? '...' : ''
    return {
      declared: `${names} ${dots}${textOf(text, fieldOf(parameter, 'type') ?? parameter)}`,
      passed: names + dots,
    }
  })
  return {
    declared: parameters.map(({ declared }) => declared).join(', '),
    passed: parameters.map(({ passed }) => passed).join(', '),
  }
}

function forwardingMethod({ bridge, next }: BridgeRequest, method: Syntax): string[] {
  const { text } = next
  const fresh = nameMaker(text.slice(method.start, fieldOf(method, 'body')?.start))
  const receiver = named(text, fieldOf(method, 'receiver'), () => fresh(bridge.owner?.charAt(0).toLowerCase() ?? 'r'))
  const { declared, passed } = named(text, fieldOf(method, 'parameters'), () => fresh('arg'))
  const result = fieldOf(method, 'result')
  return [
    `func (${receiver.declared}) ${bridge.name}(${declared})${result ? ` ${textOf(text, result)}` : ''} {`,
    `\t${result ? 'return ' : ''}${receiver.passed}.${bridge.to}(${passed})`,
    '}',
  ]
}

/** gofmt gives each method of an interface a line once there are two. */
function inInterface({ bridge, next }: BridgeRequest, method: Syntax, mark: string): WrittenBridge {
  const { text, start, end } = next
  const code = textOf(text, method)
  const lines = [mark, bridge.name + code.slice(bridge.to.length)]
  if (!sharesLine(next)) return { edits: [below(next, lines, 0)] }
  const indent = indentationAt(text, start)
  const body = [code, ...lines].map((line) => `${indent}\t${line}\n`).join('')
  const [opening, closing] = [/\s*\{\s*$/.exec(text.slice(0, start))?.[0], /^\s*\}/.exec(text.slice(end))?.[0]]
  return opening && closing
    ? { edits: [{ start: start - opening.length, end: end + closing.length, text: ` {\n${body}${indent}}` }] }
    : { edits: [{ start: end, end, text: `\n${body.slice(body.indexOf('\n') + 1, -1)}` }] }
}

async function write(request: BridgeRequest): Promise<WrittenBridge | Refused> {
  const { bridge, next } = request
  if (bridge.kind === 'parameters') return { reason: 'Go has no overloads' }
  // A key or an assignment goes with the field that it names.
  if (next.role === 'supplies') return { edits: [] }
  const method = methodAt((await loadParser())(next.text).unpack().root, next.start)
  if (!method) return { reason: 'Go cannot alias a struct field' }
  if (recoversForCaller(fieldOf(method, 'body'), next.text)) return { reason: 'it recovers from its caller’s panic' }
  if (HOOK.test(bridge.name)) return { reason: `libraries would still find its ${bridge.name} method` }
  const mark = `// ${markOf(bridge)}`
  if (method.type === 'method_elem') return inInterface(request, method, mark)
  // An embedded type's method would not call this one, so each type has its own.
  return { edits: [below(next, [mark, ...forwardingMethod(request, method)])], visibleTo: METHOD_LISTS }
}

export const bridges: BridgeSupport = {
  write,
  deprecate: async ({ stub, message }) =>
    markDeprecated(stub.text, stub.start, message.replace('is deprecated', 'will be removed')),
}
