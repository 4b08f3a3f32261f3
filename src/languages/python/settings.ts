import type { AST } from 'toml-eslint-parser'
import { tomlTree } from '../kit/settings-parsers.js'
import { baseNameOf } from '../source-tree.js'
import { lineEnd, lineEndingOf, lineStart, replaceSpans, type Replacement, type Span } from '../spans.js'

const KEYS = 'packages|py[_-]modules|namespace_packages|package[_-]dir|package[_-]data|include|only-include|modules'
const LIST_KEY = new RegExp(`^(?:${KEYS})$`)
const BRACKETED_KEY = new RegExp(String.raw`(?<![\w-])["']?(${KEYS})["']?\s*[=:]\s*[[({]`, 'iy')
const TOKEN = /#.*|"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[\w-]+|\S/g
const SECTION = /^\[+([\w.:" -]+)\]+[ \t]*(?:#.*)?\r?$/
const INI_LIST = new RegExp(String.raw`^(${KEYS})[ \t]*[=:].*(?:\r?\n[ \t]+\S.*)*`, 'gim')
const TABLE_SECTION = /package[_-](?:dir|data)$/

/** A setting that lists packages or modules. */
interface List extends Span {
  section: string
  key: string
  /** Each entry's text, by what it is about. */
  items: Map<string, string>
  /** Its entries have keys. */
  isTable: boolean
  extend(items: string[]): Replacement
}

function identityOf(item: string, isTable: boolean): string {
  return (isTable ? item.split(/[=:]/, 1).join('') : item).replace(/[\s"']/g, '')
}

/** A function from an offset to the name of the INI section that holds it. */
function sectionFinder(text: string): (offset: number) => string {
  const headings = [...text.matchAll(new RegExp(SECTION, 'gm'))]
  return (offset) => headings.findLast(({ index }) => index <= offset)?.[1] ?? ''
}

/** Puts items in a list whose entries start at `bodyStart`. Going in before the last entry leaves its comma and its comment alone. */
function insertItems(text: string, bodyStart: number, last: Span | undefined, items: readonly string[]): Replacement {
  if (!last)
    return { start: bodyStart, end: bodyStart, text: items.join(', ') + (text[bodyStart - 1] === '(' ? ',' : '') }
  const margin = text.slice(lineStart(text, last.start), last.start)
  const separator = margin.trim() === '' ? `,${lineEndingOf(text)}${margin}` : ', '
  return { start: last.start, end: last.start, text: items.join(separator) + separator }
}

function bracketedList(text: string, opening: RegExpExecArray): List | undefined {
  const bodyStart = opening.index + opening[0].length
  const tokens = new RegExp(TOKEN)
  tokens.lastIndex = bodyStart
  const spans: Span[] = []
  let item: Span | undefined
  let depth = 0
  for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
    const [word] = token
    if (word.startsWith('#')) continue
    if (depth === 0 && /^[\])}]$/.test(word)) {
      const isTable = word === '}'
      const entries = spans.map(({ start, end }) => text.slice(start, end))
      return {
        section: '',
        isTable,
        key: opening[1] ?? '',
        start: opening.index,
        end: tokens.lastIndex,
        items: new Map(entries.map((entry) => [identityOf(entry, isTable), entry])),
        extend: (items) => insertItems(text, bodyStart, spans.at(-1), items),
      }
    }
    if (depth === 0 && word === ',') item = undefined
    else if (depth === 0 && word === 'for') return undefined
    else if (item) item.end = tokens.lastIndex
    else spans.push((item = { start: token.index, end: tokens.lastIndex }))
    depth += /^[[({]$/.test(word) ? 1 : /^[\])}]$/.test(word) ? -1 : 0
  }
  return undefined
}

/** The lists of a `setup.py`. */
function scriptLists(text: string): List[] {
  return [...text.matchAll(TOKEN)].flatMap(({ index }) => {
    BRACKETED_KEY.lastIndex = index
    const opening = BRACKETED_KEY.exec(text)
    return (opening && bracketedList(text, opening)) ?? []
  })
}

function iniLists(text: string): List[] {
  const sectionAt = sectionFinder(text)
  return [...text.matchAll(INI_LIST)].flatMap(({ 0: entry, 1: key = '', index }) => {
    const value = entry.slice(entry.search(/[=:]/) + 1)
    if (/^\s*find(?:_namespace)?:/.test(value)) return []
    const margin = /\n([ \t]+)/.exec(value)?.[1]
    const entries = value
      .split(margin ? '\n' : ',')
      .map((item) => item.trim())
      .filter((item) => /^[^#;]/.test(item))
    const end = index + entry.length
    const separator = margin ? lineEndingOf(text) + margin : entries.length > 0 ? ', ' : ' '
    return {
      section: sectionAt(index),
      key,
      isTable: false,
      start: index,
      end,
      items: new Map(entries.map((item) => [identityOf(item, true), item])),
      extend: (items) => ({ start: end, end, text: separator + items.join(margin ? separator : ', ') }),
    }
  })
}

function insertLines(text: string, at: number, lines: readonly string[]): Replacement {
  return { start: at, end: at, text: lines.map((line) => lineEndingOf(text) + line).join('') }
}

/** Sections such as `[options.package_data]`, whose keys are the packages. */
function sectionLists(text: string): List[] {
  const headings = [...text.matchAll(new RegExp(SECTION, 'gm'))]
  return headings.flatMap(({ 1: section = '', index }, at) => {
    if (!TABLE_SECTION.test(section)) return []
    const start = lineEnd(text, index)
    const body = text.slice(start, headings[at + 1]?.index)
    const entries = body.match(/^[^\s#;\]].*(?:\r?\n[ \t\]].*)*/gm) ?? []
    return {
      section,
      key: '',
      isTable: true,
      start,
      end: start,
      items: new Map(entries.map((entry) => [identityOf(entry, true), entry])),
      extend: (items) => insertLines(text, start, items),
    }
  })
}

type TomlEntry = AST.TOMLKeyValue | AST.TOMLContentNode

function keysOf({ key }: AST.TOMLKeyValue): string[] {
  return key.keys.map((part) => (part.type === 'TOMLBare' ? part.name : part.value))
}

/** The lists of a `pyproject.toml`, each under the path of its table, however that is spelt. */
function tomlLists(text: string): List[] {
  const spanOf = ({ range: [start, end] }: AST.TOMLNode): Span => ({ start, end })
  const itemsOf = (entries: readonly TomlEntry[]): List['items'] =>
    new Map(
      entries.map((entry) => {
        const written = text.slice(...entry.range)
        return [entry.type === 'TOMLKeyValue' ? keysOf(entry).join('.') : identityOf(written, false), written]
      }),
    )
  const listsIn = (table: string[], pair: AST.TOMLKeyValue): List[] => {
    const { value } = pair
    if (value.type === 'TOMLValue') return []
    const path = [...table, ...keysOf(pair)]
    const key = path.at(-1) ?? ''
    const isTable = value.type === 'TOMLInlineTable'
    const entries = isTable ? value.body : value.elements
    const inner = isTable ? value.body.flatMap((each) => listsIn(path, each)) : []
    if (!LIST_KEY.test(key)) return inner
    const extend: List['extend'] = (items) => insertItems(text, value.range[0] + 1, entries.map(spanOf).at(-1), items)
    const start = pair.key.keys.at(-1)?.range[0] ?? pair.range[0]
    const section = path.slice(0, -1).join('.')
    return [{ section, key, isTable, start, end: pair.range[1], items: itemsOf(entries), extend }, ...inner]
  }
  return (tomlTree(text)?.body[0].body ?? []).flatMap((node) => {
    if (node.type === 'TOMLKeyValue') return listsIn([], node)
    const path = node.resolvedKey.map(String)
    const [section, key = ''] = [path.slice(0, -1).join('.'), path.at(-1)]
    const inner = node.body.flatMap((pair) => listsIn(path, pair))
    if (!TABLE_SECTION.test(key)) return inner
    const extend: List['extend'] = (items) => insertLines(text, lineEnd(text, node.range[0]), items)
    return [{ section, key, isTable: true, ...spanOf(node), items: itemsOf(node.body), extend }, ...inner]
  })
}

/** A list that the change dropped, as when one module became a package, goes back in before its counterpart. */
function restore(
  isScript: boolean,
  before: string,
  after: string,
  dropped: List,
  lists: readonly List[],
): Replacement[] {
  const counterpart = /^(?:packages|py[_-]modules)$/
  const anchor = lists.find(({ section, key }) => section === dropped.section && counterpart.test(key))
  const isSet = new RegExp(String.raw`(?<![\w-])${dropped.key}["']?\s*[=:]`).test(after)
  if (!anchor || !counterpart.test(dropped.key) || isSet) return []
  const margin = after.slice(lineStart(after, anchor.start), anchor.start)
  // The margin of a dotted TOML key, `setuptools.packages`, is repeated too.
  const startsLine = /^\s*(?:[\w-]+\.)*$/.test(margin)
  const separator = (isScript || !startsLine ? ',' : '') + (startsLine ? lineEndingOf(after) + margin : ' ')
  return [{ start: anchor.start, end: anchor.start, text: before.slice(dropped.start, dropped.end) + separator }]
}

/** `after`, with the entries that only `before` has put back in its lists of packages and modules. */
export function bridgePackageLists(path: string, before: string, after: string): string {
  const name = baseNameOf(path)
  const isToml = name === 'pyproject.toml'
  const read = (text: string): List[] => {
    if (name === 'setup.py') return scriptLists(text)
    return isToml ? tomlLists(text) : [...iniLists(text), ...sectionLists(text)]
  }
  const lists = read(after)
  const unmatched = [...lists]
  const edits = read(before).flatMap((old) => {
    const at = unmatched.findIndex(
      ({ section, key, isTable }) => section === old.section && key === old.key && isTable === old.isTable,
    )
    const [list] = at === -1 ? [] : unmatched.splice(at, 1)
    if (!list) return restore(name === 'setup.py', before, after, old, lists)
    const missing = [...old.items].flatMap(([identity, item]) => (list.items.has(identity) ? [] : item))
    return missing.length > 0 ? list.extend(missing) : []
  })
  const bridged = replaceSpans(after, edits)
  // An old key can clash with a new table of the same name.
  return isToml && !tomlTree(bridged) ? after : bridged
}
