import { createHash } from 'node:crypto'
import { constants, deflateSync } from 'node:zlib'
import type { Oid } from '../objects.js'
import { hashObject, type ObjectFormat, type ObjectType } from '../tree.js'
import type { Git } from './git.js'

const TYPE_CODES = { commit: 1, tree: 2, blob: 3 }
/** Git's own default for when a pack is better kept than unpacked. */
const UNPACK_LIMIT = 100

interface RawObject {
  type: ObjectType
  bytes: Buffer
}

/** Holds new objects back until git needs one, since starting git for each commit costs more than the writing. */
export class PendingObjects {
  private readonly git: Git
  private readonly format: ObjectFormat
  private waiting = new Map<Oid, RawObject>()
  private stored = Promise.resolve()

  constructor(git: Git, format: ObjectFormat) {
    this.git = git
    this.format = format
  }

  add(object: RawObject): Oid {
    const id = hashObject(this.format, object.type, object.bytes)
    this.waiting.set(id, object)
    return id
  }

  has(id: Oid): boolean {
    return this.waiting.has(id)
  }

  /** Once this resolves, git has the wanted objects; by default, all. */
  store(wanted?: readonly Oid[]): Promise<void> {
    if (this.waiting.size > 0 && (wanted?.some((id) => this.has(id)) ?? true)) {
      const objects = [...this.waiting.values()]
      this.waiting = new Map()
      this.stored = this.stored.then(() => storeObjects(this.git, this.format, objects))
    }
    return this.stored
  }
}

/** Stores any number of objects with one process, by handing git a pack. */
async function storeObjects(git: Git, format: ObjectFormat, objects: readonly RawObject[]): Promise<void> {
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
