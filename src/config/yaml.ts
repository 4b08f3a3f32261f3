import { Composer, isAlias, isMap, isScalar, isSeq, Lexer, Parser, type CST, type ErrorCode, type Scalar } from 'yaml'
import { LIMITS } from './limits.js'
import { Mistake, quoted } from './mistake.js'

/** A piece of the configuration and where it starts. Scalars stay text; an empty one has no `value`. */
export interface Typed {
  offset: number
  value?: string | Typed[] | Map<string, TypedEntry> | undefined
}

export interface TypedEntry extends Typed {
  keyOffset: number
}

const QUOTE_IT = 'Put the value in quotes.'
const LINE_UP = 'Line it up with the entries beside it, and put a value in quotes if it holds ": ".'
const FIXES: Partial<Record<ErrorCode, string>> = {
  BAD_INDENT: 'Line it up with the entries beside it, and close any bracket above.',
  BAD_SCALAR_START: QUOTE_IT,
  BLOCK_AS_IMPLICIT_KEY: LINE_UP,
  MULTILINE_IMPLICIT_KEY: 'Write "key: value", with a space after the colon.',
  MISSING_CHAR: 'Add what is missing. A path with brackets needs quotes, as in "app/[id]/page.tsx".',
  UNEXPECTED_TOKEN: 'Check the indentation. A path with brackets needs quotes, as in "app/[id]/page.tsx".',
}

export function readYaml(text: string): Typed {
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false })
  const [document, ...others] = composer.compose(tokensOf(text), true, text.length)
  const second = others.find(({ contents }) => contents && !(isScalar(contents) && contents.value === ''))
  if (second) throw new Mistake(second.range[0], 'A second document starts here.', 'Remove the "---" line.')

  for (const { code, message, pos } of document?.errors ?? []) {
    // People write `@octocat` and "src\utils" as they would anywhere else, and neither can mean anything else.
    if ((code === 'BAD_SCALAR_START' && text[pos[0]] === '@') || code === 'BAD_DQ_ESCAPE') continue
    if (code === 'TAB_AS_INDENT') throw new Mistake(pos[0], 'This line is indented with a tab.', 'Indent with spaces.')
    throw new Mistake(pos[0], `This is not valid YAML: ${message.slice(0, 200)}.`, FIXES[code] ?? LINE_UP)
  }
  return new TreeReader(text).read(document?.contents, 0, 0)
}

/** Stops at deep nesting as it goes, since the composer recurses, and at patterns that YAML would misread. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser()
  const anchors = new Set<string>()
  let atScalar = false
  for (const lexeme of new Lexer().lex(text)) {
    if (!atScalar && lexeme.startsWith('&')) anchors.add(lexeme.slice(1))
    if (!atScalar && (/^!(?!!str$)/.test(lexeme) || (lexeme.startsWith('*') && !anchors.has(lexeme.slice(1))))) {
      const cause = `YAML gives a special meaning to the ${lexeme[0]} that starts ${lexeme.slice(0, 80)}.`
      throw new Mistake(parser.offset, cause, `Put it in quotes: ${quoted(lexeme)}.`)
    }
    atScalar = lexeme === '\x1f'
    yield* parser.next(lexeme)
    if (parser.stack.length > LIMITS.depth + 2) throw tooDeep(parser.offset)
  }
  yield* parser.end()
}

function tooDeep(offset: number): Mistake {
  return new Mistake(offset, `This is nested more than ${LIMITS.depth} deep.`, 'No key needs more than 4 levels.')
}

class TreeReader {
  readonly #anchors = new Map<string, unknown>()
  readonly #text: string
  #values = 0

  constructor(text: string) {
    this.#text = text
  }

  read(node: unknown, near: number, depth: number): Typed {
    if (depth > LIMITS.depth) throw tooDeep(near)
    if (++this.#values > LIMITS.values) {
      throw new Mistake(near, `There are more than ${LIMITS.values} values.`, 'Name folders instead of files.')
    }
    if (isAlias(node)) return this.read(this.#anchors.get(node.source), node.range?.[0] ?? near, depth + 1)
    if (!isScalar(node) && !isSeq(node) && !isMap(node)) return { offset: near }
    if (node.anchor) this.#anchors.set(node.anchor, node)
    const offset = node.range?.[0] ?? near
    if (isScalar(node)) return { offset, value: this.#textOf(node) }
    if (isSeq(node)) return { offset, value: node.items.map((item) => this.read(item, offset, depth + 1)) }

    const entries = new Map<string, TypedEntry>()
    for (const pair of node.items) {
      const { value: key, offset: keyOffset } = this.read(pair.key, offset, depth + 1)
      if (typeof key !== 'string') throw new Mistake(keyOffset, 'A key must be plain text.', QUOTE_IT)
      if (entries.has(key)) throw repeatedKey(key, keyOffset)
      entries.set(key, { ...this.read(pair.value, keyOffset, depth + 1), keyOffset })
    }
    return { offset, value: entries }
  }

  #textOf({ type, value, range }: Scalar): string | undefined {
    const text = String(value)
    if (type === 'PLAIN') return /^(|~|null)$/.test(text) ? undefined : text.replace(/^[“‘](.*)[”’]$/, '$1')
    if (type !== 'QUOTE_DOUBLE' || !range) return text
    // In "src\billing" the backslash is a Windows separator, not the start of a backspace.
    const typed = this.#text.slice(range[0] + 1, range[1] - 1)
    return typed.replace(/\\([\\"/nt\n ]|u[\da-fA-F]{4}|x[\da-fA-F]{2})/g, '').includes('\\') ? typed : text
  }
}

export function repeatedKey(key: string, offset: number): Mistake {
  return new Mistake(offset, `${quoted(key)} is given twice: a duplicate key.`, 'Merge the two, or remove one.')
}
