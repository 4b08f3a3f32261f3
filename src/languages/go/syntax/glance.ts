import { constraintOf } from './constraints.js'
import type { GoFile, Import } from './file.js'
import { LEXICON } from './lexicon.js'

// What a file shows without a parse, which most files of a package that is merely used never need.

/** What stands above a file's first declaration. */
export interface Head extends Pick<GoFile, 'path' | 'packageName' | 'constraint'> {
  imports: Import[]
}

const COMMENT = String.raw`//.*|/\*[^]*?(?:\*/|$)`
const HEAD_TOKEN = new RegExp(String.raw`${COMMENT}|(${LEXICON.literal.source}|[\p{L}\p{N}_]+|\.)`, 'gu')
const BRACE_OR_TEXT = new RegExp(String.raw`[{}]|${COMMENT}|${LEXICON.literal.source}`, 'g')
/** A function's name, passing over the rest of its line, or any other word. */
const NAME = /^func\b[ \t]*([\p{L}\p{N}_]*)[^\n;]*|[\p{L}\p{N}_]+/gmu

export function readHead(text: string, path: string): Head {
  const head: Head = { path, packageName: '', constraint: constraintOf(path, ''), imports: [] }
  let previous: string | undefined
  for (const { 1: token, index } of text.matchAll(HEAD_TOKEN)) {
    if (token === undefined) continue
    if (/^(?:func|type|var|const)$/.test(token)) break
    const isPath = /^["`]/.test(token)
    if (token === 'package') head.constraint = constraintOf(path, text.slice(0, index))
    else if (previous === 'package') head.packageName = token
    else if (isPath) head.imports.push({ path: token.slice(1, -1), alias: previous })
    previous = isPath || token === 'import' ? undefined : token
  }
  return head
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

const OPENS_TYPE = /(?<=\b(?:struct|interface)\s*)\{/y

/** The text with spaces in place of all that its functions' bodies and its literals hold. They are most of it. */
export function withoutBodies(text: string): string {
  let [result, depth, bodyStart] = ['', 0, 0]
  for (const { 0: found, index } of text.matchAll(BRACE_OR_TEXT)) {
    if (found === '{' && depth++ === 0) {
      OPENS_TYPE.lastIndex = index
      bodyStart = OPENS_TYPE.test(text) ? 0 : index + 1
    } else if (found === '}' && --depth === 0 && bodyStart) {
      result += text.slice(result.length, bodyStart) + ' '.repeat(index - bodyStart)
    }
  }
  return depth === 0 ? result + text.slice(result.length) : text
}
