import type { Span } from '../../spans.js'
import { statementSpan, type Cursor } from './declarations.js'
import { listBetween, PACKAGE_NAME, type Literal } from './tokens.js'

/** A statement that brings in another file. */
export interface Load {
  how: 'use' | 'require' | 'parent' | 'file'
  /** A package name; for `file`, the part of the path that is spelt out. */
  module: string
  moduleSpan: Span
  span: Span
  /** The names, `:tags` and `!exclusions` asked for. A bare `use` asks for `:DEFAULT`. */
  imports: string[]
  /** The statement is only a `use` or `require` with a list of names, so it can be written anew. */
  plain: boolean
  /** It runs when the file is loaded, not later from a sub. */
  eager: boolean
}

const IMPORT_ITEM = /^!?[$@%&*:]?[\p{L}_][\p{L}\p{N}_]*$/u
const INHERITING = new Set(['parent', 'base', 'Mojo::Base'])

export function isPragma(module: string): boolean {
  return /^(?:v\d.*|[a-z]+(?:::[a-z]+)*)$/.test(module)
}

function loadOf(cursor: Cursor, how: Load['how'], { text, start, end }: Literal, eager: boolean): Load {
  return {
    how,
    module: text,
    moduleSpan: { start, end },
    span: statementSpan(cursor),
    imports: [],
    plain: false,
    eager,
  }
}

function importsOf(items: readonly Literal[]): string[] {
  return items.filter((item) => IMPORT_ITEM.test(item.text)).map((item) => item.text.replace(/^(!?)&/, '$1'))
}

/** The classes that the statement names from token `from` on, as `extends` and `@ISA` list them. */
export function readParents(cursor: Cursor, from: number): Load[] {
  return listBetween(cursor, from, cursor.endOf(from))
    .items.filter((item) => PACKAGE_NAME.test(item.text) && cursor.text[item.start - 1] !== '-')
    .map((item) => loadOf(cursor, 'parent', item, true))
}

export function readUse(cursor: Cursor): Load[] {
  const { tokens, at } = cursor
  const module = tokens[at + 1]
  if (module?.kind !== 'word' && module?.kind !== 'number') return []
  const from = at + (tokens[at + 2]?.kind === 'number' ? 3 : 2)
  const end = cursor.endOf(at)
  const { items, others } = listBetween(cursor, from, end)
  const load = loadOf(cursor, 'use', module.kind === 'number' ? { ...module, text: `v${module.text}` } : module, true)
  if (INHERITING.has(module.text)) return [load, ...readParents(cursor, from)]
  load.imports = from >= end ? [':DEFAULT'] : importsOf(items)
  load.plain =
    tokens[at]?.text === 'use' && others.length === 0 && (from >= end || load.imports.length === items.length)
  if (load.imports[0]?.startsWith('!') || (!load.plain && load.imports.length < 2)) load.imports.unshift(':DEFAULT')
  return [load]
}

/** `require Module`, and `require` or `do` with a path. */
export function readRequire(cursor: Cursor, eager: boolean): Load[] {
  const { tokens, at, text } = cursor
  const [keyword, next] = tokens.slice(at, at + 2)
  if (!next || next.text === '{') return []
  const isCall = tokens[at + 2]?.text === '->' || tokens[at + 2]?.text === '('
  if (keyword?.text === 'require' && next.kind === 'word' && !isCall) {
    const plain = keyword.startsStatement && cursor.endOf(at) === at + 2
    return [{ ...loadOf(cursor, 'require', next, eager), plain }]
  }
  for (const { kind, body } of tokens.slice(at + 1, Math.min(cursor.endOf(at), at + 20))) {
    if (kind !== 'string' || !body || !/\.(?:p[lm]|t)$/i.test(text.slice(body.end - 3, body.end))) continue
    // In "$FindBin::Bin/x.pl" only the tail is known.
    const path = text.slice(body.start, body.end).replace(/^\$\{?[\w:]+\}?\//, '')
    return [
      loadOf(
        cursor,
        'file',
        { text: path.replace(/\\(['\\])/g, '$1'), start: body.end - path.length, end: body.end },
        eager,
      ),
    ]
  }
  return []
}

/** Test::More's `use_ok` and `require_ok`. */
export function readTestLoad(cursor: Cursor): Load[] {
  const { tokens, at } = cursor
  const end = tokens[at + 1]?.partner ?? Math.min(cursor.endOf(at), at + 20)
  const [module, ...items] = listBetween(cursor, at + 1, Math.min(end, at + 200)).items
  if (!module || !PACKAGE_NAME.test(module.text)) return []
  if (tokens[at]?.text === 'require_ok') return [loadOf(cursor, 'require', module, true)]
  return [{ ...loadOf(cursor, 'use', module, true), imports: items.length > 0 ? importsOf(items) : [':DEFAULT'] }]
}
