import type { Node, Program } from 'oxc-parser'
import type { Link, LinkedName, Links } from './links.js'
import { dottedName, isDeferred, isFunction, isTypeAssertion, isWritten, nameOf, stringOf, walk } from './nodes.js'
import { spanOf } from '../../spans.js'
import { bindingOf, isReference } from './scopes.js'

const LOADS = /^(?:require|module\.require|(?:jest|vi)\.requireActual)$/
const LOADS_LATER = /^vi\.importActual$/
const LOCATES = /^(?:require\.resolve|import\.meta\.resolve)$/
const REPLACES_MODULE =
  /^(?:(?:jest|vi)\.(?:\w*[mM]ock|unstable_mockModule|createMockFromModule)|(?:\w+\.)?mock\.module|proxyquire|esmock)$/
const REPLACES_NAME = /\.(?:spyOn|stub|spy|replace|replaceProperty|method)$|^spyOn$/

/** Finds the links that are not plain import or export statements, and what is taken from each bound module. */
export function readExpressionLinks(program: Program, found: Links): void {
  walk(program, (node, ancestors) => readLink(node, ancestors, found))
  const bound = new Map<Node, Link>()
  for (const link of found.links) if (link.binding) bound.set(link.binding, link)
  if (bound.size === 0) return
  const names = new Set(found.links.map(({ binding }) => binding?.name))
  walk(program, (node, ancestors) => {
    if (!isReference(node, ancestors.at(-1)) || !names.has(node.name)) return
    const id = bindingOf(node.name, ancestors)?.id
    const link = id && id !== node && bound.get(id)
    if (link) readUse(link, node, ancestors, found)
  })
}

function readLink(node: Node, ancestors: readonly Node[], found: Links): void {
  const add = (literal: Node | undefined, syntax: Link['syntax'], timing: Link['timing']): Link | undefined => {
    const specifier = stringOf(literal)
    if (!literal || specifier === undefined) return undefined
    const link: Link = { specifier, literal: spanOf(literal), syntax, timing, names: [] }
    found.links.push(link)
    found.inert.push(link.literal)
    return link
  }
  if (node.type === 'CallExpression') {
    const callee = dottedName(node.callee) ?? ''
    const [first] = node.arguments
    if (LOADS.test(callee)) {
      const link = add(first, 'require', isDeferred(ancestors) ? 'later' : 'load')
      if (link) readValue(link, node, ancestors, found)
    } else if (LOADS_LATER.test(callee) || LOCATES.test(callee) || REPLACES_MODULE.test(callee)) {
      const link = add(first?.type === 'ImportExpression' ? undefined : first, 'expression', 'later')
      if (link) Object.assign(link, { whole: true, patches: REPLACES_MODULE.test(callee) })
    }
  } else if (node.type === 'ImportExpression') {
    const link = add(node.source, 'expression', 'later')
    if (link) readPromise(link, ancestors, found)
  } else if (node.type === 'NewExpression' && node.arguments[1] && dottedName(node.callee) === 'URL') {
    const link = dottedName(node.arguments[1]) === 'import.meta.url' && add(node.arguments[0], 'path', 'later')
    if (link) link.whole = true
  } else if (node.type === 'TSImportType') {
    const link = add(node.source, 'expression', 'types')
    let first: Node | null = node.qualifier
    while (first?.type === 'TSQualifiedName') first = first.left
    if (link && first) addMember(link, node, first, found)
    else if (link) link.whole = true
  } else if (node.type === 'TSImportEqualsDeclaration' && node.moduleReference.type === 'TSExternalModuleReference') {
    const link = add(node.moduleReference.expression, 'require', node.importKind === 'type' ? 'types' : 'load')
    if (!link) return
    Object.assign(link, { binding: node.id, statement: node })
    found.imported.set(node.id.name, { link })
    found.inert.push(spanOf(node))
  } else if (node.type === 'TSModuleDeclaration' && stringOf(node.id)?.startsWith('.')) {
    // An augmentation merges with the declarations of that very file, so a forwarder would not pass it on.
    const link = add(node.id, 'expression', 'types')
    if (link) Object.assign(link, { whole: true, patches: true })
  }
}

function readPromise(link: Link, ancestors: readonly Node[], found: Links): void {
  const [parent, call] = [ancestors.at(-1), ancestors.at(-2)]
  if (parent?.type === 'AwaitExpression') return readValue(link, parent, ancestors.slice(0, -1), found)
  const isThen = parent?.type === 'MemberExpression' && nameOf(parent.property, parent.computed) === 'then'
  const callback = isThen && call?.type === 'CallExpression' ? call.arguments[0] : undefined
  const parameter = callback && isFunction(callback) ? callback.params[0] : undefined
  if (parameter?.type === 'Identifier') link.binding = parameter
  else if (parameter) readPattern(link, parameter)
  else link.whole = parent?.type !== 'ExpressionStatement'
  if (parent?.type === 'CallExpression') link.patches = REPLACES_MODULE.test(dottedName(parent.callee) ?? '')
}

