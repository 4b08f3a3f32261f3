import { inBatches } from '../../git/batches.js'
import type { Oid } from '../../git/objects.js'
import { hashObject } from '../../git/tree.js'
import { Refusal } from '../../refusal.js'
import { GitHubUnavailable, Rejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { OBJECTS_PER_QUERY, queryObjects } from './object-query.js'
import { readArchive } from './tarball.js'

/** GraphQL cuts a blob's text short from about 512 KB. */
const MAX_TEXT_BYTES = 500_000
const BYTES_PER_QUERY = 2_000_000
const MAX_READABLE_BYTES = 100 * 1024 * 1024
/** From here on, one archive of the whole commit costs less than queries for the blobs. */
const MIN_BLOBS_FOR_ARCHIVE = 1000
const ARCHIVE_ATTEMPTS = 2

type Visit = (id: Oid, bytes: Buffer) => void

/** Reads blobs in bulk. Each is checked against its id, since GitHub truncates and re-encodes text without notice. */
export class BlobReader {
  private readonly api: RepositoryApi
  private readonly sizes: Map<Oid, number>

  /** `sizes` is filled as trees are listed. */
  constructor(api: RepositoryApi, sizes: Map<Oid, number>) {
    this.api = api
    this.sizes = sizes
  }

  async read(ids: Iterable<Oid>, visit: Visit): Promise<void> {
    const weigh = (id: Oid): number => this.sizes.get(id) ?? 0
    const batches = inBatches(ids, { count: OBJECTS_PER_QUERY, weight: BYTES_PER_QUERY, weigh })
    // A few at a time, so that a failure stops the rest and a scan holds little.
    for (const wave of inBatches(batches, { count: 4 }))
      await Promise.all(wave.map((batch) => this.readBatch(batch, visit)))
  }

  async readSizes(ids: readonly Oid[]): Promise<Map<Oid, number>> {
    const unknown = ids.filter((id) => !this.sizes.has(id))
    for (const batch of inBatches(unknown, { count: OBJECTS_PER_QUERY })) {
      const blobs = await queryObjects<{ byteSize?: number }>(this.api, batch, '... on Blob { byteSize }')
      for (const id of batch) this.sizes.set(id, blobs.get(id)?.byteSize ?? (await this.readOne(id)).length)
    }
    return new Map(ids.map((id) => [id, this.sizes.get(id) ?? 0]))
  }

  /** An archive may leave files out or rewrite them, so its files are known by their hash and never by their path. */
  async scan(commit: Oid, ids: Iterable<Oid>, visit: Visit): Promise<void> {
    const wanted = new Set(ids)
    for (let attempt = 0; attempt < ARCHIVE_ATTEMPTS && wanted.size >= MIN_BLOBS_FOR_ARCHIVE; attempt++) {
      const archive = await this.api.client.stream(this.api.path`tarball/${commit}`).catch((error: unknown) => {
        if (error instanceof Rejected || error instanceof GitHubUnavailable) return undefined
        throw error
      })
      if (!archive) break
      const whole = await readArchive(archive, (bytes) => {
        const id = hashObject('sha1', 'blob', bytes)
        if (wanted.delete(id)) visit(id, bytes)
      })
      if (whole) break
    }
    await this.read(wanted, visit)
  }

  private async readBatch(ids: Oid[], visit: Visit): Promise<void> {
    const small = ids.filter((id) => (this.sizes.get(id) ?? 0) <= MAX_TEXT_BYTES)
    const texts =
      small.length > 1
        ? await queryObjects<{ text?: string | null }>(this.api, small, '... on Blob { text }')
        : undefined
    await Promise.all(
      ids.map(async (id) => {
        const bytes = Buffer.from(texts?.get(id)?.text ?? '')
        visit(id, hashObject('sha1', 'blob', bytes) === id ? bytes : await this.readOne(id))
      }),
    )
  }

  private async readOne(id: Oid): Promise<Buffer> {
    if ((this.sizes.get(id) ?? 0) <= MAX_READABLE_BYTES) {
      const { content } = await this.api.client.get<{ content: string }>(this.api.path`git/blobs/${id}`)
      const bytes = Buffer.from(content, 'base64')
      if (hashObject('sha1', 'blob', bytes) === id) return bytes
    }
    throw new Refusal(`GitHub's API does not give the whole of blob ${id}.`, 'Run `splitbot split` in a clone.')
  }
}
