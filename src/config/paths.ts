import ignore from 'ignore'
import { LIMITS } from './limits.js'

type Matcher = (path: string) => boolean

interface Rule {
  excludes: boolean
  matches: (path: string, literals: string[]) => boolean
}

const WHOLE_FOLDER = /(?<=[^/])\/\*\*$/

/**
 * Tests paths against exact paths and gitignore patterns, with accents composed or not. The last pattern that matches
 * decides, so `!` takes files out again, even from a folder that an earlier pattern took whole.
 */
export function pathMatcher(patterns: readonly string[]): Matcher {
  if (patterns.length === 0) return () => false
  const first = firstMatcher([patterns])
  return (path) => first(path) === 0
}

/** Gives the index of the first list of patterns that matches a path, or -1. */
export function firstMatcher(lists: readonly (readonly string[])[]): (path: string) => number {
  const ruleLists = lists.map(rulesOf)
  return (path) => {
    const composed = path.normalize('NFC')
    const literals = literalsFor(composed)
    return ruleLists.findIndex(
      (rules) => rules.findLast((rule) => rule.matches(composed, literals))?.excludes === false,
    )
  }
}

function rulesOf(patterns: readonly string[]): Rule[] {
  const runs: { excludes: boolean; patterns: string[] }[] = []
  for (const pattern of patterns) {
    const excludes = pattern.startsWith('!')
    if (runs[runs.length - 1]?.excludes !== excludes) runs.push({ excludes, patterns: [] })
    runs.at(-1)?.patterns.push(pattern.slice(excludes ? 1 : 0).normalize('NFC'))
  }
  return runs.map((run) => ({ excludes: run.excludes, matches: matchesAny(run.patterns) }))
}

function matchesAny(patterns: readonly string[]): Rule['matches'] {
  const plain = new Set(patterns.flatMap(literalsOf))
  const wildcards = patterns.filter(hasWildcard).map(wildcardMatcher)
  return (path, literals) => literals.some((key) => plain.has(key)) || wildcards.some((matches) => matches(path))
}

/** The patterns that match none of the paths. Those that start with `!` are not judged. */
export function unmatchedPatterns(patterns: readonly string[], paths: readonly string[]): string[] {
  if (patterns.length === 0) return []
  const composed = paths.map((path) => path.normalize('NFC'))
  const literals = new Set(composed.flatMap(literalsFor))
  return patterns.filter((typed) => {
    const pattern = typed.normalize('NFC')
    if (pattern.startsWith('!') || literalsOf(pattern).some((key) => literals.has(key))) return false
    return !hasWildcard(pattern) || !composed.some(wildcardMatcher(pattern))
  })
}

/** A pattern read as plain text, which `app/[id]/page.tsx` is meant as. A leading slash ties it to the root. */
function literalsOf(pattern: string): string[] {
  const literal = (isAnchored(pattern) ? pattern.replace(/^\/?/, '/') : pattern).replace(WHOLE_FOLDER, '/')
  return [literal, literal.replace(/\\(.)/g, '$1')]
}

/** Every plain pattern that would match the path. */
function literalsFor(path: string): string[] {
  const literals: string[] = []
  let prefix = ''
  for (const name of path.split('/')) {
    prefix += `/${name}`
    literals.push(name, prefix)
    if (prefix.length <= path.length) literals.push(`${name}/`, `${prefix}/`)
  }
  return literals
}

function wildcardMatcher(pattern: string): Matcher {
  const rule = ignore({ ignorecase: false, allowRelativePaths: true }).add([pattern.replace(/^[#!]/, '\\$&')])
  const prefix = literalFolderOf(pattern)
  return (path) => path.startsWith(prefix) && rule.ignores(path)
}

/** The folder, with its slash, that every match lies under. Empty for the root. */
export function literalFolderOf(pattern: string): string {
  const literal = pattern.replace(/^\/|\/$|[*?[\\].*/gs, '')
  return literal.slice(0, literal.lastIndexOf('/') + 1)
}

function isAnchored(pattern: string): boolean {
  return pattern.slice(0, -1).includes('/')
}

/** A pattern as typed, to gitignore form: `./src` and `src\billing` both mean what they look like. */
export function cleanPattern(typed: string): string {
  const sign = typed.startsWith('!') ? '!' : ''
  const body = typed.slice(sign.length)
  const hasEscapes = body.includes('/') || /^\\[!#[]/.test(body)
  const slashed = hasEscapes
    ? body.replace(/\\([[\]*?!# \\])?/g, (escape, escaped) => (escaped ? escape : '/'))
    : body.replaceAll('\\', '/')
  const bare = slashed.replace(/\/{2,}/g, '/').replace(/^(\.(\/|$))+/, '')
  if (bare === '' || bare === '/') return `${sign}**`
  return sign + (slashed.startsWith('./') && !isAnchored(bare) ? `/${bare}` : bare)
}

/** The pattern for one file, or with a final slash one folder, and for nothing else. */
export function exactPattern(path: string): string {
  const escaped = path.replace(/[*?[\]\\]| $/g, '\\$&')
  return escaped === path && isAnchored(path) && !/^[!\s]/.test(path) ? path : `/${escaped}`
}

/** Whether matching costs more than a lookup. */
export function hasWildcard(pattern: string): boolean {
  return /[*?[]/.test(pattern.replace(/\\./g, '').replace(WHOLE_FOLDER, ''))
}

/** Matching backtracks at each star, so their number is bounded. */
export function isTooCostly(pattern: string): boolean {
  const stars = (text: string): number => text.match(/(?<!\\)\*+/g)?.length ?? 0
  return (
    pattern.length > LIMITS.patternLength ||
    stars(pattern) > LIMITS.starsInPattern ||
    pattern.split('/').some((name) => stars(name) > LIMITS.starsInName)
  )
}
