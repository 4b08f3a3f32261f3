import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { deflateSync } from 'node:zlib'

export type ObjectType = 'commit' | 'tree' | 'blob'
interface Header {
  type: ObjectType
  size: number
}

const PACK_CODES = { commit: 1, tree: 2, blob: 3 }
const MOST_LOOSE_OBJECTS = 200
const GIT_ENVIRONMENT = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1', GIT_CONFIG_GLOBAL: '/dev/null' }

export const isOid = (text: string) => /^[0-9a-f]{40}$/.test(text)

/** The objects of a bare repository. Writes start no process, and reads start one a batch and are remembered. */
export class ObjectStore {
  readonly folder: string
  private headers = new Map<string, Header>()
  private bodies = new Map<string, Buffer>()
  private unsaved: string[] = []

  constructor(folder: string) {
    this.folder = folder
  }

  tryGit(args: string[], input?: string | Buffer) {
    this.save()
    return spawnSync('git', ['--git-dir', this.folder, ...args], { input, env: GIT_ENVIRONMENT, maxBuffer: 2 ** 31 })
  }

  git(args: string[], input?: string | Buffer) {
    const { status, stdout, stderr } = this.tryGit(args, input)
    if (status !== 0) throw new Error(`git ${args.join(' ')}: ${String(stderr)}`)
    return stdout
  }

  write(type: ObjectType, body: Buffer) {
    const id = createHash('sha1').update(`${type} ${body.length}\0`).update(body).digest('hex')
    if (!this.headers.has(id)) this.unsaved.push(id)
    this.headers.set(id, { type, size: body.length })
    this.bodies.set(id, body)
    return id
  }

  header(id: string) {
    if (!this.headers.has(id)) this.preload([id])
    return this.headers.get(id)
  }

  read(id: string) {
    this.preload([id])
    const body = this.bodies.get(id)
    if (!body) throw new Error(`No object ${id}`)
    return body
  }

  preload(ids: string[], what: 'bodies' | 'headers' = 'bodies') {
    const wanted = ids.filter((id) => !this[what].has(id) && isOid(id))
    if (wanted.length === 0) return
    const output = this.git(
      ['cat-file', '--buffer', what === 'bodies' ? '--batch' : '--batch-check'],
      wanted.join('\n'),
    )
    for (let at = 0; at < output.length;) {
      const end = output.indexOf(10, at)
      const [id, type, size] = output.toString('latin1', at, end).split(' ')
      at = end + 1
      if (type === 'missing') continue
      this.headers.set(id, { type: type as ObjectType, size: Number(size) })
      if (what === 'headers') continue
      this.bodies.set(id, output.subarray(at, at + Number(size)))
      at += Number(size) + 1
    }
  }

  /** Puts what was written where git finds it. */
  save() {
    const ids = this.unsaved
    this.unsaved = []
    if (ids.length > MOST_LOOSE_OBJECTS) return void this.git(['index-pack', '--stdin'], this.pack(ids))
    for (const id of ids) {
      const { type, size } = this.headers.get(id)!
      const folder = join(this.folder, 'objects', id.slice(0, 2))
      const file = join(folder, id.slice(2))
      if (existsSync(file)) continue
      mkdirSync(folder, { recursive: true })
      writeFileSync(file, deflateSync(Buffer.concat([Buffer.from(`${type} ${size}\0`), this.read(id)])))
    }
  }

  private pack(ids: string[]) {
    const start = Buffer.from('PACK\0\0\0\x02\0\0\0\0', 'latin1')
    start.writeUInt32BE(ids.length, 8)
    const pieces = [start]
    for (const id of ids) {
      const { type, size } = this.headers.get(id)!
      const prefix = [(PACK_CODES[type] << 4) | (size & 15)]
      for (let rest = size >>> 4; rest > 0; rest >>>= 7) {
        prefix[prefix.length - 1] |= 128
        prefix.push(rest & 127)
      }
      // Copied, since zlib's result holds on to a whole chunk.
      pieces.push(Buffer.concat([Buffer.from(prefix), deflateSync(this.read(id), { level: 1, chunkSize: 1024 })]))
    }
    const pack = Buffer.concat(pieces)
    return Buffer.concat([pack, createHash('sha1').update(pack).digest()])
  }
}
