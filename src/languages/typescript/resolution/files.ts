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

/** The best match among keys such as `@app/*`: an exact one, or else the longest prefix. `star` is what `*` took. */
export function matchPattern<T>(patterns: Record<string, T>, request: string): { value: T; star: string } | undefined {
  let best: { value: T; star: string; prefix: number } | undefined
  for (const [pattern, value] of Object.entries(patterns)) {
    if (pattern === request) return { value, star: '' }
    const prefix = pattern.indexOf('*')
    if (prefix === -1 || prefix <= (best?.prefix ?? -1) || request.length < pattern.length - 1) continue
    const suffix = pattern.slice(prefix + 1)
    if (!request.startsWith(pattern.slice(0, prefix)) || !request.endsWith(suffix)) continue
    best = { value, prefix, star: request.slice(prefix, request.length - suffix.length) }
  }
  return best
}

export function fillPattern(pattern: string, star: string): string {
  return pattern.split('*').join(star)
}
