import { fieldOf, type ParsedText, type Syntax } from '../../kit/syntax-tree.js'
import type { Layout } from '../../layout.js'
import { lineFinder, spanOf, mergeSpans, type Span } from '../../spans.js'
import type { PackedTree } from '../../kit/packed-tree.js'
import { once, remembered } from '../../../caches.js'
import { loadGrammar, type TreeRules } from '../../kit/tree-sitter.js'
import { endOf, type Import, type Part, type Reference, type Source } from './source.js'
import { readBindings } from './bindings.js'
import { readDottedString } from './calls.js'
import { isTest } from './file-kinds.js'
import { readImports } from './imports.js'
import { readLayout } from './layout.js'
import { covers, matchAt, partsOf, plainString } from './nodes.js'
import { readReferences } from './references.js'

const LANDMARKS = [
  'string',
  'import_statement',
  'import_from_statement',
  'future_import_statement',
  'function_definition',
  'lambda',
  'global_statement',
]
const MAKES_NAMES =
  /\bglobals\(\)(?:\.update\(|\.setdefault\(|\[[^\]\n]{0,200}\] *=(?!=))|\bsys\.modules\[__name__\](?: *=(?!=)|,)|^(?:exec\(|(?:locals|vars)\(\)\.update\()/gm
const STARTS_LINE = /(?<=(?:^|[\n:\ufeff])[ \t]*)/y
const FOLLOWS_CALL = /(?<=[(=]\s*)/y

function readSource(syntax: PackedTree, parsed: ParsedText, inFull: boolean): Source {
  const { root, comments, errorAt } = parsed
  const { text } = syntax
  const lineOf = lineFinder(text)
  const importsAt = new Map<number, Import[]>()
  const importStatements: Span[] = []
  const prose = [...comments]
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
  const { bindings, exportList, hasMainGuard } = readBindings(root, importsAt)
  for (const { name, start } of globals) {
    if (bindings.has(name)) continue
    const span = { start, end: start + name.length }
    bindings.set(name, [{ kind: 'variable', span, statement: span, signature: '', members: [], copyable: false }])
  }
  const hasStar = imports.some((item) => item.name === '*')
  const around = { lineOf, imports, importStatements, deferred: mergeSpans(bodies), globals, strings }
  const mayLeadAway = ({ parts, imports: bound }: Reference): boolean => {
    const [first] = parts as [Part]
    return bound.length > 0 ? text[endOf(first)] !== '(' : !bindings.has(first.name)
  }
  const references = readReferences(parsed, text, around, inFull || hasStar)
  const mergedProse = mergeSpans(prose)
  return {
    imports,
    bindings,
    exportList,
    references: inFull ? references : references.filter(mayLeadAway),
    strings: strings.flatMap(({ node, content }) =>
      content.name.includes('.') || matchAt(FOLLOWS_CALL, text, node.start) === ''
        ? readDottedString(node, content, lineOf)
        : [],
    ),
    globals,
    prose: mergedProse,
    dynamic:
      bindings.has('__getattr__') || [...text.matchAll(MAKES_NAMES)].some(({ index }) => !covers(mergedProse, index)),
    hasMainGuard,
    unsure: errorAt === undefined ? undefined : `it has a syntax error on line ${lineOf(errorAt)}`,
    syntax,
  }
}

export interface Reader {
  /** What planning needs of every file. Always the same function, so that trees can cache its results. */
  inBrief: (text: string) => Source
  /** The same with every reference, for a file that is about to be rewritten. */
  inFull: (text: string) => Source
  syntax: (text: string) => Syntax
}

const TREE_RULES: TreeRules = {
  leaves: /^identifier$/,
  noise: /^(?:line_continuation|string_start|string_end|escape_sequence)$/,
  // The grammar does not know defaults of type parameters, which hide nothing that matters here.
  forgiven: /^type_parameter$/,
  isStrict: true,
}

export const loadReader = once((): Promise<Reader> => {
  const read = (syntax: PackedTree, inFull: boolean): Source => readSource(syntax, syntax.unpack(), inFull)
  return loadGrammar('python', TREE_RULES).then((parse) => ({
    inBrief: (text) => read(parse(text), false),
    inFull: (text) => read(parse(text), true),
    syntax: (text) => parse(text).unpack().root,
  }))
})

const layouts = new WeakMap<Source, Layout>()

/** `source` must be that of `path`. */
export function layoutOf(source: Source, path: string): Layout | undefined {
  if (source.unsure) return undefined
  return remembered(layouts, source, () => {
    const { syntax } = source
    const parsed = syntax.unpack()
    return readLayout(parsed, readSource(syntax, parsed, true), isTest(path))
  })
}
