import type { Node } from 'oxc-parser'
import type { Definition } from '../../language.js'
import { spanOf, type Span } from '../../spans.js'
import type { Export, Origin } from './exports.js'
import type { Typedef } from './jsdoc.js'
import type { Imported } from './links.js'
import { dottedName, withoutExport } from './nodes.js'
import { boundBy, declaredBy } from './scopes.js'
import { NO_MEMBERS, type Shape, type Shapes } from './shapes.js'

export interface ModuleDefinition extends Definition {
  /** Where an alias leads. */
  origin?: Origin | undefined
  /** Offered as a type, whatever it is. */
  typeOnly?: boolean | undefined
}

/** One definition for each top-level name: overloads and merged declarations are joined. */
function declaredIn(body: readonly Node[], shapes: Shapes): Map<string, ModuleDefinition> {
  const declared = new Map<string, ModuleDefinition>()
  let previous: ModuleDefinition | undefined
  const add = (name: string, { kind, signature, members }: Shape, span: Span): void => {
    const earlier = declared.get(name)
    if (!earlier) {
      declared.set(name, (previous = { name, kind, exported: false, span, signature, members }))
      return
    }
    if (earlier === previous) earlier.span.end = span.end
    if (earlier.kind === 'type') earlier.kind = kind
    earlier.signature += signature
    earlier.members = earlier.members.concat(members)
  }
  for (const statement of body) {
    const node = withoutExport(statement)
    if (node.type === 'ImportDeclaration') continue
    if (node.type !== 'VariableDeclaration') {
      for (const { name } of declaredBy(statement)) add(name, shapes.of(node), spanOf(statement))
      continue
    }
    for (const declarator of node.declarations) {
      const shape = shapes.of(declarator)
      if (node.kind !== 'const' && shape.kind === 'constant') shape.kind = 'variable'
      const whole = node.declarations.length === 1 ? statement : declarator
      for (const { name } of boundBy(declarator)) add(name, shape, spanOf(whole))
    }
  }
  return declared
}

export function readGlobals(body: readonly Node[], shapes: Shapes): ModuleDefinition[] {
  const statements = body.flatMap((node) => (node.type === 'TSModuleDeclaration' && node.global ? node.body.body : []))
  return [...declaredIn(statements, shapes).values()]
}

/** For each `const old = deprecate(name, message)`, the name that it stands for. */
function deprecatedIn(body: readonly Node[]): Map<string | undefined, string> {
  const wrapped = new Map<string | undefined, string>()
  for (const statement of body) {
    for (const { id, init } of statement.type === 'VariableDeclaration' ? statement.declarations : []) {
      if (init?.type !== 'CallExpression' || !/\bdeprecate/.test(dottedName(init.callee) ?? '')) continue
      if (init.arguments[0]?.type === 'Identifier') wrapped.set(dottedName(id), init.arguments[0].name)
    }
  }
  return wrapped
}

interface Sources {
  body: readonly Node[]
  exports: readonly Export[]
  imported: ReadonlyMap<string, Imported>
  typedefs: readonly Typedef[]
  shapes: Shapes
}

export function readDefinitions({ body, exports, imported, typedefs, shapes }: Sources): ModuleDefinition[] {
  const declared = declaredIn(body, shapes)
  const definitions = new Map<string, ModuleDefinition>()
  const wrapped = deprecatedIn(body)
  const offered = new Set<string | undefined>()
  for (const { name, span, local, origin, value, typeOnly, reassigned } of exports) {
    const binding = local === undefined ? undefined : imported.get(wrapped.get(local) ?? local)
    const own = local === undefined || binding ? undefined : declared.get(local)
    const from = binding ? { specifier: binding.link.specifier, name: binding.name } : origin
    const shape = own ?? (value && shapes.of(value))
    offered.add(local)
    if (own && name === local && !typeOnly && !reassigned) {
      own.exported = true
      definitions.set(name, own)
      continue
    }
    definitions.set(name, {
      name,
      localName: local === name ? undefined : local,
      kind: reassigned ? 'variable' : from ? 'alias' : (shape?.kind ?? 'constant'),
      exported: true,
      span: own?.span ?? span,
      signature: shape?.signature ?? '',
      members: shape?.members ?? NO_MEMBERS,
      origin: from,
      typeOnly: typeOnly || binding?.typeOnly,
    })
  }
  for (const [name, definition] of declared) {
    if (!offered.has(name) && !definitions.has(name) && !imported.has(name)) definitions.set(name, definition)
  }
  for (const { name, span, signature, alias } of typedefs) {
    if (definitions.has(name)) continue
    const kind = alias ? 'alias' : 'type'
    definitions.set(name, {
      name,
      kind,
      exported: true,
      span,
      signature,
      members: NO_MEMBERS,
      origin: alias,
      typeOnly: true,
    })
  }
  return [...definitions.values()].sort((a, b) => a.span.start - b.span.start)
}
