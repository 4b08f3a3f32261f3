import { lineEndingOf } from '../../spans.js'
import { walk } from '../syntax/nodes.js'
import type { Source } from '../syntax/facts.js'

const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u
/** Whatever could end a line, hide text from a reviewer, or not be text at all. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu
const LIST_WIDTH = 80

export function isIdentifier(name: string): boolean {
  return IDENTIFIER.test(name)
}

function printable(text: string): string {
  return text.replace(UNPRINTABLE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** Text that cannot end the comment that holds it, nor start a tag there. */
export function commentText(text: string): string {
  return printable(text)
    .replaceAll('*/', '*\\/')
    .replace(/(?<=\s)@/g, '\\@')
}

function quoteIn({ text, program }: Source): string | undefined {
  let quote: string | undefined
  walk(program, (node) => {
    if (node.type === 'Literal' && typeof node.value === 'string') quote ??= text[node.start]
    return quote === undefined && node.type !== 'JSXAttribute'
  })
  return quote
}

function semicolonIn({ text, program }: Source): string | undefined {
  let semicolon: string | undefined
  walk(program, (node, ancestors) => {
    const mayHaveOne = /^(?:ImportDecl|ExportAll|VariableDeclaration|ExpressionSt|ReturnSt|TSTypeAlias)/.test(node.type)
    const isList = node.type === 'ExportNamedDeclaration' && !node.declaration
    if ((mayHaveOne || isList) && !ancestors.at(-1)?.type.startsWith('For')) {
      semicolon ??= text[node.end - 1] === ';' ? ';' : ''
    }
    return semicolon === undefined
  })
  return semicolon
}

/** Writes code the way that some files do. Lines end in `\n` until `finish`. */
export class Style {
  readonly semicolon: string
  readonly indent: string
  /** What follows the last entry of a list that has a line for each. */
  readonly #lastComma: string
  readonly #quote: string
  readonly #padding: string
  readonly #lineEnding: string

  /** The first source that shows a habit decides it. */
  constructor(sources: readonly Source[]) {
    const first = (read: (source: Source) => string | undefined): string | undefined =>
      sources.map(read).find((habit) => habit !== undefined)
    this.#quote = first(quoteIn) ?? "'"
    this.semicolon = first(semicolonIn) ?? ';'
    this.#padding = first(({ text }) => /^(?:import|export|const)(?: type)? \{( ?)\w/m.exec(text)?.[1]) ?? ' '
    this.#lastComma = sources.some(({ text }) => /,\r?\n\s*[}\])]/.test(text)) ? ',' : ''
    this.indent = first(({ text }) => /^(\t| {2,4})[^\s*]/m.exec(text)?.[1]) ?? '  '
    this.#lineEnding = first(({ text }) => (text.includes('\n') ? lineEndingOf(text) : undefined)) ?? '\n'
  }

  string(text: string, quote = this.#quote): string {
    return quote + printable(text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`)) + quote
  }

  /** A name in an import or export list, or a key in a pattern. */
  name(name: string): string {
    return isIdentifier(name) ? name : this.string(name)
  }

  member(object: string, name: string): string {
    return isIdentifier(name) ? `${object}.${name}` : `${object}[${this.string(name)}]`
  }

  /** `name`, or `name as alias`. */
  entry(name: string, alias: string): string {
    return name === alias ? this.name(name) : `${this.name(name)} as ${this.name(alias)}`
  }

  statement(code: string): string {
    return code + this.semicolon
  }

  require(specifier: string): string {
    return `require(${this.string(specifier)})`
  }

  /** The entries of a list, each on its own line. */
  lines(entries: readonly string[]): string {
    return entries.map((entry) => this.indent + entry).join(',\n') + this.#lastComma
  }

  /** A statement around a list in braces, which gets a line for each entry once it is long. */
  list(opening: string, entries: readonly string[], closing = ''): string {
    const short = `${opening} {${this.#padding}${entries.join(', ')}${this.#padding}}${closing}`
    if (entries.length === 1 || short.length <= LIST_WIDTH) return this.statement(short)
    return this.statement(`${opening} {\n${this.lines(entries)}\n}${closing}`)
  }

  from(specifier: string): string {
    return ` from ${this.string(specifier)}`
  }

  /** Fixed code, written with single quotes, semicolons and two spaces, in this style. */
  template(code: string): string {
    return code
      .replaceAll("'", this.#quote)
      .replace(/;$/gm, this.semicolon)
      .replace(/^(?: {2})+/gm, (spaces) => this.indent.repeat(spaces.length / 2))
  }

  finish(code: string): string {
    return code.replace(/\r?\n/g, this.#lineEnding)
  }

  /** Adds paragraphs of code to the end of a file. */
  append(text: string, paragraphs: readonly string[]): string {
    if (paragraphs.length === 0) return text
    const gap = /^\ufeff?$|\n\r?\n$/.test(text) ? '' : text.endsWith('\n') ? '\n' : '\n\n'
    return text + this.finish(`${gap}${paragraphs.join('\n\n')}\n`)
  }
}
