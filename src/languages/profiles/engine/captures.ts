import type { Node, Parser, Query } from 'web-tree-sitter'
import { perObject } from '../../../caches.js'
import { loadTreeSitter, readGrammar } from '../../kit/grammars.js'
import { replaceSpans, type Span, spanOf } from '../../spans.js'
import type { Profile } from '../profile.js'

export interface Capture extends Span {
  name: string
}

/** A child of the file or of a body. */
export interface Statement extends Span {
  /** `whole` where the parser made nothing of it. */
  error: 'inside' | 'whole' | undefined
}

/** What a query finds in a text, as plain data that outlives the tree. */
export interface Captured {
  /** In the order of the text, the outer before the inner. */
  captures: Capture[]
  /** Where each `@reference` starts. */
  references: number[]
  /** The spans that were blanked. */
  unreadable: Span[]
  top: Statement[]
  /** By where the body starts. */
  bodies: Map<number, Statement[]>
}

const toolsOf = perObject(async (profile: Profile): Promise<{ parser: Parser; query: Query }> => {
  const [library, language] = await Promise.all([loadTreeSitter(), readGrammar(profile.grammar)])
  return { parser: new library.Parser().setLanguage(language), query: new library.Query(language, profile.query) }
})

function statementsIn(parent: Node): Statement[] {
  const statements: Statement[] = []
  for (const node of parent.children) {
    const last = statements.at(-1)
    if (node.isNamed && !node.type.endsWith('comment')) {
      const error = node.isError ? 'whole' : node.hasError ? 'inside' : undefined
      statements.push({ start: node.startIndex, end: node.endIndex, error })
    } else if (last && node.type === ';') {
      if (node.isMissing) last.error ??= 'inside'
      else last.end = node.endIndex
    }
  }
  return statements
}

export async function capture(profile: Profile, text: string): Promise<Captured> {
  const { parser, query } = await toolsOf(profile)
  let unreadable: Span[] = []
  // The grammars expect a last line end, and take a byte-order mark or a byte that is not UTF-8 for an error.
  let readable = `${text.replace(/^\ufeff/, ' ').replace(/\p{Surrogate}/gu, 'x')}\n`
  if (profile.unreadable) {
    const blanks = Array.from(readable.matchAll(profile.unreadable), ({ 0: match, index }) => {
      return { start: index, end: index + match.length, text: match.replace(/\S/g, ' ') }
    })
    unreadable = blanks.map(spanOf)
    readable = replaceSpans(readable, blanks)
  }
  const tree = parser.parse(readable)
  if (!tree) throw new Error('The parser returned no tree')
  try {
    const { rootNode } = tree
    const top = rootNode.isError ? [{ start: 0, end: text.length, error: 'whole' as const }] : statementsIn(rootNode)
    const found: Captured = { captures: [], references: [], unreadable, top, bodies: new Map() }
    for (const { captures } of query.matches(rootNode)) {
      for (const { name, node } of captures) {
        if (name === 'reference') found.references.push(node.startIndex)
        else found.captures.push({ name, start: node.startIndex, end: Math.min(node.endIndex, text.length) })
        if (name === 'body') found.bodies.set(node.startIndex, statementsIn(node))
      }
    }
    found.captures.sort((a, b) => a.start - b.start || b.end - a.end)
    return found
  } finally {
    tree.delete()
  }
}
