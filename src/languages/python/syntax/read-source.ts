import type { Node } from 'web-tree-sitter'
import type { Layout } from '../../layout.js'
import { mergeSpans, type Span } from '../../spans.js'
import { copyTree, type Syntax } from '../../kit/syntax-tree.js'
import { loadGrammar } from '../../kit/tree-sitter.js'
import { endOf, type Import, type Part, type Reference, type Source } from './source.js'
import { readBindings } from './bindings.js'
import { readDottedString } from './calls.js'
import { isTest } from './file-kinds.js'
import { readImports } from './imports.js'
import { readLayout } from './layout.js'
import { childrenOf, covers, lineOf, matchAt, partsOf, plainString, spanOf } from './nodes.js'
import { readReferences } from './references.js'

const LANDMARKS = [
  'comment',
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

/** The grammar does not know defaults of type parameters, which hide nothing that matters here. */
function firstError(root: Node): Node | undefined {
  const pending = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!node.hasError || node.type === 'type_parameter') continue
    const broken = node.children.filter((child) => child.hasError)
    if (node.isError || broken.length === 0) return node
    for (const child of broken.toReversed()) pending.push(child)
  }
  return undefined
}

function readSource(root: Node, text: string, inFull: boolean): Source {
  const importsAt = new Map<number, Import[]>()
  const importStatements: Span[] = []
  const prose: Span[] = []
  const bodies: Span[] = []
  const globals: Part[] = []
  const strings: { node: Node; content: Part }[] = []
  for (const node of root.descendantsOfType(LANDMARKS)) {
    const { type, startIndex } = node
    if (type === 'comment') prose.push(spanOf(node))
    else if (type === 'string') {
      const parent = matchAt(STARTS_LINE, text, startIndex) === '' ? node.parent : null
      const content = plainString(node)
      if (parent?.type === 'expression_statement' && !/^r?f/i.test(node.text)) prose.push(spanOf(node))
      else if (content) strings.push({ node, content })
    } else if (type === 'function_definition' || type === 'lambda') {
      bodies.push(spanOf(node.childForFieldName('body') ?? node))
    } else if (type === 'global_statement') {
      for (const name of childrenOf(node)) globals.push(...partsOf(name.text, name.startIndex))
    } else {
      importStatements.push(spanOf(node))
      if (type === 'future_import_statement') prose.push(spanOf(node))
      else importsAt.set(startIndex, readImports(node))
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
  const around = { imports, importStatements, deferred: mergeSpans(bodies), globals, strings }
  const mayLeadAway = ({ parts, imports: bound }: Reference): boolean => {
    const [first] = parts as [Part]
    return bound.length > 0 ? text[endOf(first)] !== '(' : !bindings.has(first.name)
  }
  const references = readReferences(root, text, around, inFull || hasStar)
  const mergedProse = mergeSpans(prose)
  const error = firstError(root)
  return {
    imports,
    bindings,
    exportList,
    references: inFull ? references : references.filter(mayLeadAway),
    strings: strings.flatMap(({ node, content }) =>
      content.name.includes('.') || matchAt(FOLLOWS_CALL, text, node.startIndex) === ''
        ? readDottedString(node, content)
        : [],
    ),
    globals,
    prose: mergedProse,
    dynamic:
      bindings.has('__getattr__') || [...text.matchAll(MAKES_NAMES)].some(({ index }) => !covers(mergedProse, index)),
    hasMainGuard,
    unsure: error && `it has a syntax error on line ${lineOf(error)}`,
  }
}

export interface Reader {
  /** What planning needs of every file. Always the same function, so that trees can cache its results. */
  inBrief: (text: string) => Source
  /** The same with every reference, for a file that is about to be rewritten. */
  inFull: (text: string) => Source
  layout: (text: string, path: string) => Layout | undefined
  syntax: (text: string) => Syntax
}

let reader: Promise<Reader> | undefined

export function loadReader(): Promise<Reader> {
  return (reader ??= loadGrammar('python').then((parse) => ({
    inBrief: (text) => parse(text, (root) => readSource(root, text, false)),
    inFull: (text) => parse(text, (root) => readSource(root, text, true)),
    layout: (text, path) => parse(text, (root) => readLayout(root, readSource(root, text, true), isTest(path))),
    syntax: (text) => parse(text, (root) => copyTree(root, /^string$/).root),
  })))
}
