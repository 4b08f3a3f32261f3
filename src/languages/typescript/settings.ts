import { isDeepStrictEqual } from 'node:util'
import type { Span } from '../language.js'
import { baseNameOf } from '../source-tree.js'
import { lineEndingOf, replaceSpans, type Replacement } from '../spans.js'
import { isObject, objectOf, readJson, strictJson } from './resolution/json.js'
import { pnpmPatterns } from './resolution/packages.js'

/** Which settings to join: `list` adds missing items, `map` missing keys, and `lists` does both for a map of lists. */
type Rule = 'list' | 'map' | 'lists' | { [key: string]: Rule }

const COMPILER_RULES: Rule = {
  compilerOptions: { paths: 'lists', rootDirs: 'list', typeRoots: 'list' },
  include: 'list',
  exclude: 'list',
  files: 'list',
  references: 'list',
}
const PACKAGE_RULES: Rule = {
  exports: 'map',
  imports: 'map',
  files: 'list',
  workspaces: 'list',
  dependencies: 'map',
  devDependencies: 'map',
  jest: { moduleNameMapper: 'map', roots: 'list' },
}

/** Where a JSON value is written, and its items or the values of its keys. */
interface Written extends Span {
  children: Map<string | number, Written>
}

/** The text must be valid JSON. */
function locate(json: string): Written | undefined {
  const root: Written = { start: 0, end: 0, children: new Map() }
  const open = [root]
  let key: string | undefined
  for (const { 0: token, 1: name, index } of json.matchAll(
    /("(?:[^"\\]|\\.)*")\s*:|"(?:[^"\\]|\\.)*"|[[\]{}]|[^\s,[\]{}]+/g,
  )) {
    const parent = open.at(-1) ?? root
    if (name !== undefined) key = String(JSON.parse(name))
    else if (token === ']' || token === '}') (open.pop() ?? root).end = index + 1
    else {
      const value: Written = { start: index, end: index + token.length, children: new Map() }
      parent.children.set(key ?? parent.children.size, value)
      key = undefined
      if (token === '[' || token === '{') open.push(value)
    }
  }
  return root.children.get(0)
}

/** Adds entries to the end of an object or array, on lines of their own if the last one has its own. */
function extend(text: string, written: Written, entries: readonly string[]): Replacement[] {
  if (entries.length === 0) return []
  const last = [...written.children.values()].at(-1)
  if (!last) return [{ start: written.start + 1, end: written.start + 1, text: entries.join(', ') }]
  const lineStart = text.lastIndexOf('\n', last.start) + 1
  const indent = /^[ \t]*/.exec(text.slice(lineStart))?.[0] ?? ''
  const gap = lineStart > written.start ? lineEndingOf(text) + indent : ' '
  return [{ start: last.end, end: last.end, text: entries.map((entry) => `,${gap}${entry}`).join('') }]
}

function join(text: string, written: Written, rule: Rule, before: unknown, after: unknown): Replacement[] {
  if (rule === 'list') {
    if (!Array.isArray(before) || !Array.isArray(after)) return []
    const missing = before.filter((item) => !after.some((other) => isDeepStrictEqual(item, other)))
    return extend(
      text,
      written,
      missing.map((item) => JSON.stringify(item)),
    )
  }
  if (!isObject(before) || !isObject(after)) return []
  // Subpaths and conditions cannot share one `exports` object.
  const hasSubpaths = (map: object): boolean => Object.keys(map).some((key) => key.startsWith('.'))
  if (rule === 'map' && Object.keys(after).length > 0 && hasSubpaths(before) !== hasSubpaths(after)) return []
  const rules = new Map(typeof rule === 'object' ? Object.entries(rule) : [])
  const added: string[] = []
  const edits = Object.entries(before).flatMap(([key, value]) => {
    const [child, inner] = [written.children.get(key), rule === 'lists' ? 'list' : rules.get(key)]
    if (child) return inner ? join(text, child, inner, value, objectOf(after)[key]) : []
    // A list that is left out means everything, and so does a missing `exports`.
    const isNeeded = typeof rule === 'string' || inner === 'lists' || (inner === 'map' && key !== 'exports')
    if (isNeeded) added.push(`${JSON.stringify(key)}: ${JSON.stringify(value)}`)
    return []
  })
  return edits.concat(extend(text, written, added))
}

function bridgeWorkspaces(before: string, after: string): string {
  const present = new Set(pnpmPatterns(after))
  const missing = pnpmPatterns(before).filter((pattern) => !present.has(pattern))
  return after.replace(/^packages:[ \t]*(\r?\n)(?=([ \t]*)-)/m, (heading, lineEnding: string, indent: string) =>
    [heading, ...missing.map((pattern) => `${indent}- '${pattern}'${lineEnding}`)].join(''),
  )
}

export function bridgeSettings(path: string, before: string, after: string): string {
  if (path.endsWith('.yaml')) return bridgeWorkspaces(before, after)
  const settings = readJson(after)
  const written = Object.keys(settings).length > 0 ? locate(strictJson(after)) : undefined
  const rules = baseNameOf(path) === 'package.json' ? PACKAGE_RULES : COMPILER_RULES
  return written ? replaceSpans(after, join(after, written, rules, readJson(before), settings)) : after
}
