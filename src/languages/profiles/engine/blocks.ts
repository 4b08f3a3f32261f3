import type { Block } from '../../layout.js'
import { lineEnd, type Span, textOf } from '../../spans.js'
import type { Profile } from '../profile.js'
import type { Captured, Statement } from './captures.js'
import { contains, type Declaration, type Entity, type Import } from './source.js'
import { joinBroken } from './statements.js'

export interface FileFacts {
  profile: Profile
  text: string
  captured: Captured
  comments: Span[]
  entities: ReadonlyMap<Declaration, Entity[]>
  imports: readonly Import[]
}

const BLANK_LINE_NEXT = /[^\S\n]*(?:\n[^\S\n]*(?:\n|$)|$)/y

/** The blocks and all inside them. */
export function withChildren(blocks: readonly Block[]): Block[] {
  return blocks.flatMap((block) => [block, ...withChildren(block.children ?? [])])
}

const preamble = ({ start, end }: Span): Block => ({ start, end, kind: 'preamble', name: '', declares: [] })

/** Turns a file's statements into blocks, each named after the declarations in it. */
export class BlockReader {
  /** How many characters lie in code that a syntax error keeps whole. */
  unparsed = 0
  readonly #file: FileFacts
  readonly #preambles: Set<number>
  readonly #attached: Set<number>
  readonly #wrappers = new Set<Block>()

  constructor(file: FileFacts) {
    const startsOf = (name: string): Set<number> =>
      new Set(file.captured.captures.flatMap((found) => (found.name === name ? found.start : [])))
    this.#file = file
    this.#preambles = startsOf('preamble')
    this.#attached = startsOf('attached')
  }

