import type { BridgeDeprecation, BridgeRequest, WrittenBridge } from '../../../bridges.js'
import { above, below, markOf } from '../../../kit/bridge-text.js'
import type { Refused } from '../../../kit/kept-code.js'
import { fieldOf, type Syntax } from '../../../kit/syntax-tree.js'
import { spanOf, textOf, type Replacement } from '../../../spans.js'
import { memberLists } from '../reflection.js'
import { Style } from '../style.js'
import { functionOf, type Location, yields } from './locate.js'

/** Decorators that leave a method's parameters and result as they are written. */
const PLAIN = /^(?:staticmethod|classmethod|abstractmethod|override|final)$/

/** The arguments that pass on each parameter. */
function argumentsFor(text: string, parameters: readonly Syntax[]): string[] {
  let isByName = false
  return parameters.flatMap((parameter) => {
    const [spelt = '', stars, name] = /^(\**)\s*(\p{ID_Continue}*)/u.exec(textOf(text, parameter)) ?? []
    isByName ||= stars !== ''
    return !name ? [] : stars || !isByName ? spelt : `${name}=${name}`
  })
}

/** The statement that makes a forwarder a generator too, with the same result. */
function delegation(generator: string, call: string): string {
  return /\breturn[ \t]+[^\s#]/.test(generator) ? `return (yield from ${call})` : `yield from ${call}`
}

function forwardingMethod(
  { bridge, next: { text } }: BridgeRequest,
  { decorators }: Location,
  method: Syntax,
): string[] {
  const manner = decorators.find((name) => name === 'staticmethod' || name === 'classmethod')
  const isStatic = manner === 'staticmethod'
  const parameters = fieldOf(method, 'parameters')?.children ?? []
  const isPlain =
    decorators.every((name) => PLAIN.test(name)) && (isStatic || !/^\*|^$/.test(textOf(text, parameters[0])))
  const own = isStatic ? [] : [manner ? 'cls' : 'self']
  const passed = isPlain ? argumentsFor(text, parameters) : [...own, '*args', '**kwargs']
  const declared = isPlain ? parameters.map((parameter) => textOf(text, parameter)) : passed
  const result = isPlain ? textOf(text, fieldOf(method, 'return_type')) : ''
  const generic = isPlain ? textOf(text, fieldOf(method, 'type_parameters')) : ''
  const awaits = text.startsWith('async', method.start)
  const call = `${isStatic ? bridge.owner : passed[0]}.${bridge.to}(${passed.slice(own.length).join(', ')})`
  return [
    ...(manner ? [`@${manner}`] : []),
    `${awaits ? 'async ' : ''}def ${bridge.name}${generic}(${declared.join(', ')})${result && ` -> ${result}`}:`,
    isPlain && yields(method)
      ? `\t${delegation(textOf(text, method), call)}`
      : `\treturn ${awaits ? 'await ' : ''}${call}`,
  ]
}

function forwardingProperty({ bridge: { name, to }, next }: BridgeRequest, { owner, decorators }: Location): string[] {
  const { text } = next
  const heading = new RegExp(String.raw`^self\.${to}\s*:\s*([^=\n]+?)\s*=|\(\s*self\s*\)\s*->\s*(.+?):\s*$`, 'm')
  const [, declared, type = declared] = heading.exec(text.slice(next.start, next.end)) ?? []
  const isReadOnly = decorators.includes('property') && next.start < (owner?.end ?? 0) && text[next.start] === '@'
  const hasSetter = !isReadOnly || textOf(text, owner).includes(`@${to}.setter`)
  const setter = [
    '',
    `@${name}.setter`,
    `def ${name}(self, value${type ? `: ${type}) -> None` : ')'}:`,
    `\tself.${to} = value`,
  ]
  return [
    '@property',
    `def ${name}(self)${type ? ` -> ${type}` : ''}:`,
    `\treturn self.${to}`,
    ...(hasSetter ? setter : []),
  ]
}

export function forwardMember(request: BridgeRequest, location: Location): WrittenBridge | Refused {
  const { bridge, next, kin } = request
  const { text } = next
  const { owner, outermost, statement, definition, decorators } = location
  if (!owner) return { edits: [] }
  if (!definition) return { reason: 'a property cannot stand in for an attribute of the class itself' }
  if (/^__.*[^_]$/.test(bridge.name + bridge.to)) return { reason: 'Python mangles its name' }
  const isNested = fieldOf(outermost, 'definition') !== owner && outermost !== owner
  if (isNested && decorators.includes('staticmethod')) return { reason: 'it is static in a nested class' }
  const isMethod = bridge.kind === 'method' && statement.start === next.start
  const isCoroutine = !yields(definition) && decorators.every((name) => PLAIN.test(name))
  if (isMethod && text.startsWith('async', definition.start) && !isCoroutine)
    return { reason: 'a forwarder would not be async in the way that it is' }
  const bases =
    fieldOf(owner, 'superclasses')?.children.map((base) => /(\w*)(?:\[[^]*)?$/.exec(textOf(text, base))?.[1]) ?? []
  // An inherited forwarder would pass on the defaults of the base class, and call its static method.
  const differs =
    isMethod && (decorators.includes('staticmethod') || next.signature?.parameters?.some(({ optional }) => optional))
  if (kin.some((other) => bases.includes(other)) && !differs) return { edits: [] }
  const lines = isMethod ? forwardingMethod(request, location, definition) : forwardingProperty(request, location)
  const style = new Style(text)
  return {
    visibleTo: memberLists(bridge.owner),
    edits: [
      below({ ...next, ...spanOf(statement) }, [`# ${markOf(bridge)}`, ...lines.map((line) => style.finish([line]))]),
    ],
  }
}

export function warnInForwarders({ bridge, stub, message }: BridgeDeprecation, { owner }: Location): Replacement[] {
  const { text } = stub
  const warning = `warnings.warn(${new Style(text).string(message)}, DeprecationWarning, stacklevel=2)`
  return (fieldOf(owner, 'body')?.children ?? []).flatMap((statement) => {
    const method = functionOf(statement)
    const body = fieldOf(method, 'body')
    const isOpen =
      textOf(text, fieldOf(method, 'name')) === bridge.name && !textOf(text, body).includes('warnings.warn')
    return body && isOpen ? above({ text, start: body.start }, ['import warnings', '', warning]) : []
  })
}
