import { withLineEndsOf, type Replacement } from '../../spans.js'
import type { Declaration } from '../syntax/declarations.js'
import { endOfLine } from '../syntax/quotes.js'
import { keyOf, type Source } from '../syntax/source.js'

const NAME = /^[$@%]?[\p{L}_][\p{L}\p{N}_]*(?:::[\p{L}\p{N}_]+)*$/u

/** Only such names are written into code. */
export function isName(name: string): boolean {
  return NAME.test(name)
}

export function quote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`
}

export function comment(text: string): string {
  return `# ${text.replace(/\p{Cc}/gu, '?')}`
}

export function wordList(names: readonly string[]): string {
  return names.length > 0 ? `qw(${names.join(' ')})` : '()'
}

/** `$x` in `A::B` is `$A::B::x`. */
export function qualify(owner: string, name: string): string {
  return keyOf({ package: owner, name }, '')
}

/** `goto` leaves no frame behind, so the target sees the same `@_`, calling context and `caller`. */
export function forwardingSub(
  name: string,
  target: string,
  like: Declaration | undefined,
  signatures: boolean,
  first: readonly string[],
): string {
  const prototype = like?.prototype && (signatures ? `:prototype${like.prototype}` : like.prototype)
  const head = ['sub', name, prototype, like?.lvalue && ':lvalue', '{'].filter(Boolean).join(' ')
  return [head, ...[...first, `goto &${target};`].map((line) => `    ${line}`), '}'].join('\n')
}

/** Puts code at the end of the file's own package, ahead of the true value that ends a module. */
export function appendToPackage(source: Source, code: string): Replacement {
  const { tokens, text } = source.scan
  const endToken = source.sections.findLast((section) => section.package === source.package)?.endToken ?? tokens.length
  const last = tokens[endToken - 1]
  const valueAt = endToken - (last?.text === ';' ? 2 : 1)
  const value = tokens[valueAt]
  const insert = (at: number, added: string): Replacement => ({ start: at, end: at, text: withLineEndsOf(text, added) })
  if (value?.startsStatement && (value.kind === 'number' || value.kind === 'string'))
    return insert(value.start, `${code}\n\n`)
  const terminator = !last || /^[;{}]$/.test(last.text) ? '' : ';'
  const next = tokens[endToken]
  if (next) return insert(next.start, `${terminator}${code}\n\n`)
  // A heredoc's body comes after the statement that opens it.
  const end = tokens.reduce((furthest, token) => Math.max(furthest, token.end, heredocEnd(text, token)), 0)
  return insert(
    end || (text.startsWith('\ufeff') ? 1 : 0),
    `${end > (last?.end ?? 0) ? '\n' : ''}${terminator}\n\n${code}\n\n1;${end ? '' : '\n'}`,
  )
}

function heredocEnd(text: string, { body, end }: Source['scan']['tokens'][number]): number {
  return body && body.start > end ? endOfLine(text, body.end) : 0
}
