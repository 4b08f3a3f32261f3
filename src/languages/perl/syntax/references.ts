import type { Span } from '../../spans.js'
import { literalsAt, PACKAGE_NAME, splitName, withoutSigil, type Scan, type Token } from './tokens.js'

/** A place where code names something. The span covers the name alone, without its sigil. */
export interface Reference extends Span {
  /** `name` is a sub or variable, `method` follows an arrow, and `class` is a package on its own. */
  kind: 'name' | 'method' | 'class'
  /** Empty for a class. A variable has the sigil that it was declared with. */
  name: string
  /** The package as written, and where: `A::B::` in a qualified name, `A::B` before an arrow. */
  qualifier?: Span & { package: string }
  /** It stands inside a string or pattern. */
  quoted?: boolean
  /** The code assigns to the glob, or mocks it. */
  patches?: boolean
  /** The class name is compared as text, so a subclass does not pass for it. */
  exact?: boolean
}

const INTERPOLATED = /(?<!\\)(\\*)(?:([$@&])\{?)?([A-Za-z_]\w*(?:::\w+)*)(\(|->|\[|\{)?/g
const CLASS_TAKERS = /^(?:isa|isa_ok|new_ok|can_ok|DOES|does|bless|UNIVERSAL::isa)$/

function named(written: string, end: number, sigil: string): Reference {
  const { package: owner, name } = splitName(written)
  const reference: Reference = { kind: 'name', name: sigil + name, start: end - name.length, end }
  if (owner) reference.qualifier = { package: owner, start: end - written.length, end: reference.start }
  return reference
}

function classNamed(name: string, start: number): Reference {
  const end = start + name.length
  return { kind: 'class', name: '', start: end, end, qualifier: { package: name.replace(/::$/, ''), start, end } }
}

/** `$x[0]` belongs to `@x`, and `$x{k}` to `%x`. */
function declaredSigil(sigil: string, next: string | undefined): string {
  if (sigil === '&' || sigil === '*') return ''
  return sigil === '$#' || next === '[' ? '@' : next === '{' ? '%' : sigil
}

function interpolated(text: string, body: Span, references: Reference[]): void {
  for (const found of text.slice(body.start, body.end).matchAll(INTERPOLATED)) {
    const [whole, escapes = '', sigil, name = '', next = ''] = found
    const end = body.start + found.index + whole.length - next.length
    if (escapes.length % 2 === 1) continue
    if (sigil) references.push(Object.assign(named(name, end, declaredSigil(sigil, next)), { quoted: true }))
    else if (next === '(') references.push({ ...named(name, end, ''), quoted: true })
    else if (next === '->' && name.includes('::'))
      references.push({ ...classNamed(name, end - name.length), quoted: true })
  }
}

/** The texts of the few tokens before `at` in its statement, nearest first. */
function leadUp(tokens: readonly Token[], at: number): string[] {
  const texts = []
  for (let index = at; index > 0 && index > at - 10 && !tokens[index]?.startsStatement; index--)
    texts.push(tokens[index - 1]?.text ?? '')
  return texts
}

function isComparedExactly(tokens: readonly Token[], at: number): boolean {
  const before = leadUp(tokens, at)
  const isCompared = [before[0], tokens[at + 1]?.text].some((text) => text === 'eq' || text === 'ne')
  return isCompared || before.some((text) => /^(?:ref|blessed|UNIVERSAL::isa)$/.test(text) && before[0] === ',')
}

function quotedNames(scan: Scan, at: number, references: Reference[]): void {
  const { tokens } = scan
  for (const { text, start, end } of literalsAt(scan, at) ?? []) {
    if (text.length > 200 || !PACKAGE_NAME.test(text)) continue
    const before = leadUp(tokens, at)
    const exact = isComparedExactly(tokens, at)
    const isInvocant = tokens[at + 1]?.text === '->'
    if (text.includes('::') && before[0] === '{' && /^[$@%&*]$/.test(before[1] ?? '')) {
      const patches = before[1] === '*' && tokens[at + 2]?.text === '='
      references.push({ ...named(text, end, declaredSigil(before[1] ?? '', undefined)), quoted: true, patches })
    } else if (
      text.includes('::') ||
      isInvocant ||
      (/^[A-Z]/.test(text) && before.some((word) => CLASS_TAKERS.test(word) || (exact && word === 'ref')))
    ) {
      references.push({ ...classNamed(text, start), quoted: true, exact, patches: before.includes('Test::MockModule') })
    }
  }
}

function wordReference(tokens: readonly Token[], at: number, token: Token): Reference | undefined {
  const before = tokens[at - 1]?.text
  const next = tokens[at + 1]?.text
  const { text, start, end } = token
  if (before === '->') {
    const reference = named(text.replace(/^SUPER::/, ''), end, '')
    const invocant = tokens[at - 2]
    const isClass = invocant?.kind === 'word' && /^\p{Lu}|::/u.test(invocant.text) && tokens[at - 3]?.text !== '->'
    if (isClass && !reference.qualifier) reference.qualifier = classNamed(invocant.text, invocant.start).qualifier
    reference.kind = 'method'
    return reference
  }
  if (before === 'sub' || before === 'package' || (next === '=>' && !text.includes('::'))) return undefined
  if (before === '{' && next === '}') {
    const outer = tokens[at - 2]
    if (outer && /^(?:[$@%&]|\$#)$/.test(outer.text)) return named(text, end, declaredSigil(outer.text, undefined))
    if (outer?.kind === 'variable' || /^(?:->|[\]}])$/.test(outer?.text ?? '')) return undefined
  }
  const isClass = before === 'new' || before === 'isa' || text.endsWith('::')
  if (isClass || (next === '->' && text.includes('::') && tokens[at + 2]?.kind === 'word'))
    return classNamed(text, start)
  return named(text, end, '')
}

/** Every name that the code mentions, in order, leaving out the tokens that `skip` holds. */
export function referencesIn(scan: Scan, skip: (token: Token) => boolean): Reference[] {
  const { tokens, text } = scan
  const references: Reference[] = []
  for (const [at, token] of tokens.entries()) {
    if (skip(token)) continue
    const next = tokens[at + 1]?.text
    if (token.kind === 'word') {
      const reference = wordReference(tokens, at, token)
      if (reference) references.push(reference)
    } else if (token.kind === 'variable') {
      const sigil = token.text.startsWith('$#') ? '$#' : token.text.charAt(0)
      const name = token.text.slice(sigil.length)
      if (!/^[\p{L}_:]/u.test(name)) continue
      // In `$$x[0]` and `for my $x (...) {`, the bracket is not this variable's.
      const isDereferenced = tokens[at - 1]?.kind === 'variable' && withoutSigil(tokens[at - 1]?.text ?? '') === ''
      const reference = named(name, token.end, declaredSigil(sigil, isDereferenced ? undefined : next))
      if (sigil === '*' && next === '=') reference.patches = true
      references.push(reference)
    } else if (token.body) {
      quotedNames(scan, at, references)
      if (token.interpolates) interpolated(text, token.body, references)
    }
  }
  return references
}
