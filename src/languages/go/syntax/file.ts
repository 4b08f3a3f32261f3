import { once } from '../../../caches.js'
import type { Analyser } from '../../source-tree.js'
import { lineFinder, spanOf, textOf, type Span } from '../../spans.js'
import { constraintOf } from './constraints.js'
import { findDeclarations, type Declarations } from './declarations.js'
import { isTestFile, likelyPackageName } from './names.js'
import { findReferences, type Reference, type References } from './references.js'
import type { PackedTree } from '../../kit/packed-tree.js'
import { childOf, fieldOf, type ParsedText, type Syntax } from '../../kit/syntax-tree.js'
import { loadParser, specsOf } from './nodes.js'

export interface Import {
  path: string
  /** As written before the path: a name, `.` or `_`. */
  alias: string | undefined
  /** What to write after it on its line. */
  comment?: string | undefined
}

export interface ImportSpec extends Import, Span {
  line: number
}

/** What other files can see of one. */
export interface Surface extends Declarations {
  path: string
  packageName: string
  constraint: string
  hasInit: boolean
}

/** What one file says, with nothing looked up elsewhere. */
export interface GoFile extends Surface, References {
  packageClause: Span
  imports: ImportSpec[]
  importDeclarations: Span[]
  references: (Reference & { line: number })[]
  /** Comments, but for those that instruct the toolchain. */
  comments: Span[]
  /** The patterns of its `go:embed` lines. */
  embeds: string[]
  /** Some of its code is C or assembly, in other files. */
  isNative: boolean
  unsure: string | undefined
  text: string
  syntax: PackedTree
}

const DIRECTIVE = /^\/\/(?:go:|export |line | ?\+build )/
const EXPECTED_OUTPUT = /^\/\/\s*(?:unordered )?output:/i
const DECLARATION = /^(?:package_clause|(?:import|const|var|type|function|method)_declaration)$/

function embedPatterns(comment: string): string[] {
  if (!/^\/\/go:embed\s/.test(comment)) return []
  const [, ...words] = comment.match(/"[^"]*"|`[^`]*`|\S+/g) ?? []
  return words.map((word) => word.replaceAll(/^["`]|["`]$/g, '').replace(/^all:/, ''))
}

function importOf(text: string, spec: Syntax, line: number): ImportSpec {
  const alias = fieldOf(spec, 'name')
  const path = textOf(text, fieldOf(spec, 'path') ?? spec).slice(1, -1)
  return { path, alias: alias && textOf(text, alias), line, ...spanOf(spec) }
}

/** Leaves out directives, the output that an example must give, and the C code above `import "C"`. */
function proseAmong(comments: readonly Span[], text: string, isTest: boolean, cgo: Span | undefined): Span[] {
  const touches = (end: number, start: number): boolean => /^[ \t\r]*\n?[ \t]*$/.test(text.slice(end, start))
  let cStart = cgo?.start ?? 0
  for (const { start, end } of comments.toReversed()) if (end <= cStart && touches(end, cStart)) cStart = start
  let outputEnd: number | undefined
  return comments.filter((comment) => {
    const own = textOf(text, comment)
    const isOutput =
      isTest && (EXPECTED_OUTPUT.test(own) || (outputEnd !== undefined && touches(outputEnd, comment.start)))
    outputEnd = isOutput ? comment.end : undefined
    const isC = cStart <= comment.start && comment.start < (cgo?.start ?? 0)
    return !isOutput && !isC && !DIRECTIVE.test(own)
  })
}

export function surfaceOf(text: string, path: string, root: Syntax): Surface {
  const clause = childOf(root, 'package_clause')
  const isInit = (node: Syntax): boolean =>
    node.type === 'function_declaration' && textOf(text, fieldOf(node, 'name')) === 'init'
  return {
    path,
    packageName: clause ? textOf(text, clause.children[0] ?? clause) : '',
    constraint: constraintOf(path, text.slice(0, clause?.start ?? 0)),
    hasInit: root.children.some(isInit),
    ...findDeclarations(text, root),
  }
}

function describe(text: string, path: string, syntax: PackedTree, { root, comments, errorAt }: ParsedText): GoFile {
  const lineOf = lineFinder(text)
  const ofType = (type: string): Syntax[] => root.children.filter((node) => node.type === type)
  const [clause] = ofType('package_clause')
  const importDeclarations = ofType('import_declaration')
  const functions = ofType('function_declaration')
  const imports = importDeclarations.flatMap(specsOf).map((spec) => importOf(text, spec, lineOf(spec.start)))
  const cgo = importDeclarations.find(({ start, end }) =>
    imports.some((spec) => spec.path === 'C' && start <= spec.start && spec.end <= end),
  )
  const found = findReferences(text, root, new Set(importNamesOf({ imports })))
  // The grammar lets statements stand at the top of a file; Go does not.
  const faultAt = errorAt ?? root.children.find((node) => !DECLARATION.test(node.type))?.start
  const fault = faultAt === undefined ? undefined : `it has a syntax error on line ${lineOf(faultAt)}`
  return {
    text,
    syntax,
    ...surfaceOf(text, path, root),
    packageClause: clause ? spanOf(clause) : { start: 0, end: 0 },
    imports,
    importDeclarations: importDeclarations.map(spanOf),
    ...found,
    references: found.references.map((reference) => Object.assign(reference, { line: lineOf(reference.start) })),
    comments: proseAmong(comments, text, isTestFile(path), cgo),
    embeds: comments.flatMap((comment) => embedPatterns(textOf(text, comment))),
    isNative: cgo !== undefined || functions.some((node) => !fieldOf(node, 'body')),
    unsure: fault ?? (clause ? undefined : 'it has no package clause'),
  }
}

export const loadAnalyser = once((): Promise<Analyser<GoFile>> =>
  loadParser().then((parse) => (text, path) => {
    const syntax = parse(text, path)
    const parsed = syntax.unpack()
    try {
      return describe(text, path, syntax, parsed)
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      const children = parsed.root.children.filter((node) => /^(?:package|import)_/.test(node.type))
      const head = describe(text, path, syntax, { ...parsed, root: parsed.root.with(children) })
      return { ...head, unsure: 'its code is nested too deeply to follow' }
    }
  }),
)

/** What the file calls its imports, as far as it tells by itself. */
export function importNamesOf({ imports }: { imports: readonly Import[] }): string[] {
  return imports.map(({ alias, path }) => alias ?? likelyPackageName(path))
}

/** A test in the `_test` package, which sees the package beside it only by importing it. */
export function isExternalTest(file: Pick<GoFile, 'path' | 'packageName'>): boolean {
  return isTestFile(file.path) && file.packageName.endsWith('_test')
}

/** A program such as a generator, which shares only its folder with the package. */
export function isStandalone(file: Pick<GoFile, 'constraint'>): boolean {
  return file.constraint.includes('(ignore)')
}