  read(declarations: readonly Declaration[]): Block[] {
    const whole = { start: 0, end: this.#file.text.length }
    return this.#unwrapped(this.#blocksOf(this.#file.captured.top, declarations, whole) ?? [])
  }

  /** A namespace or include guard around all of the code only opens the file. */
  #unwrapped(blocks: Block[]): Block[] {
    const last = blocks.at(-1)
    const first = last?.children?.[0]
    const isAlone = blocks.every((block) => block === last || block.kind !== 'definition')
    if (!last || !first || !isAlone || !this.#wrappers.has(last)) return blocks
    const { text } = this.#file
    const brace = text.indexOf('{', last.start)
    const isBraced = text[last.start] !== '#' && brace !== -1 && brace < first.start
    const opening = { start: last.start, end: isBraced ? brace + 1 : lineEnd(text, last.start) }
    const closingLine = text.lastIndexOf('\n', last.end - 1)
    if (lineEnd(text, opening.end) > first.start || (last.children?.at(-1)?.end ?? 0) > closingLine) return blocks
    return [...blocks.slice(0, -1), preamble(opening), ...this.#unwrapped(last.children ?? [])]
  }

  #blocksOf(found: readonly Statement[], declarations: readonly Declaration[], body: Span): Block[] | undefined {
    const { profile, text, comments } = this.#file
    const statements = joinBroken(profile.lexicon, text, comments, found)
    if (!statements) {
      this.unparsed += body.end - body.start
      return undefined
    }
    const blocks: Block[] = []
    let next = 0
    for (const statement of statements) {
      const own: Declaration[] = []
      for (; (declarations[next]?.start ?? Infinity) < statement.end; next++) {
        if (contains(statement, declarations[next] as Declaration)) own.push(declarations[next] as Declaration)
      }
      const last = blocks.at(-1)
      if (statement.error === 'whole') this.unparsed += statement.end - statement.start
      if (last && this.#attached.has(statement.start)) last.end = statement.end
      else blocks.push(this.#blockOf(statement, own))
    }
    return this.#withUnreadable(blocks, body)
  }

  /** Blanked text between blocks belongs to the next one, unless it is a directive or a blank line sets it apart. */
  #withUnreadable(blocks: Block[], body: Span): Block[] {
    const { text, captured, comments } = this.#file
    for (const span of captured.unreadable.toReversed()) {
      if (!contains(body, span) || [blocks, comments].some((all) => all.some((own) => contains(own, span)))) continue
      const at = blocks.findLastIndex(({ start }) => start < span.start) + 1
      const next = blocks[at]
      BLANK_LINE_NEXT.lastIndex = span.end
      if (!next || text[span.start] === '#' || BLANK_LINE_NEXT.test(text)) blocks.splice(at, 0, preamble(span))
      else next.start = span.start
    }
    return blocks
  }

  #blockOf({ start, end: stop, error }: Statement, declarations: readonly Declaration[]): Block {
    const { text, imports, entities } = this.#file
    // A directive's node takes in its line end.
    const end = start + text.slice(start, stop).trimEnd().length
    const [first] = declarations
    const isAlone = declarations.length === 1 && error !== 'whole'
    if (this.#preambles.has(start) || (isAlone && first?.kind === 'namespace' && !first.body)) {
      return preamble({ start, end })
    }
    const own = imports.filter((found) => start <= found.start && found.start < end)
    const source = text.slice(start, end)
    if (first?.kind === 'import' && isAlone && first.start === start) {
      const items = own.map(({ specifier, word }) => ({ specifier, word, text: source }))
      return { start, end, kind: 'import', name: source, declares: own.flatMap(({ word }) => word ?? []), items }
    }
    if (!first || first.kind === 'import') return { start, end, kind: 'statement', name: '', declares: [] }

    const children = isAlone ? this.#childrenOf(first) : undefined
    const defined = declarations.flatMap((found) => entities.get(found) ?? [])
    const block: Block = {
      start,
      end,
      kind: kindOf(first, defined[0], children),
      name: this.#nameOf(first),
      declares: defined.filter(({ owner }) => owner === undefined || isMember(first)).map(({ name }) => name),
      isPrivate: defined.length > 0 && defined.every(({ marks }) => marks.has('private') && !marks.has('constructor')),
      signature: defined[0]?.kind === 'function' || isMember(first) ? defined[0]?.signature : undefined,
      children,
    }
    if (first.kind === 'namespace' || first.kind === 'conditional') this.#wrappers.add(block)
    return block
  }

  #childrenOf({ kind, body, names, inner }: Declaration): Block[] | undefined {
    if (!body || kind === 'function' || kind === 'value') return undefined
    const headingEnd = Math.max(body.start, names.at(-1)?.end ?? 0)
    const statements = this.#file.captured.bodies.get(body.start)?.filter(({ start }) => start >= headingEnd)
    return this.#blocksOf(statements ?? [], inner, body)
  }

  #nameOf({ kind, start, names, marks }: Declaration): string {
    const { text } = this.#file
    const spans = kind === 'conditional' ? [{ start, end: names[0]?.end ?? start }] : names
    const spelt = (kind === 'statement' ? spans : marks.has('test') ? spans.slice(-1) : spans.slice(0, 1)).map((span) =>
      textOf(text, span),
    )
    const name = spelt.join(' ').replace(/\s+/g, ' ')
    return name.replace(/^(["'`])(.*)\1$|^\((.*)\)$|^:/, '$2$3') || 'namespace'
  }
}

function isMember({ outer }: Declaration): boolean {
  return outer !== undefined && (outer.kind === 'type' || (outer.kind !== 'namespace' && isMember(outer)))
}

function kindOf(declaration: Declaration, entity: Entity | undefined, children: Block[] | undefined): Block['kind'] {
  const { kind, marks } = declaration
  if (marks.has('test')) return kind === 'type' ? 'suite' : 'test'
  if (kind === 'statement') return 'statement'
  const holdsTests = kind === 'type' && children?.some((child) => child.kind === 'test' || child.kind === 'suite')
  const wrapsImports = kind === 'conditional' && children?.length && children.every((child) => child.kind === 'import')
  if (holdsTests || wrapsImports) return 'suite'
  return entity && entity.kind !== 'type' && isMember(declaration) ? 'member' : 'definition'
}
