import { childOf, fieldOf, type Syntax } from '../../kit/syntax-tree.js'
import type { Signature } from '../../layout.js'
import { textOf, type Span } from '../../spans.js'

const KINDS = {
  mod_item: 'module',
  function_item: 'function',
  function_signature_item: 'function',
  struct_item: 'struct',
  union_item: 'struct',
  enum_item: 'enum',
  trait_item: 'trait',
  type_item: 'type',
  associated_type: 'type',
  const_item: 'constant',
  static_item: 'static',
  macro_definition: 'macro',
  impl_item: 'impl',
  field_declaration: 'field',
  enum_variant: 'variant',
  use_declaration: 'use',
  extern_crate_declaration: 'use',
  inner_attribute_item: 'preamble',
} as const

/** A declaration with its attributes and doc comments. A file is a module, and each leaf of a `use` tree an import. */
export interface Item extends Span {
  kind: (typeof KINDS)[keyof typeof KINDS] | 'import' | 'other'
  /** The name that it binds, which is `*` for a glob. For an `impl`, its heading. */
  name: string
  /** As spelt; empty where it is private. */
  visibility: string
  attributes: string[]
  /** Where its attributes end. */
  codeStart: number
  /** Where its body or value begins, if it has one. */
  bodyStart?: number | undefined
  signature: Signature
  /** A function's own syntax, without its body. */
  heading?: Syntax | undefined
  parent: Item | undefined
  children: Item[]
  /** It is compiled only for tests. */
  isTest: boolean
  /** What an import takes, or the path that all of a `use` tree starts with. A leading `::` is an empty segment. */
  target: string[]
  /** For an `impl` or a member, the name of its type. */
  owner?: string | undefined
  /** For an `impl` and its members, the name of its trait. */
  trait?: string | undefined
}

const FOR_TESTS = /^#\[(?:cfg\((?:all\()?test\b|(?:\w+::)*(?:\w*test|test_case|bench)\b)/

export function kindOf(node: Syntax): Item['kind'] | undefined {
  return KINDS[node.type as keyof typeof KINDS]
}

export function newItem(kind: Item['kind'], name: string, { start, end }: Span, parent?: Item): Item {
  const item: Item = {
    kind,
    name,
    start,
    end,
    codeStart: start,
    parent,
    isTest: parent?.isTest ?? false,
    visibility: '',
    attributes: [],
    signature: { result: '' },
    children: [],
    target: [],
  }
  parent?.children.push(item)
  return item
}

/** A type without comments, module qualifiers or the marks of a formatter. */
function spelling(text: string, node: Span | undefined): string {
  return textOf(text, node)
    .replace(/\/\/.*|\b[a-z_]\w*::(?!<)|,(?=\s*[)>}]|\s*$)/g, '')
    .replace(/\s+/g, ' ')
    .replace(/(?<=[(<]) | (?=[)>])/g, '')
}

function signatureOf(text: string, node: Syntax): Signature {
  const spelt = (...parts: (Syntax | undefined)[]): string =>
    parts.flatMap((part) => spelling(text, part) || []).join(' ')
  const [generics, list, body] = ['type_parameters', 'parameters', 'body'].map((field) => fieldOf(node, field))
  const isPositional = body?.type === 'ordered_field_declaration_list'
  const parameters = isPositional
    ? body.children.filter(({ field }) => field === 'type')
    : list?.children.flatMap((parameter) => fieldOf(parameter, 'type') ?? [])
  const qualities = [childOf(node, 'function_modifiers'), childOf(list, 'self_parameter'), generics]
  const results = ['return_type', 'type', 'bounds'].map((field) => fieldOf(node, field))
  return {
    parameters: parameters?.map((type) => ({ types: [spelt(type)], optional: false })),
    result: spelt(...qualities, ...results, childOf(node, 'where_clause')),
  }
}

export function spellSignature({ signature: { parameters, result } }: Item): string {
  return parameters ? `(${parameters.flatMap(({ types }) => types).join(', ')}) ${result}` : result
}

