import type { ChildProcessWithoutNullStreams } from 'node:child_process'
import type { Socket } from 'node:net'
import { Refusal } from '../../refusal.js'
import { ByteQueue } from '../byte-queue.js'
import { requireOid, type Oid } from '../objects.js'
import type { ObjectType } from '../tree.js'
import { gitFailure, type Git } from './git.js'

/** A long-lived git must flush after every object. From here on, starting one that buffers is quicker. */
const MIN_BULK_OBJECTS = 1000

interface GitObject {
  id: Oid
  size: number
  /** Empty where only sizes were asked for. */
  bytes: Buffer
}

interface Request {
  type: ObjectType
  left: number
  visit: (object: GitObject) => void
  failure?: unknown
  settle: (failure: unknown) => void
}

/** One long-lived `git cat-file`. It starts on first use, and while idle does not keep the program alive. */
export class ObjectReader {
  private readonly git: Git
  private readonly mode: '--batch' | '--batch-check'
  private readonly requests: Request[] = []
  private child: ChildProcessWithoutNullStreams | undefined

  constructor(git: Git, mode: '--batch' | '--batch-check') {
    this.git = git
    this.mode = mode
  }

  async read(type: ObjectType, ids: readonly Oid[], visit: (object: GitObject) => void): Promise<void> {
    if (ids.length === 0) return
    const input = `${ids.map(requireOid).join('\n')}\n`
    const failure = await new Promise((settle) => {
      const request = { type, left: ids.length, visit, settle }
      if (ids.length >= MIN_BULK_OBJECTS) return new ObjectReader(this.git, this.mode).readOnce(request, input)
      this.requests.push(request)
      this.child ??= this.start([])
      this.keepAlive(true)
      this.child.stdin.write(input)
    })
    if (failure) throw failure
  }

  /** Ends the process. Call it with no read under way; a later read starts another. */
  close(): void {
    this.child?.stdin.end()
    this.child = undefined
  }

  private readOnce(request: Request, input: string): void {
    this.requests.push(request)
    this.start(['--buffer']).stdin.end(input)
  }

  private start(options: string[]): ChildProcessWithoutNullStreams {
    const child = this.git.start(['cat-file', this.mode, ...options])
    const queue = new ByteQueue()
    let header: string[] | undefined
    let errors = ''
    child.stdout.on('data', (chunk: Buffer) => {
      queue.push(chunk)
      while ((header ??= queue.takeLine()?.toString('latin1').trimEnd().split(' '))) {
        const [id = '', type, size] = header
        const bytes = queue.take(size !== undefined && this.mode === '--batch' ? Number(size) + 1 : 0)
        if (!bytes) return
        header = undefined
        this.deliver(type, { id, size: Number(size), bytes: bytes.subarray(0, -1) })
      }
    })
    child.stderr.on('data', (chunk: Buffer) => (errors += chunk.toString()))
    child.on('error', (error) => (errors += error.message))
    child.on('close', () => {
      if (this.child && this.child !== child) return
      this.child = undefined
      for (const request of this.requests.splice(0)) request.settle(gitFailure({ errors }))
    })
    return child
  }

  private deliver(type: string | undefined, object: GitObject): void {
    const request = this.requests[0]
    if (!request) return
    try {
      if (type !== request.type) throw missingObject(request.type, object.id)
      if (!request.failure) request.visit(object)
    } catch (failure) {
      request.failure ??= failure
    }
    if (--request.left > 0) return
    this.requests.shift()
    if (this.requests.length === 0) this.keepAlive(false)
    request.settle(request.failure)
  }

  private keepAlive(busy: boolean): void {
    if (!this.child) return
    const pipes = [this.child.stdin, this.child.stdout, this.child.stderr] as Socket[]
    for (const handle of [this.child, ...pipes]) handle[busy ? 'ref' : 'unref']()
  }
}

function missingObject(type: ObjectType, id: Oid): Refusal {
  return new Refusal(`This clone has no ${type} ${id}.`, 'Run `git fetch`, with `--unshallow` in a shallow clone.')
}
