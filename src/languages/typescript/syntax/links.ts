import type { Node } from 'oxc-parser'
import type { Span } from '../../language.js'
import { isTypeScript } from './file-kinds.js'
import { readCommentLinks } from './jsdoc.js'
import { readExpressionLinks } from './link-expressions.js'
import { nameOf } from './nodes.js'
import { spanOf, type Parsed } from './parse.js'

/** One name taken from a module. */
export interface LinkedName {
  name: string
  /** What this file calls it; in a re-export, what it is passed on as. */
  localName: string
  /** `listed` in braces or as a default import; a `member` after a dot; `implied` by calling the module itself. */
  form: 'listed' | 'member' | 'implied'
  /** The list entry, or the name after the dot. */
  span: Span
  /** The name before the dot, where the module is bound to one. */
  qualifier?: Span | undefined
  typeOnly?: boolean | undefined
  patches?: boolean | undefined
}

/** One place where the source spells a module's name. */
export interface Link {
  specifier: string
  /** The string literal, with its quotes. */
  literal: Span
  syntax: 'import' | 'export' | 'require' | 'expression' | 'comment' | 'path'
  /** Whether the module loads with this file, on some later call, or never. */
  timing: 'load' | 'later' | 'types'
  names: LinkedName[]
  /** The module is used as one object, so that any of its names may be needed. */
  whole?: boolean | undefined
  patches?: boolean | undefined
  /** The name that the module as a whole is bound to. */
  binding?: Extract<Node, { name: string }> | undefined
  /** The statement that holds this link and nothing else. */
  statement?: Node | undefined
}

/** What a top-level name was imported as. No `name` means the module itself. */
export interface Imported {
  link: Link
  name?: string | undefined
  typeOnly?: boolean | undefined
}

export interface Links {
  links: Link[]
  imported: Map<string, Imported>
  inert: Span[]
}

/** Without one of these, every link is a top-level statement and the bodies need no walk. */
const MAY_LINK_IN_EXPRESSION = /require|import\s*[(.]|[mM]ock|declare module/

function readStatementLink(statement: Node, found: Links): void {
  const { type } = statement
  if (type !== 'ImportDeclaration' && type !== 'ExportNamedDeclaration' && type !== 'ExportAllDeclaration') return
  if (!statement.source) return
  const isImport = type === 'ImportDeclaration'
  const allTypes = (isImport ? statement.importKind : statement.exportKind) === 'type'
  const link: Link = {
    specifier: statement.source.value,
    literal: spanOf(statement.source),
    syntax: isImport ? 'import' : 'export',
    timing: allTypes ? 'types' : 'load',
    names: [],
    whole: type === 'ExportAllDeclaration',
    statement,
  }
  found.links.push(link)
  found.inert.push(spanOf(statement))
  if (type === 'ExportAllDeclaration') return
  for (const entry of statement.specifiers) {
    if (entry.type === 'ImportNamespaceSpecifier') {
      link.binding = entry.local
      found.imported.set(entry.local.name, { link, typeOnly: allTypes })
      continue
    }
    const [remote, local, kind] =
      entry.type === 'ExportSpecifier'
        ? [entry.local, entry.exported, entry.exportKind]
        : entry.type === 'ImportSpecifier'
          ? [entry.imported, entry.local, entry.importKind]
          : [undefined, entry.local, undefined]
    const name = (remote && nameOf(remote)) ?? 'default'
    const localName = nameOf(local) ?? name
    const typeOnly = allTypes || kind === 'type'
    link.names.push({ name, localName, form: 'listed', span: spanOf(entry), typeOnly })
    if (isImport) found.imported.set(localName, { link, name, typeOnly })
  }
}

export function readLinks(parsed: Parsed, path: string): Links {
  const found: Links = { links: [], imported: new Map(), inert: parsed.comments.map(spanOf) }
  for (const statement of parsed.program.body) readStatementLink(statement, found)
  const mayLink = found.links.some(({ binding }) => binding) || MAY_LINK_IN_EXPRESSION.test(parsed.text)
  if (mayLink) readExpressionLinks(parsed.program, found)
  for (const comment of parsed.comments) readCommentLinks(comment, !isTypeScript(path), found.links)
  found.links.sort((a, b) => a.literal.start - b.literal.start)
  return found
}
