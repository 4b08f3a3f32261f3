import type { Node } from 'jsonc-parser'
import { jsonTree } from '../kit/settings-parsers.js'
import { quotedBy } from '../kit/tokens.js'
import type { Block } from '../layout.js'
import { lineEnd, type Replacement, replaceSpans } from '../spans.js'
import { entry, type Format, spansMatching } from './format.js'

const TOKEN = new RegExp(String.raw`${quotedBy('"')}|\/\/.*|\/\*[^]*?\*\/|[\w.+-]+|\S`, 'g')

function entriesOf(object: Node | undefined): Block[] | undefined {
  if (object?.type !== 'object') return undefined
  return object.children?.map(({ offset, length, children: [key, value] = [] }) =>
    entry(String(key?.value), { start: offset, end: offset + length }, entriesOf(value)),
  )
}

function codeOf(text: string): { word: string; start: number; end: number }[] {
  return spansMatching(text, TOKEN).flatMap((span) =>
    text[span.start] === '/' ? [] : { ...span, word: text.slice(span.start, span.end) },
  )
}

/** A comma follows each property but the last, and that too if the author writes one there. */
function separate(state: string, newest: string): string {
  const keepsLast = codeOf(newest).some(({ word }, at, all) => word === '}' && all[at - 1]?.word === ',')
  const edits = codeOf(state).flatMap(({ word, start, end }, at, all): Replacement[] => {
    const next = all[at + 1]?.word ?? ''
    if (word === ',') return next === '}' && !keepsLast ? [{ start, end, text: '' }] : []
    return next.startsWith('"') && !'{[:'.includes(word) ? [{ start: end, end, text: ',' }] : []
  })
  return replaceSpans(state, edits)
}

export const json: Format = {
  files: /\.(?:jsonc?|arb|ipynb|webmanifest|avsc|code-workspace)$|(?:^|\/)\.(?:eslint|babel|swc|prettier)rc$/,
  async read(text) {
    const root = jsonTree(text)
    const blocks = entriesOf(root)
    const [first, last] = [blocks?.[0], blocks?.at(-1)]
    if (!root || !blocks || !first || !last) return undefined
    if (lineEnd(text, root.offset) > first.start || lineEnd(text, last.end) >= root.offset + root.length)
      return undefined
    const opening: Block = { start: root.offset, end: root.offset + 1, kind: 'preamble', name: '', declares: [] }
    const comments = spansMatching(text, TOKEN).filter(({ start }) => text[start] === '/')
    return { blocks: [opening, ...blocks], comments }
  },
  withoutSeparator: (text) => text.replace(/,(?=\s*(?:\/\/.*\s*)?$)/, ''),
  separate,
}
