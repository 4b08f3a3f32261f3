import type { Node } from 'jsonc-parser'
import { isDeepStrictEqual } from 'node:util'
import { jsonTree } from '../kit/settings-parsers.js'
import { baseNameOf } from '../source-tree.js'
import { indentationAt, lineEndingOf, lineStart, replaceSpans, type Replacement } from '../spans.js'
import { isObject, objectOf, readJson } from './resolution/json.js'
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
const PACKAGE_RULES: Record<string, Rule> = {
  exports: 'map',
  imports: 'map',
  files: 'list',
  jest: { moduleNameMapper: 'map', roots: 'list' },
}
/** The keys of a manifest that its lock file repeats. */
const LOCKED_RULES: Record<string, Rule> = { workspaces: 'list', dependencies: 'map', devDependencies: 'map' }

/** The value of an object's key. Of two with one name, the last counts. */
function valueAt({ children = [] }: Node, key: string): Node | undefined {
  return children.findLast((property) => property.children?.[0]?.value === key)?.children?.[1]
}

/** Adds entries to the end of an object or array, on lines of their own if the last one has its own. */
function extend(text: string, written: Node, entries: readonly string[]): Replacement[] {
  if (entries.length === 0) return []
  const last = written.children?.at(-1)
  if (!last) return [{ start: written.offset + 1, end: written.offset + 1, text: entries.join(', ') }]
  const hasOwnLine = lineStart(text, last.offset) > written.offset
  const gap = hasOwnLine ? lineEndingOf(text) + indentationAt(text, last.offset) : ' '
  const end = last.offset + last.length
  return [{ start: end, end, text: entries.map((entry) => `,${gap}${entry}`).join('') }]
}

function join(text: string, written: Node, rule: Rule, before: unknown, after: unknown): Replacement[] {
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
    const [child, inner] = [valueAt(written, key), rule === 'lists' ? 'list' : rules.get(key)]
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

export function bridgeSettings(path: string, before: string, after: string, isLocked = false): string {
  if (path.endsWith('.yaml')) return bridgeWorkspaces(before, after)
  const settings = readJson(after)
  const written = Object.keys(settings).length > 0 ? jsonTree(after) : undefined
  const rules =
    baseNameOf(path) === 'package.json' ? { ...PACKAGE_RULES, ...(!isLocked && LOCKED_RULES) } : COMPILER_RULES
  return written ? replaceSpans(after, join(after, written, rules, readJson(before), settings)) : after
}
