import { reach } from '../../../collections.js'
import type { Pair } from '../alignment.js'

/** Makes one piece of each two pairs that are joined, named after the first that has a new version. */
export function joinPairs(pairs: readonly Pair[], joins: readonly (readonly [Pair, Pair])[]): void {
  const neighbours = new Map(pairs.map(({ piece }) => [piece, new Set<string | undefined>()]))
  for (const [a, b] of joins) {
    neighbours.get(a.piece)?.add(b.piece)
    neighbours.get(b.piece)?.add(a.piece)
  }
  const names = new Map<string | undefined, string | undefined>()
  for (const { piece } of [...pairs.filter(({ after }) => after), ...pairs]) {
    if (names.has(piece)) continue
    for (const other of reach([piece], (name) => neighbours.get(name) ?? [])) names.set(other, piece)
  }
  for (const pair of pairs) pair.piece = names.get(pair.piece)
}
