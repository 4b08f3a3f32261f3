import type { Node } from 'web-tree-sitter'
import type { Reference } from '../../layout.js'
import { childrenOf, isField, plainString } from './nodes.js'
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
function isType(node: Node): boolean {
  const { parent } = node
  if (!parent) return false
  const isFirst = (): boolean => childrenOf(parent)[parent.type === 'subscript' ? 1 : 0]?.id === node.id
  const generic = parent.type === 'type_parameter' ? parent.parent : parent.type === 'subscript' ? parent : null
  if (generic) {
    const name = generic.firstNamedChild?.text ?? ''
    if (/\bLiteral$/.test(name) || (/\bAnnotated$/.test(name) && !isFirst())) return false
    return GENERIC.test(name) || isType(generic)
  }
  if (parent.type === 'argument_list') {
    const callee = parent.parent?.childForFieldName('function')?.text ?? ''
    return /\bcast$/.test(callee) ? isFirst() : /\b(?:TypeVar|NewType|assert_type)$/.test(callee) && !isFirst()
  }
  if (parent.type === 'assignment' && node.type !== 'type') {
    return /\bTypeAlias$/.test(parent.childForFieldName('type')?.text ?? '')
  }
  return TYPE_SYNTAX.test(parent.type) ? isType(parent) : node.type === 'type'
}

/** A test or fixture asks for fixtures by the names of its parameters. */
function fixturesOf(definition: Node): Reference[] {
  const { decorators } = undecorate(definition.parent ?? definition)
  const isTest = definition.childForFieldName('name')?.text.startsWith('test')
  if (!isTest && !decorators.some((decorator) => /\bfixture\b/.test(decorator))) return []
  const own = definition.childForFieldName('name')?.text
  return childrenOf(definition.childForFieldName('parameters'))
    .map((parameter) => (parameter.type === 'typed_parameter' ? parameter.firstNamedChild : parameter))
    .flatMap((id) => (id?.type === 'identifier' && id.text !== own ? { name: id.text, start: id.startIndex } : []))
}

/** What the node refers to without reading a name in the usual way. */
function impliedBy(node: Node, { exportList, bindings }: Source, inTest: boolean): Reference[] {
  const { type, startIndex: start } = node
  if (type === 'function_definition') return inTest ? fixturesOf(node).filter(({ name }) => bindings.has(name)) : []
  if (type === 'comment') {
    const [, opening, spelt] = /^(# *type: *)(?!ignore| )([^#]*)/.exec(node.text) ?? []
    return opening && spelt ? namesInType(spelt, start + opening.length) : []
  }
  if (type === 'augmented_assignment') {
    const left = node.firstNamedChild
    return left?.type === 'identifier' && isField(node, 'left', left) && !shadowOf(left)
      ? [{ name: left.text, start }]
      : []
  }
  if (exportList?.spans.some((span) => contains(span, start))) return [plainString(node) ?? []].flat()
  if (!isType(node)) return []
  const contents = node.namedChildren.filter((child) => child.type === 'string_content')
  return contents.flatMap((content) => namesInType(content.text, content.startIndex))
}

/** Every reference of a file that was read in full. */
export function allReferences(root: Node, source: Source, inTest: boolean): Reference[] {
  const inCode = source.references.flatMap(({ parts: [first, second], imports, detached, quoted }) =>
    first && !quoted && !imports[0]?.scope ? { ...first, selected: detached ? undefined : second?.name } : [],
  )
  const implied = root
    .descendantsOfType(['string', 'comment', 'augmented_assignment', 'function_definition'])
    .flatMap((node) => impliedBy(node, source, inTest))
  const byStart = new Map([...inCode, ...source.globals, ...implied].map((reference) => [reference.start, reference]))
  return [...byStart.values()].sort((a, b) => a.start - b.start)
}
