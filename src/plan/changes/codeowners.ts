import { isTooCostly, literalFolderOf, pathMatcher } from '../../config/paths.js'
import { folderOf, foldersAbove, type SourceTree } from '../../languages/source-tree.js'
import { append, groupBy } from '../../collections.js'

/** A path's owners, sorted, as written: `@user`, `@org/team` or an email address. */
export type Owners = (path: string) => readonly string[]

interface Rule {
  line: number
  matches: (path: string) => boolean
  owners: string[]
}

export const CODEOWNERS_PLACES = ['.github/CODEOWNERS', 'CODEOWNERS', 'docs/CODEOWNERS']
const GITHUB_SIZE_LIMIT = 3 * 1024 * 1024
/** GitHub takes no more in one request for reviews. */
const MOST_REVIEWERS = 15
const OWNER = /^(@[\w-]+(\/[\w.-]+)?|[^@\s]+@[^@\s]+)$/
/** Stands for any base name. No real path holds it. */
const ANY_FILE = '\0'

/** Missing where the tree has no CODEOWNERS file that GitHub would use. */
export async function readCodeowners(tree: SourceTree): Promise<Owners | undefined> {
  const place = CODEOWNERS_PLACES.find((path) => tree.has(path))
  const text = place === undefined ? undefined : await tree.read(place)
  return text === undefined ? undefined : parseCodeowners(text)
}

/** Missing where the text is too large for GitHub to use. */
export function parseCodeowners(text: string): Owners | undefined {
  if (Buffer.byteLength(text) >= GITHUB_SIZE_LIMIT) return undefined

  // A large file has thousands of rules, so a path meets only those for the folders above it.
  const rulesByFolder = new Map<string, Rule[]>()
  for (const [line, content] of text.split('\n').entries()) {
    const [pattern, ...owners] = content.replace(/(^|\s)#.*/s, '').match(/(?:\\ |\S)+/g) ?? []
    if (pattern === undefined || /^(!|\\#)/.test(pattern) || isTooCostly(pattern)) continue
    if (!owners.every((owner) => OWNER.test(owner))) continue
    const folder = literalFolderOf(pattern.normalize('NFC')).slice(0, -1)
    append(rulesByFolder, folder, { line, matches: matcherOf(pattern), owners: [...new Set(owners)].sort() })
  }

  return (path) => {
    let last: Rule | undefined
    for (const folder of foldersAbove(path.normalize('NFC'))) {
      const rule = rulesByFolder.get(folder)?.findLast(({ matches }) => matches(path))
      if (rule && rule.line > (last?.line ?? -1)) last = rule
    }
    return last?.owners ?? []
  }
}

/** Unlike gitignore, brackets are not ranges, and `docs/*` stops at the folder's own files. */
function matcherOf(typed: string): (path: string) => boolean {
  const pattern = typed.replace(/\\?([[\]])/g, '\\$1')
  if (!pattern.endsWith('/*')) return pathMatcher([pattern])
  const matches = pathMatcher([pattern.slice(0, -1) + ANY_FILE])
  return (path) => matches(path.includes('/') ? `${folderOf(path)}/${ANY_FILE}` : ANY_FILE)
}

/** Who is asked to review some files: those who own the most of them first. An email address cannot be asked. */
export function reviewersOf(paths: readonly string[], owners: Owners | undefined): string[] {
  const handles = paths.flatMap((path) => owners?.(path) ?? []).filter((owner) => owner.startsWith('@'))
  return [...groupBy(handles, (handle) => handle.toLowerCase()).values()]
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_REVIEWERS)
    .map(([handle = '']) => handle.slice(1))
}
