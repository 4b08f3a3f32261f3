import { type Syntax } from '../../kit/syntax-tree.js'
import { evidentWidth, inModelOrder, ListComments, unchangedImport } from '../../kit/import-list.js'
import type { Block, ImportItem, ImportRequest } from '../../layout.js'
import { spanOf, lineEndingOf } from '../../spans.js'
import { readImports } from './imports.js'

const USUAL_WIDTH = 88

/** `used` holds the names that the file refers to. It imports any other for its callers, or for effects. */
export function importBlock(node: Syntax, used: ReadonlySet<string>): Block {
  const isFuture = node.type === 'future_import_statement'
  const isFrom = node.type !== 'import_statement'
  const items = readImports(node, () => 0).map(({ specifier, name, alias, local }): ImportItem => {
    const text = (name ?? specifier) + (alias ? ` as ${alias}` : '')
    if (isFuture) return { specifier: '__future__', text }
    if (used.has(local)) return { specifier, word: local, text }
    return name === '*' || !(isFrom || alias) ? { specifier, text } : { specifier, word: local, text, passesOn: true }
  })
  const [first] = items
  return {
    kind: 'import',
    name: `${isFrom ? 'from' : 'import'} ${first?.specifier}${first?.text === '*' ? ' *' : ''}`,
    declares: [...new Set(items.flatMap(({ word, passesOn }) => (word && !passesOn ? word : [])))],
    items,
    ...spanOf(node),
  }
}

export function writeImport(request: ImportRequest): string {
  const unchanged = unchangedImport(request)
  if (unchanged !== undefined) return unchanged
  const { items, models } = request
  const textsOf = (list: readonly ImportItem[] = []): string[] => list.map(({ text }) => text)
  const entries = inModelOrder(
    textsOf(items),
    models.map(({ block }) => textsOf(block.items)),
  )
  const [model] = models
  if (!model?.block.name.startsWith('from ')) return `import ${entries.join(', ')}`

  const { block, text } = model
  const margin = /[ \t]*$/.exec(text.slice(text.lastIndexOf('\n', block.start) + 1, block.start))?.[0] ?? ''
  const head = `from ${items[0]?.specifier} import `
  const bodies = models.flatMap((one) => /\(([^]*)\)$/.exec(one.text.slice(one.block.start, one.block.end))?.[1] ?? [])
  const comments = new ListComments(bodies, /#/)
  const short = head + entries.join(', ')
  if (!comments.touch(entries) && margin.length + short.length <= evidentWidth(request, USUAL_WIDTH)) return short
  const indent = bodies.map((body) => /^(?:[ \t]*#.*)?\r?\n([ \t]+)/.exec(body)?.[1]).find(Boolean) ?? `${margin}    `
  return [`${head}(${comments.opening}`, ...comments.lines(entries, indent), `${margin})`].join(lineEndingOf(text))
}
