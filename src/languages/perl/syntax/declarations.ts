import type { Definition } from '../../language.js'
import type { Span } from '../../spans.js'
import { listBetween, PACKAGE_NAME, pairsIn, splitName, withoutSigil, type Scan, type Token } from './tokens.js'

/** A sub, constant or package variable. */
export interface Declaration {
  package: string
  /** With its sigil, for a variable. */
  name: string
  kind: Definition['kind']
  span: Span
  signature: string
  /** Judged by the first parameter; missing where that does not tell. */
  calledAs?: 'method' | 'function' | undefined
  /** With its parentheses. */
  prototype?: string | undefined
  lvalue?: boolean
  /** The offset just inside a sub's braces. */
  bodyStart?: number
  /** For an alias, what it stands for. */
  target?: { package: string; name: string } | undefined
}

/** A token's place in its file, as the readers of single statements need it. */
export interface Cursor extends Scan {
  at: number
  package: string
  /** Parentheses after a sub's name hold a signature, not a prototype. */
  signatures: boolean
  endOf: (index: number) => number
}

const INVOCANT = /^\$(?:self|class|this|proto|pkg|package|invocant|me)$/
const BOOKKEEPING = /^(?:\$VERSION|\$AUTOLOAD|@ISA|@CARP_NOT|@EXPORT(?:_OK|_FAIL)?|%EXPORT_TAGS)$/
/** No real parameter list or forwarder is longer; the limit keeps nested subs from being read again and again. */
const HEAD_TOKENS = 120

export function statementSpan({ tokens, at, endOf, text }: Cursor): Span {
  const end = endOf(at)
  const last = tokens[end]?.text === ';' ? tokens[end] : tokens[end - 1]
  return { start: tokens[at]?.start ?? 0, end: last?.end ?? text.length }
}

function nameIn(cursor: Cursor, written: string): { package: string; name: string } {
  const { package: owner = cursor.package, name } = splitName(written.replaceAll("'", '::').replace(/^[&*]/, ''))
  return { package: owner, name }
}

function wordsOf(tokens: readonly Token[]): string {
  return tokens.map((token) => (token.body ? "''" : token.text)).join(' ')
}

/** The variables that a body takes from `@_` in its first statements. */
function parametersOf(body: string): string[] {
  const unpacking = /my (?:\( ([^()]*) \)|(\S+)) = (?:shift\b[^;]*|@_ ?)(?:; ?|$)/gy
  return Array.from(body.matchAll(unpacking), (found) => (found[1] ?? found[2] ?? '').split(' , ')).flat()
}

