import { remembered } from '../../../caches.js'
import type { Cursor } from './declarations.js'
import { listBetween, literalsAt, pairsIn, splitName } from './tokens.js'

export interface NameList {
  names: Set<string>
  /** Part of the list is worked out at run time, so `names` may lack some. */
  computed: boolean
}

/**
 * A package's lists of names, by variable: `@EXPORT`, `@EXPORT_OK` and the arrays that feed them. An entry of
 * `%EXPORT_TAGS` is under `:tag`.
 */
export type Lists = Map<string, NameList>

/** Keeps a file that copies long lists over and over from costing quadratic time. */
const MAX_COPIES = 500
/** Changes no name. `map { @$_ } values %EXPORT_TAGS` is the usual way to say "every tag". */
const LIST_NOISE = /^(?:\\|sort|uniq|map|values|\{\s*@\{?\s*\$_\s*\}?\s*\})$/

/** Follows the assignments and pushes that build a package's export lists. */
export class ListReader {
  readonly lists: Lists = new Map()
  private copies = 0

  /** Reads the statement at the cursor, if it fills a list. */
  read(cursor: Cursor): void {
    const { tokens } = cursor
    const word = tokens[cursor.at]?.text ?? ''
    const end = cursor.endOf(cursor.at)
    const tagExporter = /^(?:Exporter::)?export(_ok)?_tags$/.exec(word)
    if (tagExporter) {
      const tags = listBetween(cursor, cursor.at + 1, end).items.map((item) => `:${item.text}`)
      this.copy(this.list(tagExporter[1] ? '@EXPORT_OK' : '@EXPORT'), tags.length > 0 ? tags : this.tags())
      return
    }
    let at = cursor.at
    while (/^(?:push|unshift|our|my|\()$/.test(tokens[at]?.text ?? '') && at < cursor.at + 3) at++
    const target = this.listAt(cursor, at)
    if (!target) return
    const operator = tokens[target.next]?.text
    if (operator !== '=' && !(/^(?:push|unshift)$/.test(word) && (operator === ',' || operator === '=>'))) return
    if (target.key !== '%EXPORT_TAGS') return this.fill(cursor, target.key, target.next + 1, end)
    const pairs = pairsIn(cursor, target.next + 1)
    this.list(target.key).computed ||= pairs.length === 0 && tokens[target.next + 2]?.text !== ')'
    for (const { key, from, to } of pairs) this.fill(cursor, `:${key.text}`, from, to)
  }

  private list(key: string): NameList {
    return remembered(this.lists, key, () => ({ names: new Set(), computed: false }))
  }

  private tags(): string[] {
    return this.copies > MAX_COPIES ? [':'] : [...this.lists.keys()].filter((key) => key.startsWith(':'))
  }

  /** The list that the tokens at `at` name, and the index after them. */
  private listAt(cursor: Cursor, at: number): { key: string; next: number } | undefined {
    const { tokens } = cursor
    const isWrapped = tokens[at]?.text === '@' && tokens[at + 1]?.text === '{'
    const index = isWrapped ? at + 2 : at
    const token = tokens[index]
    if (token?.kind !== 'variable') return undefined
    const { package: owner = cursor.package, name } = splitName(token.text)
    if (owner !== cursor.package) return undefined
    if (name === '%EXPORT_TAGS' || /^@./.test(name)) return { key: name, next: index + 1 }
    if (name !== '$EXPORT_TAGS' || tokens[index + 1]?.partner !== index + 3) return undefined
    const tag = literalsAt(cursor, index + 2)?.[0] ?? tokens[index + 2]
    return { key: `:${tag?.text}`, next: index + (isWrapped ? 5 : 4) }
  }

  private fill(cursor: Cursor, key: string, from: number, to: number): void {
    const list = this.list(key)
    const { items, others } = listBetween(cursor, from, to)
    for (const item of items) list.names.add(item.text.replace(/^&/, ''))
    let next = from
    for (const at of others) {
      if (at < next) continue
      const source = this.listAt(cursor, at)
      const token = cursor.tokens[at]
      const text = cursor.text.slice(token?.start, cursor.tokens[token?.partner ?? at]?.end)
      if (source) this.copy(list, source.key === '%EXPORT_TAGS' ? this.tags() : [source.key])
      else if (!LIST_NOISE.test(text)) list.computed = true
      next = source?.next ?? next
    }
  }

  private copy(list: NameList, keys: readonly string[]): void {
    for (const key of keys) {
      const source = ++this.copies > MAX_COPIES ? undefined : this.lists.get(key)
      list.computed ||= source?.computed ?? true
      for (const name of source?.names ?? []) list.names.add(name)
    }
  }
}

export function isExportList(key: string): boolean {
  return /^(?::|@EXPORT(?:_OK)?$|%EXPORT_TAGS$)/.test(key)
}

export function isExported(lists: Lists, name: string): boolean {
  return ['@EXPORT', '@EXPORT_OK'].some((key) => lists.get(key)?.names.has(name))
}

export function exportedNames(lists: Lists): string[] {
  return [...new Set(['@EXPORT', '@EXPORT_OK'].flatMap((key) => [...(lists.get(key)?.names ?? [])]))]
}

function listFor(lists: Lists, tag: string): NameList | undefined {
  return lists.get(tag === ':DEFAULT' ? '@EXPORT' : tag)
}

/** Whether an import list may bring in more than `importedNames` knows of. */
export function isComputed(lists: Lists, imports: readonly string[]): boolean {
  return imports.some(
    (item) =>
      item.startsWith(':') &&
      (listFor(lists, item) ?? (item === ':DEFAULT' ? undefined : lists.get('%EXPORT_TAGS')))?.computed,
  )
}

/** The names that an import list brings in, by Exporter's rules. */
export function importedNames(lists: Lists, imports: readonly string[]): Set<string> {
  const names = new Set<string>()
  for (const item of imports) {
    const wanted = item.replace(/^!/, '')
    const matches = wanted.startsWith(':') ? listFor(lists, wanted)?.names : [wanted]
    for (const name of matches ?? []) names[wanted === item ? 'add' : 'delete'](name)
  }
  return names
}
