import { fieldOf, type ParsedText, type Syntax } from '../../kit/syntax-tree.js'
import type { Reference } from '../../layout.js'
import { childrenOf, plainString } from './nodes.js'
import { type Span, textOf } from '../../spans.js'
import { shadowOf } from './scopes.js'
import { undecorate } from './signatures.js'
import { contains, type Source } from './source.js'
import { WORD } from './words.js'

const NAME_IN_TYPE = new RegExp(String.raw`\bLiteral\[[^\]]*\]|(?<![.\p{ID_Continue}])(${WORD})(?:\.(${WORD}))?`, 'gu')
const GENERIC = /(?:^|\.)(?:[A-Z]\w*[a-z]\w*|list|dict|set|frozenset|tuple|type)$/
const TYPE_SYNTAX =
  /^(?:type|type_parameter|list|tuple|binary_operator|union_type|parenthesized_expression|keyword_argument)$/

function namesInType(text: string, start: number): Reference[] {
  return [...text.matchAll(NAME_IN_TYPE)].flatMap(({ 1: name, 2: selected, index }) =>
    name ? { name, selected, start: start + index } : [],
  )
}

/** Whether the node stands where a type checker reads a string as a type. */
function isType(node: Syntax): boolean {
  const { parent } = node
  if (!parent) return false
  const isFirst = (): boolean => parent.children[parent.type === 'subscript' ? 1 : 0] === node
  const generic = parent.type === 'type_parameter' ? parent.parent : parent.type === 'subscript' ? parent : undefined
  if (generic) {
    const name = generic.children[0]?.text ?? ''
    if (/\bLiteral$/.test(name) || (/\bAnnotated$/.test(name) && !isFirst())) return false
    return GENERIC.test(name) || isType(generic)
  }
  if (parent.type === 'argument_list') {
    const callee = fieldOf(parent.parent, 'function')?.text ?? ''
    return /\bcast$/.test(callee) ? isFirst() : /\b(?:TypeVar|NewType|assert_type)$/.test(callee) && !isFirst()
  }
  if (parent.type === 'assignment' && node.type !== 'type') {
    return /\bTypeAlias$/.test(fieldOf(parent, 'type')?.text ?? '')
  }
  return TYPE_SYNTAX.test(parent.type) ? isType(parent) : node.type === 'type'
}

/** A test or fixture asks for fixtures by the names of its parameters. */
function fixturesOf(definition: Syntax): Reference[] {
  const { decorators } = undecorate(definition.parent ?? definition)
  const isTest = fieldOf(definition, 'name')?.text.startsWith('test')
  if (!isTest && !decorators.some((decorator) => /\bfixture\b/.test(decorator))) return []
  const own = fieldOf(definition, 'name')?.text
  return childrenOf(fieldOf(definition, 'parameters'))
    .map((parameter) => (parameter.type === 'typed_parameter' ? parameter.children[0] : parameter))
    .flatMap((id) => (id?.type === 'identifier' && id.text !== own ? { name: id.text, start: id.start } : []))
}

function namesInTypeComment(text: string, comment: Span): Reference[] {
  const [, opening, spelt] = /^(# *type: *)(?!ignore| )([^#]*)/.exec(textOf(text, comment)) ?? []
  return opening && spelt ? namesInType(spelt, comment.start + opening.length) : []
}

/** What the node refers to without reading a name in the usual way. */
function impliedBy(node: Syntax, { exportList, bindings }: Source, inTest: boolean): Reference[] {
  const { type, start } = node
  if (type === 'function_definition') return inTest ? fixturesOf(node).filter(({ name }) => bindings.has(name)) : []
  if (type === 'augmented_assignment') {
    const left = node.children[0]
    return left?.type === 'identifier' && left.field === 'left' && !shadowOf(left) ? [{ name: left.text, start }] : []
  }
  if (exportList?.spans.some((span) => contains(span, start))) return [plainString(node) ?? []].flat()
  if (!isType(node)) return []
  const contents = node.children.filter((child) => child.type === 'string_content')
  return contents.flatMap((content) => namesInType(content.text, content.start))
}

/** Every reference of a file that was read in full. */
export function allReferences({ nodesOf, comments }: ParsedText, source: Source, inTest: boolean): Reference[] {
  const inCode = source.references.flatMap(({ parts: [first, second], imports, detached, quoted }) =>
    first && !quoted && !imports[0]?.scope
      ? { name: first.name, start: first.start, selected: detached ? undefined : second?.name }
      : [],
  )
  const implied = nodesOf(['string', 'augmented_assignment', 'function_definition']).flatMap((node) =>
    impliedBy(node, source, inTest),
  )
  const inComments = comments.flatMap((comment) => namesInTypeComment(source.syntax.text, comment))
  const byStart = new Map(
    [...inCode, ...source.globals, ...implied, ...inComments].map((reference) => [reference.start, reference]),
  )
  return [...byStart.values()].sort((a, b) => a.start - b.start)
}
