import type { Span } from '../../spans.js'
import { declaredVariables } from './declarations.js'
import { endOfLine } from './quotes.js'
import type { Scan, Token } from './tokens.js'

/** A statement, as the indexes of its first token and of the one after its last. */
export interface Statement {
  from: number
  to: number
  /** It ends with a block, and needs no semicolon. */
  isCompound: boolean
}

const OPENS_COMPOUND =
  /^(?:\{|if|unless|while|until|for|foreach|given|when|package|try|BEGIN|END|INIT|CHECK|UNITCHECK|AUTOLOAD|DESTROY)$/
const CONTINUES_COMPOUND = /^(?:elsif|else|continue|catch|finally|or|and)$/

function startsCompound(tokens: readonly Token[], from: number): boolean {
  const isLabelled = tokens[from]?.kind === 'word' && tokens[from + 1]?.text === ':'
  const isLexicalSub = /^(?:my|our|state|async)$/.test(tokens[from]?.text ?? '') && tokens[from + 1]?.text === 'sub'
  const at = from + (isLabelled ? 2 : Number(isLexicalSub))
  return tokens[at]?.text === 'sub' ? tokens[at + 1]?.kind === 'word' : OPENS_COMPOUND.test(tokens[at]?.text ?? '')
}

/** The statements among the tokens from `first` up to `end`. */
export function statementsIn(tokens: readonly Token[], first: number, end: number): Statement[] {
  const statements: Statement[] = []
  for (let from = first, to = first; from < end; from = to) {
    const isCompound = startsCompound(tokens, from)
    for (let isOver = false; !isOver && to < end;) {
      const token = tokens[to]
      to = (token?.partner ?? to) + 1
      const next = tokens[to]
      const endsBlock = isCompound && token?.text === '{' && next?.kind !== 'operator'
      const isFormat = token?.kind === 'pattern' && !token.body
      isOver = token?.text === ';' || isFormat || (endsBlock && !CONTINUES_COMPOUND.test(next?.text ?? ''))
    }
    statements.push({ from, to: Math.min(to, end), isCompound })
  }
  return statements
}

/** A statement's text, up to the terminator of its last heredoc. */
export function extentOf({ text, tokens }: Scan, { from, to }: Statement): Span {
  const ends = tokens
    .slice(from, to)
    .map(({ end, body }) => (body && body.start > end ? endOfLine(text, body.end) : end))
  return { start: tokens[from]?.start ?? 0, end: ends.reduce((a, b) => Math.max(a, b), 0) }
}

/** Where a variable of an inner scope hides the file's own, by its name. The spans cover each declaration too. */
export function shadowsIn(scan: Scan): (Span & { name: string })[] {
  const { tokens, text } = scan
  const shadows: (Span & { name: string })[] = []
  const blocks = [{ from: 0, to: tokens.length }]
  for (const block of blocks) {
    for (const statement of statementsIn(tokens, block.from, block.to)) {
      const statementEnd = tokens[statement.to - 1]?.end ?? text.length
      for (let at = statement.from; at < statement.to; at++) {
        const token = tokens[at]
        if (token?.text === '{' && token.partner !== undefined) {
          blocks.push({ from: at + 1, to: token.partner })
          at = token.partner
        } else if (token?.kind === 'word' && /^(?:my|state|our)$/.test(token.text)) {
          const declared = { start: token.start, end: tokens[tokens[at + 1]?.partner ?? at + 1]?.end ?? token.end }
          const isOwn = block.from === 0 && !statement.isCompound
          const rest = statement.isCompound
            ? { start: token.start, end: statementEnd }
            : { start: statementEnd, end: tokens[block.to]?.end ?? text.length }
          // `our` in a block is the package's variable under the same name.
          const spans = isOwn ? [declared] : token.text === 'our' ? [] : [declared, rest]
          for (const name of declaredVariables({ tokens, at }))
            shadows.push(...spans.map((span) => ({ name, ...span })))
        } else if (token?.text === 'sub') shadows.push(...signatureShadows(tokens, at))
      }
    }
  }
  return shadows
}

function signatureShadows(tokens: readonly Token[], sub: number): (Span & { name: string })[] {
  const open = sub + (tokens[sub + 1]?.kind === 'word' ? 2 : 1)
  const close = tokens[open]?.text === '(' ? tokens[open].partner : undefined
  const end = close && tokens[tokens[close + 1]?.partner ?? close]?.end
  if (!end) return []
  return tokens
    .slice(open + 1, close)
    .filter(({ kind }, index) => kind === 'variable' && /^[(,]$/.test(tokens[open + index]?.text ?? ''))
    .map(({ text, start }) => ({ name: text, start, end }))
}
