import type { Block, Layout, MemberMention, Reference, Signature } from '../../layout.js'
import { perObject } from '../../../caches.js'
import type { GoFile } from './file.js'
import { isExported, isTestFile } from './names.js'
import { spanOf, textOf } from '../../spans.js'
import { fieldOf, fieldsOf, type ParsedText, type Syntax } from '../../kit/syntax-tree.js'
import { receiverTypeOf, specsOf, typeNameOf } from './nodes.js'
import { typeSignature } from './signature.js'

/** What a file's own text says of its layout. Imports and most references need its package too. */
export interface FileLayout extends Layout {
  /** For each directive that works only where a package is imported, that package, at the declaration below it. */
  references: Reference[]
}

const TEST_FUNCTION = /^(?:Test|Benchmark|Example|Fuzz)(?!\p{Ll})/u
const NEEDS_IMPORT = new Map([
  ['//go:embed', 'embed'],
  ['//go:linkname', 'unsafe'],
])

function callSignature(text: string, node: Syntax): Signature {
  const parameters = (fieldOf(node, 'parameters')?.children ?? []).flatMap((parameter) => {
    const optional = parameter.type === 'variadic_parameter_declaration'
    const types = [(optional ? '...' : '') + typeSignature(text, fieldOf(parameter, 'type'))]
    return Array.from({ length: Math.max(fieldsOf(parameter, 'name').length, 1) }, () => ({ types, optional }))
  })
  const result = ['type_parameters', 'result'].map((field) => typeSignature(text, fieldOf(node, field)))
  return { parameters, result: result.join(' ').trim() }
}

/** Of a function type, or of a variable that holds a function. */
function specSignature(text: string, spec: Syntax | undefined): Signature | undefined {
  const node = fieldOf(spec, 'type') ?? fieldOf(spec, 'value')?.children[0]
  return node?.type === 'function_type' || node?.type === 'func_literal' ? callSignature(text, node) : undefined
}

/** `var _ = register(…)` is there for what it does as the package loads, where `var _ I = T{}` asserts a type. */
const runsCode = (spec: Syntax): boolean =>
  !fieldOf(spec, 'type') && fieldOf(spec, 'value')?.children[0]?.type === 'call_expression'

/** The title in `var _ = Describe("a cart", func() { … })`, by which Ginkgo and its like register tests. */
function specTitleOf(text: string, spec: Syntax | undefined): string | undefined {
  const [title, ...others] = fieldOf(fieldOf(spec, 'value')?.children[0], 'arguments')?.children ?? []
  const isSpec = title?.type.endsWith('string_literal') && others.some(({ type }) => type === 'func_literal')
  return isSpec ? textOf(text, title).slice(1, -1) : undefined
}

function blockOf(text: string, path: string, node: Syntax): Block {
  const plain: Block = { kind: 'statement', name: '', declares: [], ...spanOf(node) }
  const name = textOf(text, fieldOf(node, 'name'))
  switch (node.type) {
    case 'package_clause':
      return { ...plain, kind: 'preamble' }
    case 'import_declaration':
      return { ...plain, kind: 'import', name: 'import' }
    case 'method_declaration': {
      const owner = textOf(text, typeNameOf(receiverTypeOf(node)))
      const [isPrivate, signature] = [!isExported(name) && name !== '_', callSignature(text, node)]
      return { ...plain, kind: 'member', name: `${owner}.${name}`, owner, isPrivate, signature }
    }
    case 'function_declaration': {
      if (name === 'init' || name === '_') return plain
      if (isTestFile(path) && name === 'TestMain') return { ...plain, declares: [name] }
      const kind = isTestFile(path) && TEST_FUNCTION.test(name) ? 'test' : 'definition'
      const isPrivate = !isExported(name) && name !== 'main'
      return { ...plain, kind, name, declares: [name], isPrivate, signature: callSignature(text, node) }
    }
    default: {
      const specs = specsOf(node)
      const names = specs.flatMap((spec) => fieldsOf(spec, 'name').map((id) => textOf(text, id)))
      const declares = names.filter((declared) => declared !== '_')
      if (!declares.length && specs.some(runsCode)) {
        const title = isTestFile(path) ? specTitleOf(text, specs[0]) : undefined
        return title ? { ...plain, kind: 'test', name: title } : plain
      }
      return {
        ...plain,
        kind: 'definition',
        // Only its text tells one `var _ I = T{}` from another.
        name: declares[0] ?? typeSignature(text, node),
        declares,
        isPrivate: declares.length > 0 && !declares.some(isExported),
        signature: specs.length === 1 ? specSignature(text, specs[0]) : undefined,
      }
    }
  }
}

function mentionsIn(text: string, node: Syntax): MemberMention[] {
  const mention = (name: Syntax, role: MemberMention['role'], signature?: Signature): MemberMention => ({
    name: textOf(text, name),
    role,
    signature,
    ...spanOf(node),
  })
  switch (node.type) {
    case 'method_elem':
    case 'method_declaration': {
      const role = node.type === 'method_elem' ? 'requires' : 'declares'
      return fieldsOf(node, 'name').map((name) => mention(name, role, callSignature(text, node)))
    }
    case 'field_declaration': {
      const type = fieldOf(node, 'type')
      const result = (text[node.start] === '*' ? '*' : '') + typeSignature(text, type)
      const names = fieldOf(node, 'name') ? fieldsOf(node, 'name') : [typeNameOf(type) ?? []].flat()
      return names.map((name) => mention(name, 'declares', specSignature(text, node) ?? { result }))
    }
    case 'keyed_element': {
      const key = fieldOf(node, 'key')?.children[0]
      return key?.type === 'identifier' ? [mention(key, 'supplies')] : []
    }
    default:
      return []
  }
}

function layoutOf(text: string, path: string, { root, comments, nodesOf }: ParsedText): FileLayout {
  const nodes = nodesOf(['method_elem', 'method_declaration', 'field_declaration', 'keyed_element'])
  const references = comments.flatMap((comment) => {
    const name = NEEDS_IMPORT.get(textOf(text, comment).split(/\s/, 1).join(''))
    const below = name && root.children.find(({ end }) => end > comment.start)
    return below ? { name, start: Math.max(below.start, comment.start) } : []
  })
  return {
    blocks: root.children.map((node) => blockOf(text, path, node)),
    references,
    members: nodes.flatMap((node) => mentionsIn(text, node)).sort((a, b) => a.start - b.start),
  }
}

/** Only for files that are known to parse. */
export const readLayout = perObject(({ text, path, syntax }: GoFile) => layoutOf(text, path, syntax.unpack()))
