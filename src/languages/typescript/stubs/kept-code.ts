import type { Node } from 'oxc-parser'
import { nameMaker } from '../../kit/fresh-names.js'
import { replaceSpans, textOf, type Replacement, type Span } from '../../spans.js'
import { exportsOf } from '../project.js'
import { walk, withoutExport } from '../syntax/nodes.js'
import { declaredBy } from '../syntax/scopes.js'
import type { OpenStub } from './open-stub.js'
import { camelCase, commentedStart } from './file-parts.js'
import { referenceFinder, sortParts, type Kept, type KeptPart, type Supply } from './kept.js'
import { commonJsTarget, defaultFirst, forwarderLines } from './render.js'

export interface KeptText {
  imports: string[]
  paragraphs: string[]
}

const COMMENT = '// Kept as it was, until its callers have been ported'

function importLine(
  { style, format }: OpenStub,
  local: string,
  { specifier, source, typeOnly }: Extract<Supply, { by: 'import' }>,
): string {
  if (format !== 'module') {
    const closing = ` = ${style.require(specifier)}`
    if (source === undefined) return style.statement(`const ${local}${closing}`)
    return style.list('const', [source === local ? local : `${style.name(source)}: ${local}`], closing)
  }
  const [opening, from] = [typeOnly ? 'import type' : 'import', style.from(specifier)]
  if (source === undefined) return style.statement(`${opening} * as ${local}${from}`)
  if (source === 'default') return style.statement(`${opening} ${local}${from}`)
  return style.list(opening, [style.entry(source, local)], from)
}

/** The old names that the copies must call something else, because the surviving file has taken them. */
function renamesFor({ old, current }: OpenStub, { supplies }: Kept): Map<string, string> {
  const occupied = new Set(current?.source.program.body.flatMap(declaredBy).map(({ name }) => name))
  const fresh = nameMaker(`${old.text} ${current?.source.text}`)
  const renames = new Map<string, string>()
  for (const [name, supply] of supplies) {
    if (supply.by === 'reuse') renames.set(name, supply.name)
    else if (occupied.has(name)) renames.set(name, fresh(camelCase(/^[A-Z]/.test(name) ? 'Old' : 'old', name)))
  }
  return renames
}

export function keptText(opened: OpenStub, parts: readonly KeptPart[]): KeptText {
  const { old, oldFacts, style, format } = opened
  const kept = sortParts(parts)
  const referencesWithin = referenceFinder(old.program)
  const renames = renamesFor(opened, kept)
  const copy = (node: Node, span: Span, declared: ReturnType<typeof declaredBy>): string => {
    const shorthands = new Set<number>()
    walk(node, (inner) => {
      if (inner.type === 'Property' && inner.shorthand) shorthands.add(inner.start)
    })
    const replacements = new Map<number, Replacement>()
    for (const { name, start } of [...declared, ...referencesWithin(node).map(({ id }) => id)]) {
      const renamed = renames.get(name) ?? name
      if (renamed === name) continue
      const text = shorthands.has(start) ? `${name}: ${renamed}` : renamed
      replacements.set(start, { start: start - span.start, end: start - span.start + name.length, text })
    }
    return replaceSpans(textOf(old.text, span), [...replacements.values()])
  }

  const startOf = commentedStart(old)
  const copied = new Set(
    [...kept.supplies.values()].flatMap((supply) => (supply.by === 'copy' ? supply.statements : [])),
  )
  const unwritten = new Set(kept.exports)
  const paragraphs = [...kept.typedefs]
  for (const statement of old.program.body.filter((candidate) => copied.has(candidate))) {
    const own = old.exports.filter(({ span }) => format === 'module' && span.start === statement.start)
    const keepsExport = own.every((found) => unwritten.has(found) && !renames.has(found.local ?? ''))
    if (keepsExport) for (const found of own) unwritten.delete(found)
    const code = copy(statement, keepsExport ? statement : withoutExport(statement), declaredBy(statement))
    paragraphs.push(old.text.slice(startOf(statement), statement.start) + code)
  }

  const listed = [...kept.aliases]
  const lines: { name: string; code: string }[] = []
  for (const { name, local, value, typeOnly } of unwritten) {
    const isType = typeOnly || exportsOf(oldFacts).get(name)?.kind === 'type'
    if (local !== undefined) listed.push({ name, source: renames.get(local) ?? local, typeOnly: isType })
    if (!value) continue
    const code = copy(value, value, [])
    const isMethod = value.type === 'FunctionExpression' && /^[(<]/.test(code)
    const keywords = isMethod ? `${value.async ? 'async ' : ''}function${value.generator ? '*' : ''} ` : ''
    const opening = format === 'module' ? 'export default' : `${commonJsTarget(opened, name)} =`
    lines.push({ name, code: style.statement(`${opening} ${keywords}${code}`) })
  }
  for (const forwarder of listed)
    lines.push({ name: forwarder.name, code: forwarderLines(opened, [forwarder]).join('\n') })
  if (lines.length > 0)
    paragraphs.push(
      defaultFirst(lines)
        .map(({ code }) => code)
        .join('\n'),
    )

  return {
    imports: [...kept.supplies].flatMap(([name, supply]) =>
      supply.by === 'import' ? importLine(opened, renames.get(name) ?? name, supply) : [],
    ),
    paragraphs: paragraphs.map((paragraph, at) => (at === 0 ? `${COMMENT}\n${paragraph}` : paragraph)),
  }
}
