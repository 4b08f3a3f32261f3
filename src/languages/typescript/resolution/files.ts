import { joinPath, type SourceTree } from '../../source-tree.js'

/** Whether a lookup prefers what the compiler reads, or what Node runs. */
export type Preference = 'types' | 'runtime'

/** The extensions that a specifier may leave out. */
export const IMPLIED = {
  types: ['.ts', '.tsx', '.d.ts', '.js', '.jsx', '.mjs', '.cjs', '.mts', '.cts', '.json', '.vue'],
  runtime: ['.js', '.jsx', '.ts', '.tsx', '.mjs', '.cjs', '.mts', '.cts', '.json', '.d.ts', '.vue'],
}
const SOURCES = new Map([
  ['.js', ['.ts', '.tsx', '.d.ts', '.js', '.jsx']],
  ['.jsx', ['.tsx', '.jsx']],
  ['.mjs', ['.mts', '.d.mts', '.mjs']],
  ['.cjs', ['.cts', '.d.cts', '.cjs']],
])

export function isRelative(specifier: string): boolean {
  return /^\.\.?(?:\/|$)/.test(specifier)
}

/** The file that a path names, with or without its extension. */
export function findFile(tree: SourceTree, path: string, preference: Preference): string | undefined {
  if (preference === 'runtime' && tree.has(path)) return path
  const dot = path.lastIndexOf('.')
  const stem = path.slice(0, dot)
  const written = SOURCES.get(path.slice(dot))?.find((extension) => tree.has(stem + extension))
  if (written) return stem + written
  if (tree.has(path)) return path
  const implied = IMPLIED[preference].find((extension) => tree.has(path + extension))
  return implied && path + implied
}

export function findIndex(tree: SourceTree, folder: string, preference: Preference): string | undefined {
  return findFile(tree, joinPath(folder, 'index'), preference)
}

/** What the `*` of a pattern such as `@app/*` takes of the request. Missing where the two do not match. */
export function starOf(pattern: string, request: string): string | undefined {
  if (pattern === request) return ''
  const at = pattern.indexOf('*')
  if (at === -1 || request.length < pattern.length - 1) return undefined
  const suffix = pattern.slice(at + 1)
  const fits = request.startsWith(pattern.slice(0, at)) && request.endsWith(suffix)
  return fits ? request.slice(at, request.length - suffix.length) : undefined
}

/** The best match among the keys: an exact one, or else the one with the longest prefix. */
export function matchPattern<T>(patterns: Record<string, T>, request: string): { value: T; star: string } | undefined {
  let best: { value: T; star: string; prefix: number } | undefined
  for (const [pattern, value] of Object.entries(patterns)) {
    if (pattern === request) return { value, star: '' }
    const [prefix, star] = [pattern.indexOf('*'), starOf(pattern, request)]
    if (star !== undefined && prefix > (best?.prefix ?? -1)) best = { value, prefix, star }
  }
  return best
}

export function fillPattern(pattern: string, star: string): string {
  return pattern.split('*').join(star)
}
