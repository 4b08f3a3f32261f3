import { groupBy } from '../collections.js'
import { isBinary } from './text.js'

/** A file's size, and how many of its bytes lie in pieces with each hash. */
export interface Fingerprint {
  size: number
  pieces: Map<number, number>
}

const MAX_PIECE_BYTES = 64
/** A piece in more files than this is boilerplate, and says little about where a file came from. */
const MAX_FILES_PER_PIECE = 32
const MAX_CANDIDATES = 16

/** Cuts at line ends and every 64 bytes, as git does. */
export function fingerprintOf(bytes: Buffer): Fingerprint {
  const isText = !isBinary(bytes)
  const pieces = new Map<number, number>()
  let [hash, length] = [0, 0]
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0
    if (isText && byte === 0x0d && bytes[at + 1] === 0x0a) continue
    hash = Math.imul(hash ^ (byte + 1), 0x01000193)
    if (++length < MAX_PIECE_BYTES && byte !== 0x0a && at < bytes.length - 1) continue
    pieces.set(hash, (pieces.get(hash) ?? 0) + length)
    hash = length = 0
  }
  return { size: bytes.length, pieces }
}

/** The bytes that two files share, as a fraction of the larger. */
export function similarityOf(a: Fingerprint, b: Fingerprint): number {
  if (a.pieces.size > b.pieces.size) return similarityOf(b, a)
  let shared = 0
  for (const [hash, bytes] of a.pieces) shared += Math.min(bytes, b.pieces.get(hash) ?? 0)
  return shared / Math.max(a.size, b.size, 1)
}

/** Indexes the files, to find the few that are most like another without comparing it with them all. */
export function indexByPiece<T extends { print: Fingerprint }>(files: readonly T[]): (print: Fingerprint) => T[] {
  const holdings = files.flatMap((file) => Array.from(file.print.pieces.keys(), (hash) => ({ hash, file })))
  const holders = groupBy(holdings, ({ hash }) => hash)
  let turn = 0
  return (print) => {
    const shared = new Map<T, number>()
    let rarest: { file: T }[] = []
    for (const [hash, bytes] of print.pieces) {
      const holding = holders.get(hash) ?? []
      if (holding.length <= MAX_FILES_PER_PIECE) {
        for (const { file } of holding) shared.set(file, (shared.get(file) ?? 0) + bytes)
      } else if (rarest.length === 0 || holding.length < rarest.length) {
        rarest = holding
      }
    }
    const best = [...shared].sort((a, b) => b[1] - a[1]).slice(0, MAX_CANDIDATES)
    // Files that share only boilerplate are all alike, so each caller is offered different ones.
    const from = turn++ % Math.max(rarest.length, 1)
    return best.map(([file]) => file).concat(rarest.slice(from, from + 4).map(({ file }) => file))
  }
}
