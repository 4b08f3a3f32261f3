import type { Language, Node, Tree } from 'web-tree-sitter'
import { loadTreeSitter, readGrammar } from './grammars.js'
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

function walk(tree: Tree, treatments: readonly Treatment[]): { nodes: Int32Array; comments: Int32Array } {
  const { typeId, endIndex, descendantCount } = tree.rootNode
  const nodes = new Int32Array(descendantCount * NODE_SIZE)
  nodes.set([0, typeId, 0, endIndex])
  const comments: number[] = []
  const cursor = tree.walk()
  let [size, depth] = [NODE_SIZE, 1]
  for (let more = cursor.gotoFirstChild(); more;) {
    const type = cursor.nodeTypeId
    // The type of an error lies beyond the grammar's own.
    const treatment = treatments[type] ?? 'enter'
    if (treatment === 'comment') comments.push(cursor.startIndex, cursor.endIndex)
    else if (treatment !== 'skip') {
      nodes[size++] = (depth << FIELD_BITS) + cursor.currentFieldId
      nodes[size++] = type
      nodes[size++] = cursor.startIndex
      nodes[size++] = cursor.endIndex
      if (treatment === 'enter' && cursor.gotoFirstChild()) {
        depth++
        continue
      }
    }
    for (; !(more = cursor.gotoNextSibling()) && depth > 1; depth--) cursor.gotoParent()
  }
  cursor.delete()
  return { nodes: nodes.slice(0, size), comments: Int32Array.from(comments) }
}

/** Gives the one string that has this text and is a property's name. V8 compares two of those by address. */
function interned<T extends string | null>(name: T): T {
  return name && (Object.keys({ [name]: 0 })[0] as T)
}

/** Loads one of the grammars that `grammars.json` lists. */
export async function loadGrammar(name: string, rules: TreeRules): Promise<Parse> {
  const [library, language] = await Promise.all([loadTreeSitter(), readGrammar(name)])
  const parser = new Reparser(new library.Parser().setLanguage(language), (fields) => new library.Edit(fields))
  const names = { types: language.types.map(interned), fields: language.fields.map(interned) }
  const treatments = treatmentsOf(language, rules)
  return (text, path) =>
    parser.parse(text, path, (tree) => {
      const { nodes, comments } = walk(tree, treatments)
      return new PackedTree(text, names, nodes, comments, firstError(tree.rootNode, rules))
    })
}
