import type { Node } from 'oxc-parser'
import { readMarkupLinks } from './components.js'
import { isComponent, isTypeScript } from './file-kinds.js'
import { readCommentLinks } from './jsdoc.js'
import { readExpressionLinks } from './link-expressions.js'
import type { Link, Links } from './links.js'
import { nameOf } from './nodes.js'
import { spanOf } from '../../spans.js'
import type { Parsed } from './parse.js'

/** Without one of these, every link is a top-level statement and the bodies need no walk. */
const MAY_LINK_IN_EXPRESSION = /require(?!d)|import\s*[(.]|[mM]ock|declare module/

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
  if (isComponent(path)) readMarkupLinks(parsed.text, path, found)
  found.links.sort((a, b) => a.literal.start - b.literal.start)
  return found
}
