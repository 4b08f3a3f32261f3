import type { Definition, Member } from '../../language.js'
import { spanOf, textOf, type Span } from '../../spans.js'
import { fieldOrderOf, isExported, qualify } from './names.js'
import { commentAbove, forwardNote } from './notes.js'
import { functionSignature, typeSignature } from './signature.js'
import { fieldOf, fieldsOf, type Syntax } from '../../kit/syntax-tree.js'
import { receiverTypeOf, specsOf, typeNameOf } from './nodes.js'

export interface Declaration {
  name: string
  kind: Exclude<Definition['kind'], 'alias'>
  span: Span
  signature: string
  /** The one name that it passes on unchanged, as `type A = pkg.B` or a bare wrapper does. */
  passesOn?: { qualifier: string | undefined; name: string } | undefined
  /** It passes a name on, and its comment says that it is a stub's. */
  isForwarder?: boolean
  isGeneric?: boolean
  /** A type declared with `=`. */
  isTypeAlias?: boolean
  /** Of a constant or variable. A constant may take these from an earlier line of its group. */
  initial?: { type: Span | undefined; value: Span | undefined; iota: number }
}

export interface TypeMember extends Member {
  owner: string
  kind: 'field' | 'method' | 'interface method'
  exported: boolean
}

export interface Declarations {
  declarations: Declaration[]
  /** Also the methods of types that another file declares. */
  members: TypeMember[]
}

function nameIn(text: string, node: Syntax | undefined): Declaration['passesOn'] {
  const [first, second] = node?.children ?? []
  switch (node?.type) {
    case 'identifier':
    case 'type_identifier':
      return { qualifier: undefined, name: textOf(text, node) }
    case 'qualified_type':
    case 'selector_expression':
      if (!first?.type.endsWith('identifier') || !second) return undefined
      return { qualifier: textOf(text, first), name: textOf(text, second) }
    default:
      return undefined
  }
}

function parameterNames(text: string, list: Syntax | undefined): string[] {
  return (list?.children ?? []).flatMap((parameter) => fieldsOf(parameter, 'name').map((name) => textOf(text, name)))
}

/** Read from the text, since the grammar has three shapes for a call with type arguments. */
function wrappedName(text: string, node: Syntax): Declaration['passesOn'] {
  const body = fieldOf(node, 'body')
  const wrapper = /^\{\s*(?:return )?(?:([\p{L}\p{N}_]+)\.)?([\p{L}\p{N}_]+)(?:\[[^\]]*\])?\(([^()]*)\)\s*\}$/u
  const [, qualifier, name, args] = (body && wrapper.exec(textOf(text, body))) ?? []
  const parameters = parameterNames(text, fieldOf(node, 'parameters')).join(', ')
  return name && args?.replace(/\.\.\.$/, '') === parameters ? { qualifier, name } : undefined
}

function declareValues(text: string, node: Syntax, found: Declarations): void {
  const kind = node.type === 'const_declaration' ? 'constant' : 'variable'
  let source: Syntax | undefined
  for (const [iota, spec] of specsOf(node).entries()) {
    if (kind === 'variable' || fieldOf(spec, 'value')) source = spec
    const type = fieldOf(source, 'type')
    for (const [index, name] of fieldsOf(spec, 'name').entries()) {
      const value = fieldOf(source, 'value')?.children[index]
      found.declarations.push({
        name: textOf(text, name),
        kind,
        span: spanOf(spec.end === node.end ? node : spec),
        signature: typeSignature(text, type),
        passesOn: type ? undefined : nameIn(text, value),
        initial: { type: type && spanOf(type), value: value && spanOf(value), iota },
      })
    }
  }
}

function structMembers(text: string, owner: string, struct: Syntax): TypeMember[] {
  const fields = (struct.children[0]?.children ?? []).flatMap((field) => {
    const type = fieldOf(field, 'type')
    const named = fieldsOf(field, 'name')
    const embedded = typeNameOf(type)
    return (named.length || !embedded ? named : [embedded]).map((node): TypeMember => {
      const name = textOf(text, node)
      const star = text[field.start] === '*' ? '*' : ''
      return { owner, name, kind: 'field', signature: star + typeSignature(text, type), exported: isExported(name) }
    })
  })
  const signature = fields.map((field) => field.signature).join(', ')
  const exported = fields.every((field) => field.exported)
  return [...fields, { owner, name: fieldOrderOf(owner), kind: 'field', signature, exported }]
}

function methodOf(text: string, owner: string, kind: TypeMember['kind'], node: Syntax): TypeMember {
  const name = textOf(text, fieldOf(node, 'name') ?? node)
  return { owner, name, kind, signature: functionSignature(text, node), exported: isExported(name) }
}

function declareTypes(text: string, node: Syntax, found: Declarations): void {
  for (const spec of specsOf(node)) {
    const nameNode = fieldOf(spec, 'name')
    const type = fieldOf(spec, 'type')
    if (!nameNode || !type) continue
    const name = textOf(text, nameNode)
    const isStruct = type.type === 'struct_type'
    const isTypeAlias = spec.type === 'type_alias'
    const typeParameters = fieldOf(spec, 'type_parameters')
    const passesParameters =
      type.type === 'generic_type' &&
      typeSignature(text, type.children[1]) === `[${parameterNames(text, typeParameters).join(', ')}]`
    found.declarations.push({
      name,
      kind: isStruct ? 'class' : 'type',
      span: spanOf(spec.end === node.end ? node : spec),
      signature: `${typeSignature(text, typeParameters)} ${isStruct ? 'struct' : typeSignature(text, type)}`.trim(),
      passesOn: isTypeAlias ? nameIn(text, passesParameters ? type.children[0] : type) : undefined,
      isGeneric: typeParameters !== undefined,
      isTypeAlias,
    })
    if (isStruct) for (const member of structMembers(text, name, type)) found.members.push(member)
    for (const method of type.children) {
      if (method.type === 'method_elem') found.members.push(methodOf(text, name, 'interface method', method))
    }
  }
}

export function findDeclarations(text: string, root: Syntax): Declarations {
  const found: Declarations = { declarations: [], members: [] }
  for (const node of root.children) {
    if (node.type === 'const_declaration' || node.type === 'var_declaration') declareValues(text, node, found)
    else if (node.type === 'type_declaration') declareTypes(text, node, found)
    else if (node.type === 'method_declaration') {
      const owner = typeNameOf(receiverTypeOf(node))
      if (owner) found.members.push(methodOf(text, textOf(text, owner), 'method', node))
    } else if (node.type === 'function_declaration') {
      found.declarations.push({
        name: textOf(text, fieldOf(node, 'name') ?? node),
        kind: 'function',
        span: spanOf(node),
        signature: functionSignature(text, node),
        isGeneric: fieldOf(node, 'type_parameters') !== undefined,
        passesOn: wrappedName(text, node),
      })
    }
  }
  for (const declaration of found.declarations) {
    const { name, span, passesOn } = declaration
    if (!passesOn) continue
    const note = forwardNote(name, qualify(passesOn.qualifier, passesOn.name))
    declaration.isForwarder = commentAbove(text, span.start).text.includes(note)
  }
  // Nothing can refer to these two, and a package may have many of each.
  return { ...found, declarations: found.declarations.filter(({ name }) => name !== '_' && name !== 'init') }
}

export function isType({ kind }: Declaration): boolean {
  return kind === 'type' || kind === 'class'
}