/** A forwarder may load its target and warn, and does nothing else before it jumps. */
const FORWARDER =
  /^(?:Carp::carp \( '' \) unless our \S+ \+\+ ; )?(?:do \{ local \( \$@ , \$! \) ; require \S+ \} ; |require \S+ ; )?goto (&[^\s{]+)(?: ;)?$/

/** The index of the brace that opens the body of the `sub` at the cursor. Missing for a forward declaration. */
export function bodyOfSub({ tokens, at }: Cursor): number | undefined {
  for (let index = at + 1, steps = 0; steps < 30; steps++) {
    const token = tokens[index]
    if (token?.text === '{') return index
    if (!token || token.text === ';' || token.kind === 'close') break
    index = (token.partner ?? index) + 1
  }
  return undefined
}

export function readSub(cursor: Cursor, open: number): Declaration[] {
  const { tokens, at } = cursor
  const keyword = tokens[at]
  // AUTOLOAD and DESTROY may be defined without `sub`.
  const nameAt = keyword?.text === 'sub' ? at + 1 : at
  const [name, next] = tokens.slice(nameAt, nameAt + 2)
  const brace = tokens[open]
  if (!keyword || name?.kind !== 'word' || !brace || /^(?:my|state)$/.test(tokens[at - 1]?.text ?? '')) return []
  if (/^(?:BEGIN|END|INIT|CHECK|UNITCHECK)$/.test(name.text)) return []
  const close = brace.partner ?? tokens.length - 1
  const head = tokens.slice(nameAt + 1, Math.min(open, at + HEAD_TOKENS))
  const body = wordsOf(tokens.slice(open + 1, Math.min(close, open + HEAD_TOKENS)))
  const prototype = head
    .find((token) => token.kind === 'prototype' && !(token === next && cursor.signatures))
    ?.text.replace(/\s/g, '')
  const declared = head.filter((token) => token.kind === 'variable').map((token) => token.text)
  const parameters = declared.length > 0 ? declared : parametersOf(body)
  const takesInvocant = INVOCANT.test(parameters[0] ?? '') || /^(?:return )?(?:shift|\$_ \[ 0 \]) -> /.test(body)
  const jump = FORWARDER.exec(body)?.[1]
  const isFunction = parameters.length > 0 || (prototype ?? '()') !== '()'
  const own = nameIn(cursor, name.text)
  return [
    {
      package: own.package,
      name: own.name,
      kind: jump ? 'alias' : prototype === '()' ? 'constant' : 'function',
      span: { start: keyword.start, end: tokens[close]?.end ?? brace.end },
      signature: `${prototype === '()' ? '' : (prototype ?? '')} ${parameters.join(', ')}`.trim(),
      calledAs: takesInvocant ? 'method' : isFunction ? 'function' : undefined,
      prototype,
      lvalue: head.some((token) => token.text === 'lvalue'),
      bodyStart: brace.end,
      target: jump ? nameIn(cursor, jump) : undefined,
    },
  ]
}

function variables(cursor: Cursor, names: readonly string[]): Declaration[] {
  const span = statementSpan(cursor)
  return names
    .filter((name) => /^[$@%]./.test(name) && !BOOKKEEPING.test(name))
    .map((name) => ({ ...nameIn(cursor, name), kind: 'variable', span, signature: '' }))
}

/** The variables that the `my`, `our` or `state` at the cursor declares. */
export function declaredVariables({ tokens, at }: Pick<Cursor, 'tokens' | 'at'>): string[] {
  const names = []
  const isList = tokens[at + 1]?.text === '('
  for (let index = at + (isList ? 2 : 1); ; index += 2) {
    const token = tokens[index]
    if (token?.kind === 'variable') names.push(token.text)
    if (!isList || tokens[index + 1]?.text !== ',' || (token?.kind !== 'variable' && token?.text !== 'undef'))
      return names
  }
}

export function readOur(cursor: Cursor): Declaration[] {
  return variables(cursor, declaredVariables(cursor))
}

/** `use vars` and `use constant`. */
export function readPragma(cursor: Cursor): Declaration[] {
  const { tokens, at } = cursor
  const pragma = tokens[at + 1]?.text
  if (pragma !== 'vars' && pragma !== 'constant') return []
  const first = at + (tokens[at + 2]?.kind === 'number' ? 3 : 2)
  const names = listBetween(cursor, first, cursor.endOf(at)).items.map((item) => item.text)
  if (pragma === 'vars') return variables(cursor, names)
  const constants =
    tokens[first]?.text === '{'
      ? pairsIn(cursor, first).map(({ key, to }) => ({
          name: key.text,
          span: { start: key.start, end: tokens[to - 1]?.end ?? key.end },
        }))
      : names.slice(0, 1).map((name) => ({ name, span: statementSpan(cursor) }))
  return constants
    .filter(({ name }) => PACKAGE_NAME.test(name))
    .map(({ name, span }) => ({ ...nameIn(cursor, name), kind: 'constant', span, signature: '', prototype: '()' }))
}

/** `*name = ...`. Where a whole glob is aliased, the name keeps its `*` and stands for every sigil. */
export function readGlobAssignment(cursor: Cursor): Declaration[] {
  const { tokens, at } = cursor
  const [glob, equals, first, second] = tokens.slice(at, at + 4)
  if (!glob || glob.text.length < 2 || equals?.text !== '=') return []
  const source = first?.text === '\\' ? second : first
  const isAlias = source?.kind === 'variable' && tokens[cursor.endOf(at) - 1] === source && source.text.length > 1
  const sigil = isAlias && (source === second || source.text.startsWith('*')) ? source.text.charAt(0) : undefined
  const own = nameIn(cursor, glob.text)
  const inBegin = tokens[at - 2]?.text === 'BEGIN' && tokens[at - 1]?.partner === cursor.endOf(at)
  const span = inBegin
    ? { start: tokens[at - 2]?.start ?? 0, end: tokens[cursor.endOf(at)]?.end ?? 0 }
    : statementSpan(cursor)
  if (!sigil || !source)
    return own.package === cursor.package ? [{ ...own, kind: 'function', span, signature: '' }] : []
  const target = nameIn(cursor, source.text)
  const prefix = sigil === '&' ? '' : sigil
  return [
    {
      package: own.package,
      name: prefix + own.name,
      kind: 'alias',
      span,
      signature: '',
      target: { package: target.package, name: prefix + withoutSigil(target.name) },
    },
  ]
}
