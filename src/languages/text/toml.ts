import type { AST } from 'toml-eslint-parser'
import { tomlTree } from '../kit/settings-parsers.js'
import type { Block } from '../layout.js'
import { entry, type Format } from './format.js'

const nameOf = ({ keys }: AST.TOMLKey): string => keys.map((key) => ('name' in key ? key.name : key.value)).join('.')

function entryOf(node: AST.TOMLKeyValue | AST.TOMLTable): Block {
  const [start, end] = node.range
  if (node.type === 'TOMLKeyValue') return entry(nameOf(node.key), { start, end })
  // The tables of an array have no names of their own, so all of it is one entry.
  const index = node.resolvedKey.findIndex((part) => typeof part === 'number')
  if (index !== -1) return entry(node.resolvedKey.slice(0, index).join('.'), { start, end })
  return entry(nameOf(node.key), { start, end }, node.body.map(entryOf))
}

export const toml: Format = {
  files: /\.toml$/,
  async read(text) {
    const document = tomlTree(text)
    const comments = document?.comments.map(({ range: [start, end] }) => ({ start, end })) ?? []
    return document && { blocks: document.body[0].body.map(entryOf), comments }
  },
}
