import { lineFinder } from '../../spans.js'
import { CLOSERS, closingDelimiter, endOfLine, endOfPod, findLine, startsPod } from './quotes.js'
import type { Scan, Token } from './tokens.js'

const WORD = /(?:::)?[\p{L}_][\p{L}\p{N}_]*(?:::[\p{L}\p{N}_]*)*/uy
const OLD_SEPARATOR = /'[a-zA-Z_]\w*/y
const NUMBER = /0[xXbB][\da-fA-F_]+|\d[\d_]*(?:\.(?!\.)[\d_]*)*(?:[eE][-+]?\d+)?/y
const OPERATOR = /<=>|\.\.\.?|->|=>|\+\+|--|[=!]~|(?:\*\*|\|\||&&|\/\/|<<|>>|[-+*/%.&|^<>=!])=?|[^]/uy
const SPECIAL_VARIABLE =
  /\$\^[A-Z[\]^_?\\]|[$@%]\d+|\$\$(?![\w${:])|\$#(?![\w${:])|\$[^\w\s${#]|[@%*][-+!]|\*["'`/,;#|\\()[\]]/y
const POSTFIX_DEREFERENCE = /(?:\$#|[$@%&*])\*/y
const PROTOTYPE = /\([\s$@%&*;\\[\]+_]*\)/y
const HEREDOC = /<<(~?)(?:\\?([A-Za-z_]\w*)|[ \t]*(["'`])(.{0,200}?)\3)/y
const READLINE = /<<>>|<[^<>\n;=]{0,200}>/y
const FORMAT = /[ \t]*(?:[\w:]+[ \t]*)?=[ \t]*\r?\n/y
const NOT_A_QUOTE = /\s*(?:=>|[})])|;/y

const QUOTE_KINDS = new Map<string, Token['kind']>([
  ['q', 'string'],
  ['qq', 'string'],
  ['qx', 'string'],
  ['qw', 'words'],
  ...['m', 'qr', 's', 'tr', 'y'].map((word) => [word, 'pattern'] as const),
])
const BEFORE_TERM = new Set(
  `and or not xor if elsif unless while until for foreach when return split grep map join push unshift print printf say
  eq ne lt gt le ge cmp x die warn defined scalar unlink ok`.split(/\s+/),
)
const BEFORE_OPERATOR = new Set(['shift', 'pop', 'time', 'times', 'wantarray', 'length', 'undef'])
const BLOCK_WITH_VALUE = new Set(['do', 'eval', 'sub', 'return', 'bless'])

/** Splits Perl source into tokens in one pass. Never throws: trouble is reported in `unsure`. */
export function scan(text: string): Scan {
  return new Scanner(text).run()
}

class Scanner {
  private readonly result: Scan
  private readonly brackets: { index: number; isBlock: boolean }[] = []
  private heredocs: { token: Token; terminator: string; indented: boolean }[] = []
  private at = 0
  /** Decides what `/`, `<`, `%`, `&` and `*` mean. After an unknown word only Perl itself can tell. */
  private expects: 'statement' | 'term' | 'operator' | 'either' = 'statement'

  constructor(private readonly text: string) {
    this.result = { text, tokens: [], comments: [] }
    if (text.startsWith('\ufeff')) this.at = 1
  }

  run(): Scan {
    for (this.skipSpace(); this.at < this.text.length; this.skipSpace()) this.readToken()
    const [unclosed] = this.brackets
    if (unclosed) this.doubt('a bracket is never closed', this.result.tokens[unclosed.index]?.start)
    if (this.heredocs.length > 0) this.doubt('a heredoc never ends', this.heredocs[0]?.token.start)
    return this.result
  }

  private doubt(reason: string, offset = this.at): void {
    this.result.unsure ??= `${reason} (line ${lineFinder(this.text)(offset)})`
  }

  private match(pattern: RegExp, from = this.at): RegExpExecArray | null {
    pattern.lastIndex = from
    return pattern.exec(this.text)
  }

  private previous(back = 1): Token | undefined {
    return this.result.tokens[this.result.tokens.length - back]
  }

  private emit(kind: Token['kind'], end: number, expects: Scanner['expects'], start = this.at): Token {
    const token = { kind, start, end, text: this.text.slice(start, end), startsStatement: this.expects === 'statement' }
    this.result.tokens.push(token)
    this.at = end
    this.expects = expects
    return token
  }

  private emitMatch(pattern: RegExp, kind: Token['kind'], expects: Scanner['expects']): Token | undefined {
    const found = this.match(pattern)
    return found ? this.emit(kind, this.at + found[0].length, expects) : undefined
  }

  private skipComment(end: number): void {
    this.result.comments.push({ start: this.at, end })
    this.at = end
  }

  private skipSpace(): void {
    const { text } = this
    while (this.at < text.length) {
      const char = text.charAt(this.at)
      if (char === '\n' && this.heredocs.length > 0) this.readHeredocBodies()
      else if (char <= ' ') this.at++
      else if (char === '#') this.skipComment(endOfLine(text, this.at))
      else if (char === '=' && this.atPod()) this.skipComment(endOfPod(text, this.at))
      else return
    }
  }

  private atPod(): boolean {
    const startsLine = this.at === 0 || /[\n\ufeff]/.test(this.text.charAt(this.at - 1))
    return startsLine && startsPod(this.text.slice(this.at, this.at + 2))
  }

  private readHeredocBodies(): void {
    for (const { token, terminator, indented } of this.heredocs) {
      const start = this.at + 1
      const last = findLine(this.text, start, (line) => (indented ? line.trimStart() : line) === terminator)
      if (!last) this.doubt('a heredoc never ends', token.start)
      token.body = { start, end: last?.start ?? this.text.length }
      this.at = last?.end ?? this.text.length
    }
    this.heredocs = []
  }

  private readToken(): void {
    const char = this.text.charAt(this.at)
    if (this.readWord()) return
    if (char === '"' || char === "'" || char === '`') this.readQuote('string', this.at)
    else if ('([{'.includes(char)) this.readOpen(char)
    else if (')]}'.includes(char)) this.readClose(char)
    else if (char === ';') this.emit('operator', this.at + 1, 'statement')
    else if (char === '/' && this.startsTerm()) this.readQuote('pattern', this.at)
    else if (char === '<' && this.readAngle()) return
    else if ('$@%&*'.includes(char) && this.readVariable(char)) return
    else if (!this.emitMatch(NUMBER, 'number', 'operator')) this.readOperator()
  }

  private readOperator(): void {
    const afterValue = this.expects === 'operator'
    const operator = this.emitMatch(OPERATOR, 'operator', 'term')?.text
    if (afterValue && (operator === '++' || operator === '--')) this.expects = 'operator'
    else if (operator === ':' && this.previous(2)?.startsStatement && this.previous(2)?.kind === 'word')
      this.expects = 'statement'
  }

  /** After an unknown word, `foo /x` and `foo %x` start an argument, while `foo / x` and `foo/x` are arithmetic. */
  private startsTerm(): boolean {
    return this.expects === 'either' ? this.isSpacedAsPrefix(1) : this.expects !== 'operator'
  }

  private isSpacedAsPrefix(length: number): boolean {
    return /\s/.test(this.text.charAt(this.at - 1)) && /[^\s=]/.test(this.text.charAt(this.at + length))
  }

  private readWord(): boolean {
    const word = this.match(WORD)?.[0]
    if (!word) return false
    const start = this.at
    let end = start + word.length
    const before = this.previous()?.text
    if (before === 'sub' || before === 'package' || word === 'isn')
      end += this.match(OLD_SEPARATOR, end)?.[0].length ?? 0
    const isName = before === '->' || before === 'sub' || this.match(NOT_A_QUOTE, end) !== null
    const isFileTest = word === 's' && before === '-' && this.previous()?.end === start
    const quote = isName || isFileTest ? undefined : QUOTE_KINDS.get(word)
    if (quote) {
      this.at = end
      if (this.text[end] !== '#') this.skipSpace()
      this.readQuote(quote, start, word)
    } else if (word === '__END__' || word === '__DATA__') {
      if (isName && this.brackets.length > 0) this.emit('word', end, 'operator')
      else this.skipData()
    } else if (word === 'format' && this.expects === 'statement' && this.match(FORMAT, end)) {
      const last = findLine(this.text, start, (line) => line.trimEnd() === '.')
      if (!last) this.doubt('a format never ends')
      this.emit('pattern', last?.end ?? this.text.length, 'statement')
    } else if (isName || BEFORE_OPERATOR.has(word)) this.emit('word', end, 'operator')
    else this.emit('word', end, BEFORE_TERM.has(word) ? 'term' : 'either')
    return true
  }

  private skipData(): void {
    for (let pod; (pod = findLine(this.text, this.at, startsPod));) {
      this.at = pod.start
      this.skipComment(endOfPod(this.text, pod.start))
    }
    this.at = this.text.length
  }

  private readQuote(kind: Token['kind'], start: number, operator = ''): void {
    const open = this.at
    const delimiter = this.text.charAt(open)
    let close = closingDelimiter(this.text, open)
    if (close !== -1 && (operator === 's' || operator === 'tr' || operator === 'y')) {
      this.at = close
      if (CLOSERS.has(delimiter)) {
        this.at++
        this.skipSpace()
      }
      close = closingDelimiter(this.text, this.at)
    }
    if (close === -1) this.doubt('a quote or pattern never ends', start)
    let end = close === -1 ? this.text.length : close + 1
    if (kind === 'pattern') end += this.match(/[a-z]*/y, end)?.[0].length ?? 0
    const token = this.emit(kind, end, 'operator', start)
    token.body = { start: open + 1, end: close === -1 ? end : close }
    token.interpolates = operator === 'qq' || (delimiter !== "'" && !/^(?:qw?|tr|y)$/.test(operator))
  }

  private readAngle(): boolean {
    const heredoc = this.match(HEREDOC)
    const mayBeArgument = this.expects === 'either' || (this.previous()?.kind !== 'number' && this.isSpacedAsPrefix(2))
    if (heredoc && (heredoc[3] || mayBeArgument || this.startsTerm())) {
      const token = this.emit('string', this.at + heredoc[0].length, 'operator')
      token.interpolates = heredoc[3] !== "'" && !heredoc[0].includes('\\')
      this.heredocs.push({ token, terminator: heredoc[2] ?? heredoc[4] ?? '', indented: heredoc[1] === '~' })
      return true
    }
    const token = this.startsTerm() && this.emitMatch(READLINE, 'pattern', 'operator')
    if (token) Object.assign(token, { body: { start: token.start + 1, end: token.end - 1 }, interpolates: true })
    return Boolean(token)
  }

  private readVariable(sigil: string): boolean {
    if (this.previous()?.text === '->' && this.emitMatch(POSTFIX_DEREFERENCE, 'variable', 'operator')) return true
    if (sigil !== '$' && sigil !== '@' && (!this.startsTerm() || this.text.startsWith('&&', this.at))) return false
    const nameStart = this.at + (this.text.startsWith('$#', this.at) ? 2 : 1)
    const name = this.match(WORD, nameStart)?.[0]
    if (name) {
      const end = nameStart + name.length
      this.emit('variable', end + (this.match(OLD_SEPARATOR, end)?.[0].length ?? 0), 'operator')
    } else if (this.isSignaturePlaceholder() || !this.emitMatch(SPECIAL_VARIABLE, 'variable', 'operator')) {
      this.emit('variable', nameStart, 'term')
    }
    return true
  }

  /** In `sub f ($x, $)` the `$)` is no variable. */
  private isSignaturePlaceholder(): boolean {
    const open = this.brackets.at(-1)?.index ?? 0
    return this.text[this.at + 1] === ')' && this.result.tokens[open]?.text === '(' && this.followsSub(open)
  }

  private followsSub(index: number): boolean {
    const before = this.result.tokens[index - 1]
    return before?.text === 'sub' || (before?.kind === 'word' && this.result.tokens[index - 2]?.text === 'sub')
  }

  private readOpen(char: string): void {
    const before = this.previous()
    const index = this.result.tokens.length
    const mayBePrototype = this.followsSub(index) || (before?.text === 'prototype' && this.previous(2)?.text === ':')
    if (char === '(' && mayBePrototype && this.emitMatch(PROTOTYPE, 'prototype', 'statement')) return
    const isBlock =
      char === '{' &&
      (this.expects === 'statement' ||
        before?.kind === 'number' ||
        before?.text === ')' ||
        (before?.kind === 'word' && !BLOCK_WITH_VALUE.has(before.text)))
    this.brackets.push({ index, isBlock })
    this.emit('open', this.at + 1, char === '{' ? 'statement' : 'term')
  }

  private readClose(char: string): void {
    const bracket = this.brackets.pop()
    const open = bracket && this.result.tokens[bracket.index]
    if (CLOSERS.get(open?.text ?? '') !== char) this.doubt(`a "${char}" closes nothing`)
    if (open) open.partner = this.result.tokens.length
    this.emit('close', this.at + 1, bracket?.isBlock ? 'statement' : 'operator').startsStatement = false
  }
}
