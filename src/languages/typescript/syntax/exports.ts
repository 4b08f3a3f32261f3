import type { Node, Program } from 'oxc-parser'
import { spanOf, type Span } from '../../spans.js'
import type { Links } from './links.js'
import { nameOf, withoutExport } from './nodes.js'
import { declaredBy } from './scopes.js'

/** A name of another module; with no `name`, the module itself. */
export interface Origin {
  specifier: string
  name?: string | undefined
}

/** One name that a file offers. At most one of `local`, `origin` and `value` says what it is. */
export interface Export {
  name: string
  span: Span
  local?: string | undefined
  origin?: Origin | undefined
  value?: Node | undefined
  typeOnly?: boolean | undefined
  /** A CommonJS export that is assigned again after the file has loaded. */
  reassigned?: boolean | undefined
}

/** Passes on every name of another module. */
export interface Wildcard {
  specifier: string
  typeOnly?: boolean | undefined
  /** `module.exports = require(…)`: the very same object, and so the default too. */
  identical?: boolean | undefined
}

export interface Exports {
  /** `assignment` is TypeScript's `export =`; a `script` neither imports nor exports. */
  format: 'module' | 'commonjs' | 'assignment' | 'script'
  exports: Export[]
  wildcards: Wildcard[]
  /** The file may offer names that are not listed. */
  open: boolean
}

/** An export of whatever the expression gives. */
export function exportOf(name: string, value: Node, span: Span): Export {
  return value.type === 'Identifier' ? { name, span, local: value.name } : { name, span, value }
}

export function readModuleExports(program: Program, { imported, inert }: Links): Exports {
  const found: Exports = { format: 'script', exports: [], wildcards: [], open: false }
  for (const statement of program.body) {
    const span = spanOf(statement)
    if (statement.type === 'ExportNamedDeclaration') {
      if (statement.declaration) {
        for (const { name } of declaredBy(statement)) found.exports.push({ name, span, local: name })
      }
      for (const entry of statement.specifiers) {
        const [name = '', local = ''] = [nameOf(entry.exported), nameOf(entry.local)]
        const typeOnly = statement.exportKind === 'type' || entry.exportKind === 'type'
        const source = statement.source ? { origin: { specifier: statement.source.value, name: local } } : { local }
        found.exports.push({ name, span: spanOf(entry), typeOnly, ...source })
      }
      const { specifiers } = statement
      if (specifiers.length > 0 && specifiers.every(({ local }) => imported.has(nameOf(local) ?? ''))) inert.push(span)
    } else if (statement.type === 'ExportDefaultDeclaration') {
      const [id] = declaredBy(statement)
      found.exports.push(exportOf('default', id ?? withoutExport(statement), span))
    } else if (statement.type === 'ExportAllDeclaration') {
      const [specifier, typeOnly] = [statement.source.value, statement.exportKind === 'type']
      const name = statement.exported ? nameOf(statement.exported) : undefined
      if (name === undefined) found.wildcards.push({ specifier, typeOnly })
      else found.exports.push({ name, span, origin: { specifier }, typeOnly })
    } else if (statement.type === 'TSExportAssignment') {
      const own = exportOf('default', statement.expression, span)
      const module = imported.get(own.local ?? '')
      const wildcards = module && !module.name ? [{ specifier: module.link.specifier, identical: true }] : []
      return { format: 'assignment', exports: wildcards[0] ? [] : [own], wildcards, open: !wildcards[0] }
    } else if (statement.type !== 'ImportDeclaration') continue
    found.format = 'module'
  }
  return found
}
