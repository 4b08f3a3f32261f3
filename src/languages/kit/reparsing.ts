import type { Edit, Parser, Tree } from 'web-tree-sitter'
import { findHunks } from '../../git/line-diff.js'
import { splitLines } from '../../git/lines.js'

/** A shorter text is parsed in less time than it takes to compare it with another. */
const SHORTEST_KEPT = 8000
/** In characters of text. The trees take about ten bytes for each. */
const MOST_KEPT = 4_000_000
/** The parser jumps about in a text that it has seen, and copies this much at each jump. */
const CHUNK = 256

type EditFields = ConstructorParameters<typeof Edit>[0]

/** Edits in the order of the text, each in the offsets that those before it leave. */
function editsBetween(old: string, next: string): EditFields[] {
  const [before, after] = [splitLines(old), splitLines(next)]
  const lengthOf = (lines: readonly string[]): number => lines.reduce((sum, { length }) => sum + length, 0)
  let [row, offset] = [0, 0]
  return findHunks(before, after).map(({ start, end, newStart, newEnd }) => {
    const startIndex = offset + lengthOf(after.slice(row, newStart))
    ;[row, offset] = [newEnd, startIndex + lengthOf(after.slice(newStart, newEnd))]
    return {
      startIndex,
      oldEndIndex: startIndex + lengthOf(before.slice(start, end)),
      newEndIndex: offset,
      startPosition: { row: newStart, column: 0 },
      oldEndPosition: { row: newStart + end - start, column: 0 },
      newEndPosition: { row: newEnd, column: 0 },
    }
  })
}

/** Parses a long file from the tree of its last version, since a change leaves most of it as it was. */
export class Reparser {
  /** By path, the least recently used first. */
  readonly #kept = new Map<string, { text: string; tree: Tree }>()
  #keptLength = 0

  constructor(
    private readonly parser: Parser,
    private readonly makeEdit: (fields: EditFields) => Edit,
  ) {}

  /** The tree is valid only during `read`. */
  parse<T>(text: string, path: string | undefined, read: (tree: Tree) => T): T {
    const isWorthKeeping = path !== undefined && text.length >= SHORTEST_KEPT && text.endsWith('\n')
    const tree = (isWorthKeeping ? this.#reparse(text, path) : undefined) ?? this.parser.parse(text)
    if (!tree) throw new Error('The parser returned no tree')
    try {
      return read(tree)
    } finally {
      if (isWorthKeeping && !tree.rootNode.hasError) this.#keep(path, text, tree)
      else tree.delete()
    }
  }

  /** Missing where there is an error, since how the parser recovers from one depends on the tree that it starts from. */
  #reparse(text: string, path: string): Tree | undefined {
    const earlier = this.#kept.get(path)
    if (!earlier) return undefined
    for (const fields of editsBetween(earlier.text, text)) earlier.tree.edit(this.makeEdit(fields))
    const tree = this.parser.parse((offset) => text.slice(offset, offset + CHUNK), earlier.tree)
    this.#drop(path)
    if (!tree?.rootNode.hasError) return tree ?? undefined
    tree.delete()
    return undefined
  }

  #keep(path: string, text: string, tree: Tree): void {
    this.#kept.set(path, { text, tree })
    this.#keptLength += text.length
    for (const oldest of this.#kept.keys()) if (this.#keptLength > MOST_KEPT) this.#drop(oldest)
  }

  #drop(path: string): void {
    const kept = this.#kept.get(path)
    kept?.tree.delete()
    this.#keptLength -= kept?.text.length ?? 0
    this.#kept.delete(path)
  }
}
