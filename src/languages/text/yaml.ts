import type { Block } from '../layout.js'
import { entry, type Format, spansMatching } from './format.js'

export const yaml: Format = {
  files: /\.ya?ml$/,
  async read(text) {
    const { isMap, isNode, isScalar, parseDocument } = await import('yaml')
    const entriesOf = (map: unknown): Block[] | undefined => {
      if (!isMap(map) || map.flow || !map.items.every(({ key }) => isScalar(key) && key.range)) return undefined
      return map.items.map(({ key, value }) => {
        const [start = 0, keyEnd = 0] = isScalar(key) ? (key.range ?? []) : []
        const children = entriesOf(value)
        const valueEnd = Math.max(keyEnd, isNode(value) ? (value.range?.[1] ?? 0) : 0)
        const source = text.slice(start, children?.at(-1)?.end ?? valueEnd).trimEnd()
        const block = entry(String(key), { start, end: start + source.length }, children)
        block.declares.push(...(source.match(/(?<=\s&)[\w-]+/g) ?? []))
        return block
      })
    }
    // A file of several documents has an error here, and stays whole.
    const { errors, contents } = parseDocument(text, { uniqueKeys: false, prettyErrors: false })
    const blocks = errors.length ? undefined : entriesOf(contents)
    if (!blocks) return undefined
    const marker = spansMatching(text.slice(0, blocks[0]?.start), /^---/gm)
    const opening = marker.map((span): Block => ({ ...span, kind: 'preamble', name: '', declares: [] }))
    const needs = Array.from(text.matchAll(/(?<=[\s[,]\*)[\w-]+/g), ({ 0: name, index }) => ({ name, start: index }))
    return { blocks: [...opening, ...blocks], comments: spansMatching(text, /(?<!\S)#.*/g), needs }
  },
}
