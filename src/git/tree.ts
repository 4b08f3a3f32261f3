import { createHash } from 'node:crypto'
import type { Entry, Oid } from './objects.js'
import { decodeText, encodeText } from './text.js'

export type ObjectFormat = 'sha1' | 'sha256'
export type ObjectType = 'blob' | 'tree' | 'commit'

export const FOLDER = '40000'
export type TreeItem = Entry | { mode: typeof FOLDER; id: Oid }

/** One folder's items by name, in git's order. */
export type Tree = ReadonlyMap<string, TreeItem>

export function hashObject(format: ObjectFormat, type: ObjectType, bytes: Buffer): Oid {
  return createHash(format).update(`${type} ${bytes.length}\0`).update(bytes).digest('hex')
}

/** Reads a mode as git does, since old trees hold such modes as 100664 and 040000. */
export function canonicalMode(mode: number): TreeItem['mode'] {
  const kind = mode & 0o170000
  if (kind === 0o100000) return mode & 0o100 ? '100755' : '100644'
  if (kind === 0o120000) return '120000'
  return kind === 0o040000 ? FOLDER : '160000'
}

export function fileOf(item: TreeItem | undefined): Entry | undefined {
  return item?.mode === FOLDER ? undefined : item
}

export function folderIdOf(item: TreeItem | undefined): Oid | undefined {
  return item?.mode === FOLDER ? item.id : undefined
}

export function parseTree(format: ObjectFormat, bytes: Buffer): Tree {
  const idLength = format === 'sha1' ? 20 : 32
  const tree = new Map<string, TreeItem>()
  for (let at = 0; at < bytes.length;) {
    const space = bytes.indexOf(0x20, at)
    const nul = bytes.indexOf(0, space)
    if (space < 0 || nul < 0) throw new Error('A tree object is corrupt')
    const mode = canonicalMode(parseInt(bytes.toString('latin1', at, space), 8))
    const name = bytes.toString('utf8', space + 1, nul)
    at = nul + 1 + idLength
    const id = bytes.toString('hex', nul + 1, at)
    tree.set(name.includes('\ufffd') ? decodeText(bytes.subarray(space + 1, nul)) : name, { mode, id })
  }
  return tree
}

/** Git orders by bytes, and a folder as if its name ended in a slash. */
export function sortTree(items: Iterable<readonly [string, TreeItem]>): Tree {
  const keyed = Array.from(items, (pair) => ({ pair, key: byteString(pair[0]) + (pair[1].mode === FOLDER ? '/' : '') }))
  return new Map(keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ pair }) => pair))
}

export function serialiseTree(tree: Tree): Buffer {
  let capacity = 0
  for (const [name, { id }] of tree) capacity += 8 + name.length * 3 + id.length / 2
  const bytes = Buffer.allocUnsafe(capacity)
  let at = 0
  for (const [name, { mode, id }] of tree) {
    at += bytes.write(`${mode} ${byteString(name)}\0`, at, 'latin1')
    at += bytes.write(id, at, 'hex')
  }
  return bytes.subarray(0, at)
}

/** A string with one character for each byte of the name. */
function byteString(name: string): string {
  return /[\u0080-\uffff]/.test(name) ? encodeText(name).toString('latin1') : name
}
