import type { Node } from 'oxc-parser'
import { typesIn } from '../../kit/signatures.js'
import type { Parameter, Signature } from '../../layout.js'
import type { Span } from '../../spans.js'
import { dottedName, isFunction, nameOf, withoutAssertions } from './nodes.js'
import type { Shapes } from './shapes.js'

/** Calls that take a function and give a value, not another function. */
const GIVES_VALUE = /\.(?:map|flatMap|filter|find\w*|reduce\w*|some|every|sort|toSorted|then|catch|from|replace\w*)$/

type Callable = Exclude<Extract<Node, { params: unknown }>, { type: `TSTypeParameter${string}` }>

function isCallable(node: Node): node is Callable {
  return isFunction(node) || ('params' in node && 'returnType' in node)
}

function annotationOf(node: Node): Node | undefined {
  const annotation = 'typeAnnotation' in node ? node.typeAnnotation : undefined
  return annotation?.type === 'TSTypeAnnotation' ? annotation.typeAnnotation : undefined
}

/** Reads what callers depend on from one file's declarations. */
export class Signatures {
  readonly #shapes: Shapes
  readonly #functions: ReadonlyMap<string, Node>

  /** `functions` are the file's top-level ones, which a call such as `memo(Row)` may wrap. */
  constructor(shapes: Shapes, functions: ReadonlyMap<string, Node>) {
    this.#shapes = shapes
    this.#functions = functions
  }

  /** Of a declaration, member or value. Missing where it is not called and has no declared type. */
  of(declared: Node | null | undefined): Signature | undefined {
    if (!declared) return undefined
    const node = withoutAssertions(declared)
    if (isCallable(node)) return this.#ofCallable(node)
    switch (node.type) {
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.of(node.body.body.find((member) => 'kind' in member && member.kind === 'constructor'))
      case 'TSTypeAliasDeclaration':
        return isCallable(node.typeAnnotation) ? this.#after(node.typeParameters, node.typeAnnotation) : undefined
      case 'VariableDeclaration':
        return node.declarations.length === 1 ? this.of(node.declarations[0]) : undefined
      case 'VariableDeclarator':
        return node.id.type === 'Identifier' ? this.#ofField(annotationOf(node.id), node.init) : undefined
      case 'TSParameterProperty':
        return this.#ofField(annotationOf('left' in node.parameter ? node.parameter.left : node.parameter))
      case 'CallExpression': {
        const [first] = node.arguments
        if (GIVES_VALUE.test(dottedName(node.callee) ?? '.map')) return undefined
        return this.#after(node.typeArguments, first?.type === 'Identifier' ? this.#functions.get(first.name) : first)
      }
      default:
        if ('kind' in node && 'value' in node && (node.kind === 'get' || node.kind === 'set')) {
          return { result: typesIn(this.of(node.value) ?? { result: '' }).join('') }
        }
        return 'key' in node ? this.#ofField(annotationOf(node), 'value' in node ? node.value : undefined) : undefined
    }
  }

  alternativesOf(node: Node): string[] | undefined {
    const isPlainAlias = node.type === 'TSTypeAliasDeclaration' && !node.typeParameters
    return isPlainAlias ? this.#alternatives(node.typeAnnotation) : undefined
  }

  #ofField(type: Node | undefined, value?: Node | null): Signature | undefined {
    if (type && isCallable(type)) return this.#ofCallable(type)
    return this.#after(type, value) ?? (type && { result: this.#spell(type) })
  }

  /** The signature of `node`, with more type information before its result. */
  #after(prefix: Span | null | undefined, node: Node | null | undefined): Signature | undefined {
    const signature = this.of(node)
    return signature && { ...signature, result: `${this.#spell(prefix)} ${signature.result}`.trim() }
  }

  #ofCallable(node: Callable): Signature {
    const manner = isFunction(node) ? [node.async ? 'async' : '', node.generator ? '*' : ''] : []
    const types = [node.typeParameters, node.returnType?.typeAnnotation].map((type) => this.#spell(type))
    return {
      parameters: (node.params as Node[])
        .filter((given) => nameOf(given) !== 'this')
        .map((given) => this.#parameter(given)),
      result: [...manner, ...types].filter(Boolean).join(' '),
    }
  }

  #parameter(node: Node): Parameter {
    if (node.type === 'TSParameterProperty') return this.#parameter(node.parameter)
    if (node.type === 'AssignmentPattern') return { ...this.#parameter(node.left), optional: true }
    const type = annotationOf(node)
    if (node.type === 'RestElement') return { types: this.#alternatives(type), optional: true, takesRest: true }
    const optional = 'optional' in node && node.optional === true
    const fields =
      type?.type === 'TSTypeLiteral'
        ? type.members.map((member) => this.#field(member))
        : !type && node.type === 'ObjectPattern'
          ? node.properties.map((property) => this.#field(property))
          : undefined
    return fields ? { types: [], optional, fields } : { types: this.#alternatives(type), optional }
  }

  #field(node: Node): Parameter {
    const name = 'key' in node && 'computed' in node ? nameOf(node.key, node.computed) : undefined
    const field = this.#parameter(node.type === 'Property' ? node.value : node)
    const isTyped = node.type !== 'TSMethodSignature'
    const types = isTyped ? field.types : [this.#spell({ start: node.key.end, end: node.end })]
    return { ...field, name, types, byNameOnly: true }
  }

  #alternatives(type: Node | undefined): string[] {
    if (type?.type === 'TSUnionType') return type.types.flatMap((alternative) => this.#alternatives(alternative))
    return type ? [this.#spell(type)] : []
  }

  /** A type as no formatter could change it. */
  #spell(span: Span | null | undefined): string {
    if (!span) return ''
    return this.#shapes
      .codeAt(span)
      .replace(/(["'`])((?:\\.|(?!\1).)*)\1|[\s;]+/g, (found, quote?: string, inner?: string) =>
        quote === undefined ? '\0' : quote === '"' ? `'${inner}'` : found,
      )
      .replace(/(?<=[\w$])\0(?=[\w$])/g, ' ')
      .replaceAll('\0', '')
      .replace(/,(?=[)\]}>])|(?<=^|[=:<(])\|/g, '')
  }
}
