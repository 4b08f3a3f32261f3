import type { Span } from '../spans.js'
import { type ParsedText, Syntax } from './syntax-tree.js'

/** Each node is this many numbers: its depth and field, its type, its start and its end. */
export const NODE_SIZE = 4
/** The depth is shifted by this much, to share a number with the field. */
export const FIELD_BITS = 8

/** A grammar's names, by their numbers. */
export interface GrammarNames {
  types: readonly string[]
  fields: readonly (string | null)[]
}

/**
 * A syntax tree as one list of numbers, in the order of the text. It is cheap to keep and the garbage collector never
 * looks inside, so a file is parsed once however often its tree is needed.
 */
export class PackedTree {
  constructor(
    readonly text: string,
    private readonly names: GrammarNames,
    private readonly nodes: Int32Array,
    private readonly comments: Int32Array,
    readonly errorAt: number | undefined,
  ) {}

  unpack(): ParsedText {
    const nodes = this.linkNodes()
    const comments: Span[] = []
    for (let at = 0; at < this.comments.length; at += 2) {
      comments.push({ start: this.comments[at] as number, end: this.comments[at + 1] as number })
    }
    const nodesOf = (types: readonly string[]): Syntax[] => {
      const isWanted = this.names.types.map((type) => types.includes(type))
      return nodes.filter((_, index) => isWanted[this.nodes[index * NODE_SIZE + 1] as number])
    }
    return { root: nodes[0] as Syntax, comments, errorAt: this.errorAt, nodesOf }
  }

  private linkNodes(): Syntax[] {
    const { text, nodes, names } = this
    const all: Syntax[] = []
    // The nodes from the root down to the latest, and where the children of each begin among the siblings.
    const [open, firsts, siblings]: [Syntax[], number[], Syntax[]] = [[], [], []]
    const closeTo = (depth: number): void => {
      while (open.length > depth) {
        const [node, first] = [open.pop() as Syntax, firsts.pop() as number]
        // A list that is cut to size takes a fraction of the memory of one that has grown.
        if (first < siblings.length) node.children = siblings.splice(first)
      }
    }
    for (let at = 0; at < nodes.length; at += NODE_SIZE) {
      const place = nodes[at] as number
      const depth = place >> FIELD_BITS
      closeTo(depth)
      const field = names.fields[place - (depth << FIELD_BITS)] ?? null
      const type = names.types[nodes[at + 1] as number] ?? 'ERROR'
      const node = new Syntax(type, field, nodes[at + 2] as number, nodes[at + 3] as number, open.at(-1), text)
      all.push(node)
      open.push(node)
      firsts.push(siblings.push(node))
    }
    closeTo(0)
    return all
  }
}
