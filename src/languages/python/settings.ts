import type { Span } from '../language.js'
import { baseNameOf } from '../source-tree.js'
import { lineEnd, lineEndingOf, lineStart, replaceSpans, type Replacement } from '../spans.js'

const KEYS = 'packages|py[_-]modules|namespace_packages|package[_-]dir|package[_-]data|include|only-include|modules'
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
  extend(items: string[]): Replacement
}

function identityOf(item: string, isTable: boolean): string {
  return (isTable ? item.split(/[=:]/, 1).join('') : item).replace(/[\s"']/g, '')
}

/** A function from an offset to the name of the TOML or INI section that holds it. */
function sectionFinder(text: string): (offset: number) => string {
  const headings = [...text.matchAll(new RegExp(SECTION, 'gm'))]
  return (offset) => headings.findLast(({ index }) => index <= offset)?.[1] ?? ''
}

function bracketedList(text: string, opening: RegExpExecArray, section: string): List | undefined {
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
      const last = spans.at(-1)
      const margin = last ? text.slice(lineStart(text, last.start), last.start) : ''
      const separator = last && margin.trim() === '' ? `,${lineEndingOf(text)}${margin}` : ', '
      // Going in before the last entry leaves its comma and its comment alone.
      const at = last?.start ?? bodyStart
      const entries = spans.map(({ start, end }) => text.slice(start, end))
      return {
        section,
        key: opening[1] ?? '',
        start: opening.index,
        end: tokens.lastIndex,
        items: new Map(entries.map((entry) => [identityOf(entry, opening[0].endsWith('{')), entry])),
        extend: (items) => ({
          start: at,
          end: at,
          text: items.join(separator) + (last ? separator : word === ')' ? ',' : ''),
        }),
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

function bracketedLists(text: string): List[] {
  const sectionAt = sectionFinder(text)
  return [...text.matchAll(TOKEN)].flatMap(({ index }) => {
    BRACKETED_KEY.lastIndex = index
    const opening = BRACKETED_KEY.exec(text)
    return (opening && bracketedList(text, opening, sectionAt(index))) ?? []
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
      start: index,
      end,
      items: new Map(entries.map((item) => [identityOf(item, true), item])),
      extend: (items) => ({ start: end, end, text: separator + items.join(margin ? separator : ', ') }),
    }
  })
}

/** Sections such as `[options.package_data]`, whose keys are the packages. */
function sectionLists(text: string): List[] {
  const headings = [...text.matchAll(new RegExp(SECTION, 'gm'))]
  return headings.flatMap(({ 1: section = '', index }, at) => {
    if (!TABLE_SECTION.test(section)) return []
    const start = lineEnd(text, index)
    const body = text.slice(start, headings[at + 1]?.index)
    const entries = body.match(/^[^\s#;\]].*(?:\r?\n[ \t\]].*)*/gm) ?? []
    const eol = lineEndingOf(text)
    return {
      section,
      key: '',
      start,
      end: start,
      items: new Map(entries.map((entry) => [identityOf(entry, true), entry])),
      extend: (items) => ({ start, end: start, text: eol + items.join(eol) }),
    }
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
  const separator = (isScript ? ',' : '') + (margin.trim() === '' ? lineEndingOf(after) + margin : ' ')
  return [{ start: anchor.start, end: anchor.start, text: before.slice(dropped.start, dropped.end) + separator }]
}

/** `after`, with the entries that only `before` has put back in its lists of packages and modules. */
export function bridgePackageLists(path: string, before: string, after: string): string {
  const name = baseNameOf(path)
  const read = (text: string): List[] => [
    ...(name === 'setup.cfg' ? iniLists(text) : bracketedLists(text)),
    ...sectionLists(text),
  ]
  const lists = read(after)
  const unmatched = [...lists]
  const edits = read(before).flatMap((old) => {
    const at = unmatched.findIndex(({ section, key }) => section === old.section && key === old.key)
    const [list] = at === -1 ? [] : unmatched.splice(at, 1)
    if (!list) return restore(name === 'setup.py', before, after, old, lists)
    const missing = [...old.items].flatMap(([identity, item]) => (list.items.has(identity) ? [] : item))
    return missing.length > 0 ? list.extend(missing) : []
  })
  return replaceSpans(after, edits)
}