function addImports(text: string, node: Syntax, prefix: readonly string[], statement: Item): void {
  const segments = (path: Syntax | undefined): string[] =>
    path ? [...prefix, ...textOf(text, path).replace(/\s/g, '').split('::')] : [...prefix]
  if (node.type === 'use_list' || node.type === 'scoped_use_list') {
    const path = segments(fieldOf(node, 'path'))
    if (node.field === 'argument') statement.target = path
    for (const child of (fieldOf(node, 'list') ?? node).children) addImports(text, child, path, statement)
    return
  }
  const isCrate = node.type === 'extern_crate_declaration'
  const path = isCrate
    ? ['', textOf(text, fieldOf(node, 'name'))]
    : segments(fieldOf(node, 'alias') ? fieldOf(node, 'path') : node)
  if (node.field === 'argument') statement.target = path.slice(0, -1)
  const name = textOf(text, fieldOf(node, 'alias')) || (path.findLast((segment) => segment !== 'self') ?? '')
  const { visibility, attributes, isTest } = statement
  Object.assign(newItem('import', name, node, statement), { visibility, attributes, isTest, target: path })
}

/** The name that a type goes by: `Cart` in `&'a shop::Cart<T>`. */
function typeName(text: string, node: Syntax | undefined): string | undefined {
  const inner = fieldOf(node, 'type') ?? fieldOf(node, 'trait') ?? fieldOf(node, 'name')
  return inner ? typeName(text, inner) : node && textOf(text, node)
}

/** Adds the item to its parent. `start` is that of its first attribute or doc comment. */
export function readItem(text: string, node: Syntax, start: number, above: readonly Syntax[], parent: Item): Item {
  const kind = kindOf(node) ?? 'other'
  const item = newItem(kind, textOf(text, fieldOf(node, 'name')), { start, end: node.end }, parent)
  item.codeStart = node.start
  item.bodyStart = (fieldOf(node, 'body') ?? fieldOf(node, 'value'))?.start
  item.visibility = textOf(text, childOf(node, 'visibility_modifier'))
  item.attributes = above.map((attribute) => textOf(text, attribute))
  item.isTest ||= item.attributes.some((attribute) => FOR_TESTS.test(attribute))
  item.signature = signatureOf(text, node)
  if (kind === 'function') item.heading = node.with(node.children.filter(({ field }) => field !== 'body'))
  if (kind === 'use') addImports(text, fieldOf(node, 'argument') ?? node, [], item)
  else if (kind === 'impl') {
    const [type, trait] = [fieldOf(node, 'type'), fieldOf(node, 'trait')]
    item.name = `impl ${trait ? `${spelling(text, trait)} for ` : ''}${spelling(text, type)}`
    ;[item.owner, item.trait] = [typeName(text, type), typeName(text, trait)]
  } else if (parent.kind === 'impl') [item.owner, item.trait] = [parent.owner, parent.trait]
  else if (['struct', 'enum', 'variant', 'trait'].includes(parent.kind)) item.owner = parent.name
  return item
}

/** A method, field, variant, or associated type or constant. */
export function isMember({ kind, owner, name }: Item): boolean {
  return owner !== undefined && kind !== 'impl' && name !== ''
}

/** A `mod` line, whose code is in another file. */
export function isModLine({ kind, bodyStart, parent }: Item): boolean {
  return kind === 'module' && bodyStart === undefined && parent !== undefined
}

/** What binds a name in a module or function. */
export function bindingsIn(scope: Item): Item[] {
  return scope.children.flatMap((item) =>
    item.kind === 'use' || item.kind === 'other' ? item.children : item.name && item.kind !== 'impl' ? [item] : [],
  )
}

/** The item, and all that it holds. */
export function within(item: Item): Item[] {
  return [item, ...item.children.flatMap(within)]
}

/** The item, and all that holds it. */
export function around(item: Item | undefined): Item[] {
  const items: Item[] = []
  for (let outer = item; outer; outer = outer.parent) items.push(outer)
  return items
}

/** The compiler is told not to warn where it is unused. */
export function mayBeUnused(item: Item): boolean {
  return around(item).some((outer) => hasAttribute(outer, /allow\(.*\b(?:dead_code|unused(?:_imports)?)\b/))
}

/** The attributes that decide whether it is compiled. */
export function conditionsOf(item: Item | undefined): string[] {
  return item?.attributes.filter((attribute) => attribute.startsWith('#[cfg(')) ?? []
}

export function hasAttribute({ attributes }: Item, pattern: RegExp): boolean {
  return attributes.some((attribute) => pattern.test(attribute))
}
