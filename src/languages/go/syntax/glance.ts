import type { Analyser } from '../../source-tree.js'
import { type GoFile, loadAnalyser } from './file.js'
import { LEXICON } from './lexicon.js'

// What a file shows without a parse of its code, which most files of a package that is merely used never need.

/** What stands above a file's first declaration. */
export type Head = Pick<GoFile, 'path' | 'packageName' | 'constraint' | 'imports'>

const FIRST_DECLARATION = /^(?:func|type|var|const)\b/m
const BRACE_OR_TEXT = new RegExp(String.raw`[{}]|//.*|/\*[^]*?(?:\*/|$(?![^]))|${LEXICON.literal.source}`, 'g')
/** A function's name, passing over the rest of its line, or any other word. */
const NAME = /^func\b[ \t]*([\p{L}\p{N}_]*)[^\n;]*|[\p{L}\p{N}_]+/gmu

let headReader: Promise<Analyser<Head>> | undefined

export function loadHeadReader(): Promise<Analyser<Head>> {
  return (headReader ??= loadAnalyser().then((analyse) => (text, path) => {
    const top = analyse(text.slice(0, FIRST_DECLARATION.exec(text)?.index), path)
    // What looked like a declaration may stand in a comment.
    const { packageName, constraint, imports } = top.unsure ? analyse(text, path) : top
    return { path, packageName, constraint, imports }
  }))
}

/** Every name that a file declares in its package, among other words that stand outside all braces. */
export function outerWords(text: string): ReadonlySet<string> {
  let [outer, depth, copied] = ['', 0, 0]
  for (const { 0: found, index } of text.matchAll(BRACE_OR_TEXT)) {
    if (depth === 0) outer += text.slice(copied, index) + (found.includes('\n') ? '\n' : ' ')
    depth += found === '{' ? 1 : found === '}' ? -1 : 0
    copied = index + found.length
  }
  // Braces that do not match say nothing of where a declaration stands.
  const code = depth === 0 ? outer + text.slice(copied) : text
  return new Set(Array.from(code.matchAll(NAME), ([word, name]) => name ?? word))
}
