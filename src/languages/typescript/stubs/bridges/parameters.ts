import type { Node } from 'oxc-parser'
import type { BridgeRequest, Declaration, WrittenBridge } from '../../../bridges.js'
import { below, markOf, oldCallTest, sharesLine } from '../../../kit/bridge-text.js'
import { nameMaker } from '../../../kit/fresh-names.js'
import type { Refused } from '../../../kit/kept-code.js'
import type { Span } from '../../../spans.js'
import { isTypeScript } from '../../syntax/file-kinds.js'
import { type FunctionNode, isFunction, walk, withoutExport } from '../../syntax/nodes.js'
import type { Style } from '../style.js'
import { headingOf, type Location, modifiersOf } from './locate.js'

/** One version of a function, method or constant that holds a function. */
interface Form {
  text: string
  /** Without `export`. */
  declaration: Span
  id: Span
  callable: FunctionNode
  /** It is a constant or a field, which cannot have overloads. */
  isValue: boolean
}

function formOf({ text }: Declaration, { node }: Location): Form | undefined {
  const declaration = withoutExport(node)
  const form = (id: Span | null, value: Node | null, isValue: boolean): Form | undefined =>
    id && value && isFunction(value) && value.body ? { text, declaration, id, callable: value, isValue } : undefined
  if (node.type === 'ExportDefaultDeclaration' || modifiersOf(node).includes('override')) return undefined
  if ('decorators' in declaration && declaration.decorators?.length) return undefined
  if (declaration.type === 'FunctionDeclaration') return form(declaration.id, declaration, false)
  if (declaration.type === 'PropertyDefinition') return form(declaration.key, declaration.value, true)
  if (declaration.type === 'MethodDefinition' && declaration.kind === 'method')
    return form(declaration.key, declaration.value, false)
  const [only] =
    declaration.type === 'VariableDeclaration' && declaration.kind === 'const' ? declaration.declarations : []
  return only?.id.type === 'Identifier'
    ? form({ ...only.id, end: only.id.start + only.id.name.length }, only.init, true)
    : undefined
}

function contains(node: Node, test: (inner: Node) => boolean): boolean {
  let isFound = false
  walk(node, (inner) => !(isFound ||= test(inner)))
  return isFound
}

/** An overload that repeats a form's heading, or else refers to its type. */
function overloadFor({ text, callable }: Form, type: string): string | undefined {
  const heading = callable.returnType && headingOf(text, callable)?.heading
  const isLossless = !callable.typeParameters && callable.returnType?.typeAnnotation.type !== 'TSTypePredicate'
  return heading ?? (isLossless ? `(...args: Parameters<${type}>): ReturnType<${type}>` : undefined)
}

/** Both forms get a name of their own, and the old name counts the arguments and picks one. */
export function acceptOldCalls(
  request: BridgeRequest,
  locations: readonly [Location, Location],
  style: Style,
): WrittenBridge | Refused {
  const { path, bridge, next } = request
  const { name } = bridge
  const [, { node, owner }] = locations
  const [was, is] = [formOf(request.old, locations[0]), formOf(next, locations[1])]
  if (!was || !is || sharesLine(next) || name.startsWith('#'))
    return { reason: 'only a plain function or method can be overloaded' }
  const [isTyped, modifiers] = [isTypeScript(path), modifiersOf(node)]
  const callsItself = ({ callable }: Form): boolean =>
    !callable.returnType && contains(callable, (inner) => inner.type === 'Identifier' && inner.name === name)
  if (isTyped && [was, is].some(callsItself)) return { reason: 'the type of its result would depend on itself' }
  const usesThis = [was, is].some(({ callable }) => contains(callable, ({ type }) => type === 'ThisExpression'))
  if (usesThis && !owner) return { reason: 'it uses this' }

  const fresh = nameMaker(next.text)
  const [oldName, newName] = [fresh(`${name}Old`), fresh(`${name}New`)]
  const holder = !owner ? '' : modifiers.includes('static') ? `${owner.id?.name}.` : 'this.'
  const typeOf = (own: string): string =>
    holder === 'this.' ? `${owner?.id?.name}[${style.string(own)}]` : `typeof ${holder}${own}`
  const overloads = [overloadFor(was, typeOf(oldName)), overloadFor(is, typeOf(newName))]
  const isSpelt = !is.isValue && overloads.every((heading) => heading && !heading.includes('Parameters<'))
  const lacksType = owner && (!owner.id || (owner.typeParameters && !isSpelt))
  if (isTyped && (lacksType || (!is.isValue && overloads.includes(undefined))))
    return { reason: 'its type parameters cannot be repeated' }

  const opening = owner ? modifiers : `${node === is.declaration ? '' : 'export '}${is.isValue ? 'const' : 'function'} `
  const heading = isTyped ? '(...args: unknown[]): unknown' : '(...args)'
  const body = [
    `const form = ${oldCallTest(bridge, 'args.length')} ? ${holder}${oldName} : ${holder}${newName}`,
    `return Reflect.apply(form, ${owner ? 'this' : 'undefined'}, args)`,
  ].map((line) => style.indent + style.statement(line))
  const cast = isTyped ? `) as ${typeOf(oldName)} & ${typeOf(newName)}` : ''
  const dispatcher = is.isValue
    ? [`${opening}${name} = ${cast && '('}${heading} => {`, ...body, style.statement(`}${cast}`)]
    : [
        ...(isTyped ? overloads : []).map((own) => style.statement(opening + name + own)),
        `${opening}${name}${heading} {`,
        ...body,
        '}',
      ]
  const copy =
    was.text.slice(was.declaration.start, was.id.start) + oldName + was.text.slice(was.id.end, was.declaration.end)
  return {
    edits: [
      { start: node.start, end: is.declaration.start, text: '' },
      { start: is.id.start, end: is.id.end, text: newName },
      below(next, [`/** ${markOf(bridge)} */`, copy, '', ...dispatcher]),
    ],
    helpers: [oldName, newName],
  }
}
