import { evidentWidth, inModelOrder, unchangedImport } from '../../kit/import-list.js'
import type { Block, ImportItem, ImportRequest } from '../../layout.js'
import { lineEndingOf } from '../../spans.js'
import type { Load } from './loads.js'

const USUAL_WIDTH = 80
/** The item that only loads the module, for code that spells out its package. */
const NO_NAMES = '()'

/** `used` holds the names and packages that the file refers to. An entry that is not among them may be an option. */
export function importBlock(plain: Block, load: Load, statement: string, used: ReadonlySet<string>): Block {
  const specifier = load.module
  const isList =
    load.plain &&
    !statement.includes('=>') &&
    load.how === 'use' &&
    load.imports.length > 0 &&
    !load.imports.includes(':DEFAULT')
  const isSpeltOut = load.how === 'use' && used.has(specifier)
  const onlyLoads = isSpeltOut && /^use\s+[\w:]+\s*\(\s*\)\s*;$/.test(statement)
  const items: ImportItem[] = isList
    ? load.imports.map((text) => ({ specifier, text, word: used.has(text) ? text : undefined }))
    : onlyLoads
      ? []
      : [{ specifier, text: statement }]
  if (isSpeltOut) items.push({ specifier, word: specifier, text: NO_NAMES })
  const declares = items.flatMap(({ word }) => word ?? [])
  return { ...plain, kind: 'import', name: `${load.how === 'use' ? 'use' : 'require'} ${specifier}`, declares, items }
}

const isStatement = ({ text }: ImportItem): boolean => /\s/.test(text)
const entriesOf = (items: readonly ImportItem[] = []): string[] =>
  items.filter((item) => !isStatement(item) && item.text !== NO_NAMES).map(({ text }) => text)

export function writeImport(request: ImportRequest): string {
  const unchanged = unchangedImport(request)
  if (unchanged !== undefined) return unchanged
  const { items, models } = request
  const eol = lineEndingOf(models[0]?.text ?? '')
  const statements = [...new Set(items.filter(isStatement).map(({ text }) => text))]
  if (items.every(isStatement)) return statements.join(eol)

  const lists = models.filter(({ block }) => entriesOf(block.items).length > 0)
  const spelt = lists.map(({ block, text }) => text.slice(block.start, block.end))
  const head =
    /^use\s+[\w:]+(?:\s+v?\d[\d._]*)?\s*/.exec(spelt[0] ?? '')?.[0].replace(/\S$/, '$& ') ??
    `use ${items[0]?.specifier} `
  const [, open = 'qw(', padding = '', close = ')'] =
    spelt.map((text) => /(qw\s*[^\w\s])( ?)[^]*([^\w\s])\s*;$/.exec(text)).find(Boolean) ?? []
  const entries = inModelOrder(
    entriesOf(items),
    lists.map(({ block }) => entriesOf(block.items)),
  )
  const short = entries.length > 0 ? `${head}${open}${padding}${entries.join(' ')}${padding}${close};` : `${head}();`
  const indent = spelt.map((text) => /\n([ \t]+)/.exec(text)?.[1]).find(Boolean)
  const isShort = short.length <= evidentWidth(request, USUAL_WIDTH) || indent === undefined
  const lines = isShort ? [short] : [head + open, ...entries.map((entry) => indent + entry), `${close};`]
  return [...statements, ...lines].join(eol)
}
