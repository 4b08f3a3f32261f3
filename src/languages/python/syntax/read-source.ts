import type { Syntax } from '../../kit/syntax-tree.js'
import type { Layout } from '../../layout.js'
import type { PackedTree } from '../../kit/packed-tree.js'
import { once, remembered } from '../../../caches.js'
import { loadGrammar, type TreeRules } from '../../kit/tree-sitter.js'
import { endOf, type Part, type Reference, type Source } from './source.js'
import { readBindings } from './bindings.js'
import { readDottedString } from './calls.js'
import { isTest } from './file-kinds.js'
import { readLandmarks } from './landmarks.js'
import { readLayout } from './layout.js'
import { covers, matchAt } from './nodes.js'
import { readReferences } from './references.js'

const MAKES_NAMES =
  /\bglobals\(\)(?:\.update\(|\.setdefault\(|\[[^\]\n]{0,200}\] *=(?!=))|\bsys\.modules\[__name__\](?: *=(?!=)|,)|^(?:exec\(|(?:locals|vars)\(\)\.update\()/gm
const FOLLOWS_CALL = /(?<=[(=]\s*)/y

function readSource(syntax: PackedTree, inFull: boolean): Source {
  const parsed = syntax.unpack()
  const { root, errorAt } = parsed
  const { text } = syntax
  const landmarks = readLandmarks(parsed, text)
  const { lineOf, imports, importsAt, prose, globals, strings } = landmarks
  const { bindings, exportList, hasMainGuard } = readBindings(root, importsAt)
  for (const { name, start } of globals) {
    if (bindings.has(name)) continue
    const span = { start, end: start + name.length }
    bindings.set(name, [{ kind: 'variable', span, statement: span, signature: '', members: [], copyable: false }])
  }
  const hasStar = imports.some((item) => item.name === '*')
  const mayLeadAway = ({ parts, imports: bound }: Reference): boolean => {
    const [first] = parts as [Part]
    return bound.length > 0 ? text[endOf(first)] !== '(' : !bindings.has(first.name)
  }
  const references = readReferences(parsed, text, landmarks, inFull || hasStar)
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
    prose,
    dynamic: bindings.has('__getattr__') || [...text.matchAll(MAKES_NAMES)].some(({ index }) => !covers(prose, index)),
    hasMainGuard,
    unsure: errorAt === undefined ? undefined : `it has a syntax error on line ${lineOf(errorAt)}`,
    syntax,
  }
}

export interface Reader {
  /** What planning needs of every file. Always the same function, so that trees can cache its results. */
  inBrief: (text: string, path: string) => Source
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

export const loadReader = once((): Promise<Reader> =>
  loadGrammar('python', TREE_RULES).then((parse) => ({
    inBrief: (text, path) => readSource(parse(text, path), false),
    inFull: (text) => readSource(parse(text), true),
    syntax: (text) => parse(text).unpack().root,
  })),
)

const layouts = new WeakMap<Source, Layout>()

/** `source` must be that of `path`. */
export function layoutOf(source: Source, path: string): Layout | undefined {
  if (source.unsure) return undefined
  return remembered(layouts, source, () => {
    const { syntax } = source
    const parsed = syntax.unpack()
    const references = readReferences(parsed, syntax.text, readLandmarks(parsed, syntax.text), true)
    return readLayout(parsed, { ...source, references }, isTest(path))
  })
}