/** `value` is an expression that gives the module. */
function readValue(link: Link, value: Node, ancestors: readonly Node[], found: Links): void {
  const parent = ancestors.at(-1)
  if (parent && isTypeAssertion(parent)) return readValue(link, parent, ancestors.slice(0, -1), found)
  if (parent?.type === 'ExpressionStatement') {
    link.statement = parent
    found.inert.push(spanOf(parent))
    return
  }
  if (parent?.type !== 'VariableDeclarator') readUse(link, value, ancestors, found)
  else if (parent.id.type === 'Identifier') link.binding = parent.id
  else readPattern(link, parent.id)

  const member = link.names.find(({ form }) => form === 'member')
  const depth = member ? 2 : 1
  const [declarator, declaration] = [ancestors.at(-depth), ancestors.at(-depth - 1)]
  if (declarator?.type !== 'VariableDeclarator' || declaration?.type !== 'VariableDeclaration') return
  if (member && declarator.id.type !== 'Identifier') return
  if (member) member.localName = nameOf(declarator.id) ?? member.name
  if (declaration.declarations.length === 1) link.statement = declaration
  found.inert.push(spanOf(link.statement ?? declarator))
  if (ancestors.at(-depth - 2)?.type !== 'Program') return
  if (link.binding) found.imported.set(link.binding.name, { link })
  for (const { name, localName } of link.names) found.imported.set(localName, { link, name })
}

function readPattern(link: Link, pattern: Node): void {
  if (pattern.type !== 'ObjectPattern') link.whole = true
  else {
    for (const property of pattern.properties) {
      const name = property.type === 'Property' ? nameOf(property.key, property.computed) : undefined
      const localName = property.type === 'Property' ? nameOf(property.value) : undefined
      if (name === undefined) link.whole = true
      else link.names.push({ name, localName: localName ?? name, form: 'listed', span: spanOf(property) })
    }
  }
}

function addMember(link: Link, module: Node, key: Node, found: Links): LinkedName {
  const name = nameOf(key) ?? ''
  const qualifier = 'name' in module ? spanOf(module) : undefined
  const member: LinkedName = { name, localName: name, form: 'member', span: spanOf(key), qualifier }
  link.names.push(member)
  if (stringOf(key) === undefined) found.inert.push({ start: module.start, end: key.start })
  return member
}

/** The name that the parent selects from the node. */
export function keyAfter(module: Node, parent: Node | undefined): Node | undefined {
  if (parent?.type === 'TSQualifiedName') return parent.right
  if (parent?.type === 'JSXMemberExpression') return parent.property
  if (parent?.type !== 'MemberExpression' || parent.object !== module) return undefined
  return nameOf(parent.property, parent.computed) === undefined ? undefined : parent.property
}

/** Whether the code treats the module itself as a function or a class. */
function isCallable(module: Node, parent: Node): boolean {
  if (parent.type === 'MemberExpression') return parent.object === module && nameOf(parent.property) === 'prototype'
  if ('callee' in parent) return parent.callee === module
  if ('superClass' in parent) return parent.superClass === module
  return parent.type === 'BinaryExpression' && parent.operator === 'instanceof' && parent.right === module
}

/** Records what the code around `module` takes from it. */
function readUse(link: Link, module: Node, ancestors: readonly Node[], found: Links): void {
  const parent = ancestors.at(-1)
  if (!parent) return
  const key = keyAfter(module, parent)
  const [patched, patchedKey] = parent.type === 'CallExpression' ? parent.arguments : []
  const replaces = parent.type === 'CallExpression' && REPLACES_NAME.test(dottedName(parent.callee) ?? '')
  if (link.syntax === 'require' && isCallable(module, parent)) {
    link.names.push({ name: 'default', localName: nameOf(module) ?? 'default', form: 'implied', span: spanOf(module) })
  } else if (key) {
    addMember(link, module, key, found).patches = isWritten(parent, ancestors.at(-2))
  } else if (replaces && patched === module && patchedKey && stringOf(patchedKey) !== undefined) {
    addMember(link, module, patchedKey, found).patches = true
    found.inert.push(spanOf(module))
  } else if (parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern') {
    readPattern(link, parent.id)
  } else link.whole = true
}
