import { textOf, type Span } from '../../spans.js'
import type { Source } from '../syntax/facts.js'

const BELONGS_TO_FILE = /copyright|licen[sc]e|^\/\*!|@(?:preserve|flow|ts-check|ts-nocheck|jsx)|eslint-disable\s/i

/** Comments with no blank line or code between them. */
function commentRuns({ text, comments }: Source): Span[] {
  const runs: Span[] = []
  for (const { start, end, type } of comments) {
    const last = runs.at(-1)
    if (text.startsWith('#!', start)) continue
    const continues = last && type === 'Line' && /^[ \t]*\r?\n[ \t]*$/.test(text.slice(last.end, start))
    if (continues) last.end = end
    else runs.push({ start, end })
  }
  return runs
}

export function directivesOf({ program }: Source): (Span & { directive?: string | null })[] {
  return program.body.filter((statement) => 'directive' in statement && typeof statement.directive === 'string')
}

/** What a stub keeps of the file that it replaces: byte-order mark, shebang, licence, pragmas, 'use strict' and `kept`. */
export function headerOf(source: Source, kept: readonly string[]): string {
  const { text, program } = source
  const directives = directivesOf(source)
  const code = program.body[directives.length]?.start ?? text.length
  const notices = commentRuns(source).filter((run) => run.end <= code && BELONGS_TO_FILE.test(textOf(text, run)))
  const repeated = directives.filter(({ directive }) => directive === 'use strict' || kept.includes(directive ?? ''))
  const spans = [...notices, ...repeated].sort((a, b) => a.start - b.start)
  const withBreaks = spans.map(
    (span) => textOf(text, span) + (/^(?:\r?\n){1,2}/.exec(text.slice(span.end))?.[0] ?? '\n'),
  )
  return (/^\ufeff?(?:#!.*\r?\n)?/.exec(text)?.[0] ?? '') + withBreaks.join('')
}

/** The end of the last import or directive at the top of the file, where there is one. */
export function endOfImports(source: Source): number | undefined {
  const { body } = source.program
  const code = body.slice(directivesOf(source).length).find(({ type }) => type !== 'ImportDeclaration')
  const end = body[code ? body.indexOf(code) - 1 : body.length - 1]?.end
  return end === undefined ? end : end + (/^[ \t]*\/\/.*/.exec(source.text.slice(end))?.[0].length ?? 0)
}

/** Finds where a statement starts, counting the comment right above it. */
export function commentedStart(source: Source): (statement: Span) => number {
  const starts = new Map<number, number>()
  const gap = /\r?\n/y
  for (const run of commentRuns(source)) {
    gap.lastIndex = run.end
    const startsLine = run.start === 0 || source.text[run.start - 1] === '\n'
    const isOwn = startsLine && !BELONGS_TO_FILE.test(textOf(source.text, run))
    if (isOwn && gap.test(source.text)) starts.set(gap.lastIndex, run.start)
  }
  return ({ start }) => starts.get(start) ?? start
}

/** Words as one camel-cased identifier. The first must start with a letter. */
export function camelCase(...words: string[]): string {
  return words.join(' ').replace(/[^\p{ID_Continue}$]+(.?)/gu, (_, next: string) => next.toUpperCase())
}
