import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import type { Language, Node, Tree } from 'web-tree-sitter'
import { once } from '../../caches.js'
import { FIELD_BITS, NODE_SIZE, PackedTree } from './packed-tree.js'
import { Reparser } from './reparsing.js'

/** With a `path`, the file's last version is a start. The tree is the same either way. */
export type Parse = (text: string, path?: string) => PackedTree

/** What to keep of a grammar's named nodes, by type. */
export interface TreeRules {
  /** Kept without what is inside. */
  leaves: RegExp
  /** Left out altogether. */
  noise?: RegExp
  /** A syntax error inside one of these is none. */
  forgiven?: RegExp
  /** It is an error too where the parser had to assume a token that no tree shows, such as a statement's end. */
  isStrict?: boolean
}

type CursorCall =
  | 'new'
  | 'delete'
  | `goto_${'first_child' | 'next_sibling' | 'parent'}`
  | `current_${'node_type_id' | 'field_id'}`
  | `${'start' | 'end'}_index`

/**
 * The functions that the library's `TreeCursor` wraps. They take a tree's address, and leave the cursor in the parser's
 * memory. The wrapper copies it in and out on every call, which makes a walk take longer than the parse. They are not
 * public, so the library's version is pinned and a test compares the two walks.
 */
type Wasm = Record<`_ts_tree_cursor_${CursorCall}_wasm` | '_ts_tree_root_node_wasm', (tree: number) => number>

interface Runtime {
  library: typeof import('web-tree-sitter')
  wasm: Wasm
}

const loadRuntime = once(async (): Promise<Runtime> => {
  const library = await import('web-tree-sitter')
  // Emscripten puts its exports on the object that holds its options.
  const wasm = {}
  await library.Parser.init(wasm)
  return { library, wasm: wasm as Wasm }
})

type Treatment = 'skip' | 'comment' | 'leaf' | 'enter'

function treatmentsOf(language: Language, { leaves, noise }: TreeRules): Treatment[] {
  return Array.from(language.types, (type: string | undefined, id) => {
    if (!type || !language.nodeTypeIsNamed(id) || noise?.test(type)) return 'skip'
    return type.endsWith('comment') ? 'comment' : leaves.test(type) ? 'leaf' : 'enter'
  })
}

function firstError(root: Node, { leaves, forgiven, isStrict }: TreeRules): number | undefined {
  const pending = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.isMissing || node.isError) return node.startIndex
    if (!node.hasError || leaves.test(node.type) || forgiven?.test(node.type)) continue
    const broken = node.children.filter((child) => child.hasError)
    if (isStrict && broken.length === 0) return node.startIndex
    for (const child of broken.toReversed()) pending.push(child)
  }
  return undefined
}

function walk(wasm: Wasm, tree: Tree, treatments: readonly Treatment[]): { nodes: Int32Array; comments: Int32Array } {
  const { typeId, endIndex, descendantCount } = tree.rootNode
  const nodes = new Int32Array(descendantCount * NODE_SIZE)
  nodes.set([0, typeId, 0, endIndex])
  const comments: number[] = []
  const {
    _ts_tree_cursor_goto_first_child_wasm: toFirstChild,
    _ts_tree_cursor_goto_next_sibling_wasm: toNextSibling,
    _ts_tree_cursor_goto_parent_wasm: toParent,
    _ts_tree_cursor_current_node_type_id_wasm: typeAt,
    _ts_tree_cursor_current_field_id_wasm: fieldAt,
    _ts_tree_cursor_start_index_wasm: startAt,
    _ts_tree_cursor_end_index_wasm: endAt,
  } = wasm
  const address = (tree as unknown as [number])[0]
  wasm._ts_tree_root_node_wasm(address)
  wasm._ts_tree_cursor_new_wasm(address)
  let [size, depth] = [NODE_SIZE, 1]
  for (let more = toFirstChild(address); more;) {
    const type = typeAt(address)
    // The type of an error lies beyond the grammar's own.
    const treatment = treatments[type] ?? 'enter'
    if (treatment === 'comment') comments.push(startAt(address), endAt(address))
    else if (treatment !== 'skip') {
      nodes[size++] = (depth << FIELD_BITS) + fieldAt(address)
      nodes[size++] = type
      nodes[size++] = startAt(address)
      nodes[size++] = endAt(address)
      if (treatment === 'enter' && toFirstChild(address)) {
        depth++
        continue
      }
    }
    for (; !(more = toNextSibling(address)) && depth > 1; depth--) toParent(address)
  }
  wasm._ts_tree_cursor_delete_wasm(address)
  return { nodes: nodes.slice(0, size), comments: Int32Array.from(comments) }
}

/** Gives the one string that has this text and is a property's name. V8 compares two of those by address. */
function interned<T extends string | null>(name: T): T {
  return name && (Object.keys({ [name]: 0 })[0] as T)
}

/** Loads one of the grammars that ship in @vscode/tree-sitter-wasm. */
export async function loadGrammar(name: string, rules: TreeRules): Promise<Parse> {
  const { library, wasm } = await loadRuntime()
  const file = createRequire(import.meta.url).resolve(`@vscode/tree-sitter-wasm/wasm/tree-sitter-${name}.wasm`)
  const language = await library.Language.load(new Uint8Array(await readFile(file)))
  const parser = new Reparser(new library.Parser().setLanguage(language), (fields) => new library.Edit(fields))
  const names = { types: language.types.map(interned), fields: language.fields.map(interned) }
  const treatments = treatmentsOf(language, rules)
  return (text, path) =>
    parser.parse(text, path, (tree) => {
      const { nodes, comments } = walk(wasm, tree, treatments)
      return new PackedTree(text, names, nodes, comments, firstError(tree.rootNode, rules))
    })
}
