import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import type { Node } from 'web-tree-sitter'

/** Parses the text and hands its root to `read`. Nodes are freed afterwards, so return plain data. */
export type Parse = <T>(text: string, read: (root: Node) => T) => T

type TreeSitter = typeof import('web-tree-sitter')

let runtime: Promise<TreeSitter> | undefined

async function startRuntime(): Promise<TreeSitter> {
  const treeSitter = await import('web-tree-sitter')
  await treeSitter.Parser.init()
  return treeSitter
}

/** Loads one of the grammars that ship in @vscode/tree-sitter-wasm. */
export async function loadGrammar(name: string): Promise<Parse> {
  const { Language, Parser } = await (runtime ??= startRuntime())
  const file = createRequire(import.meta.url).resolve(`@vscode/tree-sitter-wasm/wasm/tree-sitter-${name}.wasm`)
  const parser = new Parser().setLanguage(await Language.load(new Uint8Array(await readFile(file))))
  return (text, read) => {
    const tree = parser.parse(text)
    if (!tree) throw new Error(`The ${name} parser returned no tree`)
    try {
      return read(tree.rootNode)
    } finally {
      tree.delete()
    }
  }
}
