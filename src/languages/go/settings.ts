import { baseNameOf } from '../source-tree.js'
import { lineEndingOf } from '../spans.js'

/** One line of a go.mod or go.work, with the verb of its block if it is in one. */
export interface Directive {
  verb: string
  words: string[]
  source: string
}

export function parseManifest(text: string): Directive[] {
  const directives: Directive[] = []
  let block: string | undefined
  for (const line of text.split('\n')) {
    const tokens = (line.match(/"[^"]*"|`[^`]*`|\/\/.*|[()]|(?:(?!\/\/)[^\s()])+/g) ?? [])
      .filter((token) => !token.startsWith('//'))
      .map((token) => token.replaceAll(/^["`]|["`]$/g, ''))
    const [first, ...rest] = tokens
    if (first === undefined) continue
    if (tokens.at(-1) === ')') block = undefined
    else if (rest[0] === '(') block = first
    else if (block) directives.push({ verb: block, words: tokens, source: `${block} ${line.trim()}` })
    else directives.push({ verb: first, words: rest, source: line.trim() })
  }
  return directives
}

const MANIFESTS = new Set(['go.mod', 'go.work'])
const CHECKSUMS = new Set(['go.sum', 'go.work.sum'])
const NEEDED_BY_OLD_CODE = new Set(['require', 'replace', 'use'])

export function isSettings(path: string): boolean {
  return MANIFESTS.has(baseNameOf(path)) || CHECKSUMS.has(baseNameOf(path))
}

export function packageName(path: string, text: string): string | undefined {
  return baseNameOf(path) === 'go.mod' ? parseManifest(text).find(({ verb }) => verb === 'module')?.words[0] : undefined
}

function droppedDirectives(before: string, after: string): string[] {
  const keyOf = ({ verb, words }: Directive): string => `${verb} ${words[0]}`
  const present = new Set(parseManifest(after).map(keyOf))
  return parseManifest(before)
    .filter((directive) => NEEDED_BY_OLD_CODE.has(directive.verb) && !present.has(keyOf(directive)))
    .map((directive) => directive.source)
}

/** Keeps the modules that the change drops, since callers that have not been ported still need them. */
export function bridgeSettings(path: string, before: string, after: string): string {
  const eol = lineEndingOf(after)
  if (CHECKSUMS.has(baseNameOf(path))) {
    const linesOf = (text: string): string[] => text.match(/\S.*/g) ?? []
    const present = new Set(linesOf(after))
    const dropped = linesOf(before).filter((line) => !present.has(line))
    return dropped.length ? [...present, ...dropped].sort().join(eol) + eol : after
  }
  const dropped = droppedDirectives(before, after)
  return dropped.length ? [after.trimEnd(), '', ...dropped, ''].join(eol) : after
}
