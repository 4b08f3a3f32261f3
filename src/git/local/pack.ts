import { createHash } from 'node:crypto'
import { constants, deflateSync } from 'node:zlib'
import type { ObjectFormat, ObjectType } from '../tree.js'
import type { Git } from './git.js'

const TYPE_CODES = { commit: 1, tree: 2, blob: 3 }
/** Git's own default for when a pack is better kept than unpacked. */
const UNPACK_LIMIT = 100

export interface RawObject {
  type: ObjectType
  bytes: Buffer
}

/** Stores any number of objects with one process, by handing git a pack. */
export async function storeObjects(git: Git, format: ObjectFormat, objects: readonly RawObject[]): Promise<void> {
  const keepPack = objects.length >= UNPACK_LIMIT
  const level = keepPack ? constants.Z_BEST_SPEED : constants.Z_NO_COMPRESSION
  const header = Buffer.from('PACK\0\0\0\x02\0\0\0\0', 'latin1')
  header.writeUInt32BE(objects.length, 8)
  const entries = objects.flatMap((object) => [entryHeader(object), deflateSync(object.bytes, { level })])
  const body = Buffer.concat([header, ...entries])
  const pack = Buffer.concat([body, createHash(format).update(body).digest()])
  await git.run(keepPack ? ['index-pack', '--stdin'] : ['unpack-objects', '-q'], pack)
}

/** The type and four bits of the size, then seven bits a byte; the top bit says that more follow. */
function entryHeader({ type, bytes }: RawObject): Buffer {
  const header: number[] = []
  let byte = (TYPE_CODES[type] << 4) | (bytes.length & 0x0f)
  for (let rest = bytes.length >>> 4; rest > 0; rest >>>= 7) {
    header.push(byte | 0x80)
    byte = rest & 0x7f
  }
  return Buffer.from([...header, byte])
}
