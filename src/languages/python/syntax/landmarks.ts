import { fieldOf, type ParsedText, type Syntax } from '../../kit/syntax-tree.js'
import { lineFinder, mergeSpans, type Span, spanOf } from '../../spans.js'
import { readImports } from './imports.js'
import { type LineOf, matchAt, partsOf, plainString } from './nodes.js'
import type { Import, Part } from './source.js'

/** What may stand at any depth of a file, and decides how the names around it are read. */
export interface Landmarks {
  lineOf: LineOf
  imports: Import[]
  /** The same, by the start of their statement. */
  importsAt: ReadonlyMap<number, Import[]>
  /** Sorted, like `deferred` and `prose`. */
  importStatements: readonly Span[]
  /** Code that does not run on import. */
  deferred: readonly Span[]
  /** Comments and docstrings. */
  prose: Span[]
  globals: Part[]
  /** One-line strings, any of which may be a quoted annotation. */
  strings: readonly { node: Syntax; content: Part }[]
}

const LANDMARKS = [
  'string',
  'import_statement',
  'import_from_statement',
  'future_import_statement',
  'function_definition',
  'lambda',
  'global_statement',
]
const STARTS_LINE = /(?<=(?:^|[\n:\ufeff])[ \t]*)/y

export function readLandmarks(parsed: ParsedText, text: string): Landmarks {
  const lineOf = lineFinder(text)
  const importsAt = new Map<number, Import[]>()
  const importStatements: Span[] = []
  const prose = [...parsed.comments]
  const bodies: Span[] = []
  const globals: Part[] = []
  const strings: { node: Syntax; content: Part }[] = []
  for (const node of parsed.nodesOf(LANDMARKS)) {
    const { type, start } = node
    if (type === 'string') {
      const parent = matchAt(STARTS_LINE, text, start) === '' ? node.parent : undefined
      const content = plainString(node)
      if (parent?.type === 'expression_statement' && !/^r?f/i.test(node.text)) prose.push(spanOf(node))
      else if (content) strings.push({ node, content })
    } else if (type === 'function_definition' || type === 'lambda') {
      bodies.push(spanOf(fieldOf(node, 'body') ?? node))
    } else if (type === 'global_statement') {
      for (const name of node.children) globals.push(...partsOf(name.text, name.start))
    } else {
      importStatements.push(spanOf(node))
      if (type === 'future_import_statement') prose.push(spanOf(node))
      else importsAt.set(start, readImports(node, lineOf))
    }
  }
  const imports = [...importsAt.values()].flat()
  return {
    lineOf,
    imports,
    importsAt,
    importStatements,
    deferred: mergeSpans(bodies),
    prose: mergeSpans(prose),
    globals,
    strings,
  }
}
