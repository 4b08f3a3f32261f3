import { once } from '../../../caches.js'
import type { ParsedText } from '../../kit/syntax-tree.js'
import { type Lexicon, quotedBy } from '../../kit/tokens.js'
import { loadGrammar } from '../../kit/tree-sitter.js'
import type { Analyser } from '../../source-tree.js'
import { lineFinder, textOf, type Span } from '../../spans.js'
import { type Item, within } from './items.js'
import { type Mention, type PathUse, Walker } from './walker.js'

export const LEXICON: Lexicon = {
  literal: new RegExp(
    [
      ...['###', '##', '#', ''].map((hashes) => `[bc]?r${hashes}"[^]*?"${hashes}`),
      quotedBy('"', { multiline: true }),
      String.raw`'(?:[^'\\]|\\.[^']{0,8})'`,
    ].join('|'),
  ),
}

export interface RustFile {
  path: string
  text: string
  root: Item
  /** In the order of the text. */
  paths: PathUse[]
  mentions: Mention[]
  /** The paths in the examples of doc comments, which `cargo test` builds as if they were another crate. */
  examplePaths: PathUse[]
  /** Without those examples. */
  comments: Span[]
  unsure: string | undefined
}

const LEAVES = /literal$|^(?:lifetime|label|token_tree_pattern)$/
const FENCE = /^\/\/[/!]\s*```(.*)/
const RUNS_AS_RUST = /^(?:rust|no_run|should_panic|edition\d+|[\s,])*$/

/** The doc comments that lie between the fences of an example. */
function examplesIn(text: string, comments: readonly Span[]): Set<Span> {
  const lines = new Set<Span>()
  let tags: string | undefined
  for (const comment of comments) {
    const source = textOf(text, comment)
    const fence = FENCE.exec(source)?.[1]
    if (!/^\/\/[/!]/.test(source)) tags = undefined
    else if (fence !== undefined) tags = tags === undefined ? fence : undefined
    else if (tags !== undefined && RUNS_AS_RUST.test(tags)) lines.add(comment)
  }
  return lines
}

/** From the offset of some code to that of the doc comments above it. */
function docsIn(text: string, comments: readonly Span[]): Map<number, number> {
  const [starts, space] = [new Map<number, number>(), /\s*/y]
  for (const { start, end } of comments) {
    space.lastIndex = end
    const first = starts.get(start) ?? (/^\/(?:\/\/|\*\*)/.test(text.slice(start, start + 3)) ? start : undefined)
    if (first !== undefined) starts.set(end + (space.exec(text)?.[0].length ?? 0), first)
  }
  return starts
}

function readFile(text: string, path: string, parse: (text: string) => ParsedText): RustFile {
  const { root, comments, errorAt } = parse(text)
  const walker = new Walker(text, root, docsIn(text, comments))
  const examples = examplesIn(text, comments)
  // The examples are read at their own offsets, with all else blanked out.
  let code = ''
  for (const line of examples) {
    code =
      code.padEnd(line.start) + textOf(text, line).replace(/^...(?:\s*#(?=\s))?/, (mark) => ' '.repeat(mark.length))
  }
  const inExamples = code ? new Walker(code, parse(code).root, new Map()) : undefined
  const items = inExamples ? within(walker.root) : []
  const adopted = <T extends PathUse | Mention>(found: T): T => {
    const holder = items.findLast(({ start, end }) => start <= found.start && found.start < end) ?? walker.root
    return { ...found, item: { ...holder, isTest: true } }
  }
  const problem = errorAt === undefined ? undefined : `line ${lineFinder(text)(errorAt)} does not parse`
  return {
    path,
    text,
    root: walker.root,
    paths: walker.paths.sort((a, b) => a.start - b.start),
    mentions: [...walker.mentions, ...(inExamples?.mentions.map(adopted) ?? [])],
    examplePaths: inExamples?.paths.map(adopted) ?? [],
    // A doc comment's node includes its line break.
    comments: comments.flatMap((comment) =>
      examples.has(comment)
        ? []
        : { start: comment.start, end: comment.start + textOf(text, comment).trimEnd().length },
    ),
    unsure: walker.isTooDeep ? 'it is nested too deeply' : problem,
  }
}

/** The grammar takes the `str` of `str![…]` for the type. Another name of the same length keeps every offset. */
const withPlainMacroNames = (code: string): string =>
  code.replace(/\b(?:str|bool|char)!(?=[[({])/g, (name) => `_${name.slice(1)}`)

export const loadAnalyser = once((): Promise<Analyser<RustFile>> =>
  loadGrammar('rust', { leaves: LEAVES }).then(
    (parse) => (text, path) => readFile(text, path, (code) => parse(withPlainMacroNames(code)).unpack()),
  ),
)
