import type { Node } from 'oxc-parser'
import type { Definition, Member } from '../../language.js'
import { type Span, textsBetween } from '../../spans.js'
import { isFunction, nameOf, withoutAssertions, type FunctionNode } from './nodes.js'

/** The part of a definition that does not depend on its name or place. */
export type Shape = Pick<Definition, 'kind' | 'signature' | 'members'>

/** Shared, since most definitions have none and all of them stay in memory. */
export const NO_MEMBERS: Member[] = []

/** Semicolons, trailing commas and the bar that leads a union. */
const OPTIONAL_PUNCTUATION = /;|,(?=[)\]}>])|(?<=[=:])\|/g

/** Reads the shapes of one file's declarations. */
export class Shapes {
  readonly #text: string
  readonly #inert: readonly Span[]

  /** `inert` is sorted, and is left out of every signature. */
  constructor(text: string, inert: readonly Span[]) {
    this.#text = text
    this.#inert = inert
  }

  /** The shape of a declaration, or of an expression that is given a name. */
  of(declared: Node): Shape {
    const node = withoutAssertions(declared)
    if (isFunction(node)) return { kind: 'function', signature: this.#callable(node), members: NO_MEMBERS }
    switch (node.type) {
      case 'ClassDeclaration':
      case 'ClassExpression': {
        const members = this.#members(node.body.body)
        const constructors = members.filter(({ name }) => name === 'constructor').map(({ signature }) => signature)
        return {
          kind: 'class',
          signature: this.#words(node.typeParameters) + constructors.join(''),
          members: members.filter(({ name }) => name !== 'constructor'),
        }
      }
      case 'TSInterfaceDeclaration':
        return { kind: 'type', signature: this.#afterName(node), members: this.#members(node.body.body) }
      case 'TSTypeAliasDeclaration':
        return { kind: 'type', signature: this.#afterName(node), members: NO_MEMBERS }
      case 'TSEnumDeclaration':
        return { kind: 'constant', signature: this.#afterName(node), members: NO_MEMBERS }
      case 'TSModuleDeclaration':
        return { kind: holdsOnlyTypes(node) ? 'type' : 'constant', signature: '', members: NO_MEMBERS }
      case 'ObjectExpression':
        return { kind: 'constant', signature: '', members: this.#members(node.properties) }
      case 'VariableDeclarator': {
        const value = node.init && node.id.type === 'Identifier' ? this.of(node.init) : undefined
        const signature = this.#words(node.id.typeAnnotation) + (value?.signature ?? '')
        return { kind: value?.kind ?? 'constant', signature, members: value?.members ?? NO_MEMBERS }
      }
      default:
        return { kind: 'constant', signature: '', members: NO_MEMBERS }
    }
  }

  #callable(node: FunctionNode): string {
    const [first, last] = [node.params[0], node.params.at(-1)]
    const parameters = first && last ? this.#words({ start: first.start, end: last.end }) : ''
    const manner = (node.async ? 'async' : '') + (node.generator ? '*' : '')
    // Joining gives one flat string, where a template would keep each piece alive.
    return [manner, this.#words(node.typeParameters), '(', parameters, ')', this.#words(node.returnType)].join('')
  }

  #afterName(node: Span & { id: Span }): string {
    return this.#words({ start: node.id.end, end: node.end })
  }

  /** Overloads, and a getter with its setter, make one member. */
  #members(elements: readonly Node[]): Member[] {
    const signatures = new Map<string, string>()
    for (const element of elements) {
      if (!('key' in element) || !('computed' in element)) continue
      const name = nameOf(element.key, element.computed)
      if (name === undefined) continue
      const value = 'value' in element && element.value && isFunction(element.value) ? element.value : undefined
      const annotation = 'typeAnnotation' in element ? element.typeAnnotation : undefined
      const declared = element.type === 'TSMethodSignature' ? { start: element.key.end, end: element.end } : annotation
      const optional = 'optional' in element && element.optional ? '?' : ''
      const signature = optional + (value ? this.#callable(value) : this.#words(declared))
      signatures.set(name, (signatures.get(name) ?? '') + signature)
    }
    return Array.from(signatures, ([name, signature]) => ({ name, signature }))
  }

  /** The text of a span, such that no formatter could change it. */
  #words(span: Span | null | undefined): string {
    if (!span) return ''
    const dense = this.codeAt(span).replace(/\s+/g, '')
    return /["|;]|,\W/.test(dense) ? dense.replace(OPTIONAL_PUNCTUATION, '').replaceAll('"', "'") : dense
  }

  /** The text of a span, without its comments and module qualifiers. */
  codeAt(span: Span): string {
    return textsBetween(this.#text, this.#inert, span).join('')
  }
}

function holdsOnlyTypes(node: Node): boolean {
  if (node.type === 'ExportNamedDeclaration') return node.declaration !== null && holdsOnlyTypes(node.declaration)
  if (node.type === 'TSModuleDeclaration') return node.body?.body.every(holdsOnlyTypes) ?? true
  return node.type === 'TSInterfaceDeclaration' || node.type === 'TSTypeAliasDeclaration'
}
