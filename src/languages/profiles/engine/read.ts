import type { Block } from '../../layout.js'
import { mergeSpans, type Span, spanOf, textOf } from '../../spans.js'
import type { Profile } from '../profile.js'
import { BlockReader, withChildren } from './blocks.js'
import { capture, type Captured } from './captures.js'
import { nestDeclarations, withInner } from './declarations.js'
import { EntityReader } from './entities.js'
import { contains, type Declaration, type Import, type Mention, segmentsOf, type Source } from './source.js'

const WORD = /[\w\u0080-\uffff]+/g
const QUALIFIER = /(\w+)(?:\.|::|\\)$/
const LONGEST_QUALIFIER = 60

function importsOf({ lookup }: Profile, text: string, declaration: Declaration): Import[] {
  return declaration.names.map((name) => {
    const spelt = textOf(text, name)
    const isPath = lookup.by === 'include' || lookup.by === 'global'
    const segments = segmentsOf(spelt)
    const takesOne = lookup.by === 'import' && !declaration.marks.has('wildcard')
    return {
      ...spanOf(declaration),
      specifier: isPath ? spelt.replace(/^["'<]|["'>]$/g, '') : segments.join('.'),
      word: declaration.alias ?? (takesOne ? segments.at(-1) : undefined),
    }
  })
}

/** Every word that may name a definition, apart from the names being declared and the text of imports. */
function mentionsOf(
  text: string,
  captured: Captured,
  declarations: readonly Declaration[],
  skipped: Span[],
): Mention[] {
  const starts = new Set<number>()
  for (const offset of captured.references) {
    WORD.lastIndex = offset
    const index = WORD.exec(text)?.index ?? Infinity
    // A sigil may stand before the word.
    if (index <= offset + 2) starts.add(index)
  }
  for (const span of [...captured.captures.filter(({ name }) => name === 'words'), ...captured.unreadable]) {
    WORD.lastIndex = 0
    for (const { index } of textOf(text, span).matchAll(WORD)) starts.add(span.start + index)
  }
  for (const { kind, names } of declarations) {
    if (kind === 'statement' || kind === 'conditional' || kind === 'field') continue
    for (const name of names) starts.delete(name.start + textOf(text, name).search(/\w+\W*$/))
  }
  for (const { start, end } of skipped) for (let at = start; at < end; at++) starts.delete(at)
  return [...starts]
    .sort((a, b) => a - b)
    .map((start) => {
      WORD.lastIndex = start
      const name = WORD.exec(text)?.[0] ?? ''
      const mayBeQualified = '.:\\'.includes(text[start - 1] ?? ' ')
      const before = mayBeQualified ? text.slice(Math.max(0, start - LONGEST_QUALIFIER), start) : ''
      return { name, start, qualifier: QUALIFIER.exec(before)?.[1] }
    })
}

/** Where any file can reopen a class, one that only holds other classes is their namespace. */
function markReopened(declarations: readonly Declaration[], bodies: Captured['bodies']): void {
  for (const found of declarations) {
    const { kind, body, inner, parents, marks } = found
    const holdsOnlyTypes = inner.length > 0 && inner.every((child) => child.kind === 'type')
    const isBare = body && bodies.get(body.start)?.length === inner.length && !parents.length && !marks.has('test')
    if (kind !== 'type' || !holdsOnlyTypes || !isBare) continue
    found.kind = 'namespace'
    markReopened(inner, bodies)
  }
}

export async function readSource(profile: Profile, path: string, text: string): Promise<Source> {
  const captured = await capture(profile, text)
  const spansOf = (name: string): Span[] => captured.captures.filter((found) => found.name === name).map(spanOf)
  const comments = mergeSpans(spansOf('comment'))
  const top = nestDeclarations(text, captured.captures)
  if (profile.lookup.by === 'global') markReopened(top, captured.bodies)
  const all = withInner(top)
  const reader = new EntityReader(profile, path, text, comments)
  reader.read(top, { namespace: [], owner: undefined, parents: [], isLocal: false })
  const imports = all.filter(({ kind }) => kind === 'import').flatMap((found) => importsOf(profile, text, found))
  const clauses = all.filter(({ kind, body }) => kind === 'namespace' && !body)

  const blockReader = new BlockReader({ profile, text, captured, comments, entities: reader.byDeclaration, imports })
  const blocks = blockReader.read(top)
  const conditionals = all.filter(({ kind }) => kind === 'conditional')
  // An import in one branch of several is no block of its own.
  const branching = conditionals.filter((found) => !found.body && imports.some((own) => contains(found, own)))
  const marked = spansOf('provision')
  const isProvision = (block: Block): boolean =>
    marked.some(({ start, end }) => block.start === start || (block.name === '' && contains(block, { start, end })))
  const provisions = withChildren(blocks).filter((block) => !block.signature && isProvision(block))
  const scopeOf = (span: Span): Span =>
    all.findLast((found) => found.kind === 'type' && contains(found, span)) ?? { start: 0, end: text.length }
  return {
    path,
    text,
    profile,
    entities: reader.entities,
    namespaces: reader.namespaces,
    imports,
    mentions: mentionsOf(text, captured, all, [...imports, ...clauses, ...spansOf('forward')]),
    blocks,
    inert: mergeSpans([...comments, ...imports, ...clauses]),
    conditionals: conditionals.map(({ start, end, names }) => ({
      start,
      end,
      condition: text.slice(start, names[0]?.end),
    })),
    contexts: spansOf('context').map((span) => ({ ...spanOf(span), scope: spanOf(scopeOf(span)) })),
    provisions: [...provisions, ...branching].map(spanOf),
    cases: spansOf('case'),
    positionals: spansOf('positional'),
    unsure: blockReader.unparsed * 2 > text.length ? 'most of it does not parse' : undefined,
  }
}
