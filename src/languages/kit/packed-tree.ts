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
    const { text, nodes, errorAt } = this
    const { types, fields } = this.names
    const open: Syntax[] = []
    for (let at = 0; at < nodes.length; at += NODE_SIZE) {
      const place = nodes[at] as number
      const depth = place >> FIELD_BITS
      const parent = depth === 0 ? undefined : open[depth - 1]
      const field = fields[place - (depth << FIELD_BITS)] ?? null
      const type = types[nodes[at + 1] as number] ?? 'ERROR'
      const node = new Syntax(type, field, nodes[at + 2] as number, nodes[at + 3] as number, parent, text)
      parent?.children.push(node)
      open[depth] = node
    }
    const comments: Span[] = []
    for (let at = 0; at < this.comments.length; at += 2) {
      comments.push({ start: this.comments[at] as number, end: this.comments[at + 1] as number })
    }
    return { root: open[0] as Syntax, comments, errorAt }
  }
}
