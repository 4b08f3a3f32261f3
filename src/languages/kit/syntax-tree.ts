import type { Span } from '../spans.js'

const NO_CHILDREN: readonly Syntax[] = []

/** A named node of a syntax tree. */
export class Syntax implements Span {
  children = NO_CHILDREN

  constructor(
    readonly type: string,
    /** What its parent calls it. */
    readonly field: string | null,
    readonly start: number,
    readonly end: number,
    readonly parent: Syntax | undefined,
    private readonly source: string,
  ) {}

  get text(): string {
    return this.source.slice(this.start, this.end)
  }

  /** A copy that has only these children, and does not keep the rest of the tree alive. */
  with(children: readonly Syntax[], parent?: Syntax): Syntax {
    const copy = new Syntax(this.type, this.field, this.start, this.end, parent, this.source)
    copy.children = children.map((child) => child.with(child.children, copy))
    return copy
  }
}

export interface ParsedText {
  root: Syntax
  /** Kept apart from the tree, where they could stand between any two nodes. */
  comments: Span[]
  /** The offset of the first syntax error. */
  errorAt: number | undefined
  /** As `descendantsOf` the root, but without a walk. */
  nodesOf: (types: readonly string[]) => Syntax[]
}

export function fieldOf(node: Syntax | undefined, field: string): Syntax | undefined {
  if (node) for (const child of node.children) if (child.field === field) return child
  return undefined
}

export function fieldsOf(node: Syntax, field: string): Syntax[] {
  return node.children.filter((child) => child.field === field)
}

export function childOf(node: Syntax | undefined, type: string): Syntax | undefined {
  return node?.children.find((child) => child.type === type)
}

/** The nodes of these types in the order of the text, from `root` itself down. */
export function descendantsOf(root: Syntax, types: readonly string[]): Syntax[] {
  const [found, pending]: [Syntax[], Syntax[]] = [[], [root]]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (types.includes(node.type)) found.push(node)
    for (let at = node.children.length; at-- > 0;) pending.push(node.children[at] as Syntax)
  }
  return found
}
