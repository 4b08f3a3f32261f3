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
/** Likewise for blobs that would take a request each. */
const MIN_REQUESTS_FOR_ARCHIVE = 25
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
    await this.readEach(await this.readTexts(ids, visit), visit)
  }

  async readSizes(ids: readonly Oid[]): Promise<Map<Oid, number>> {
    const unknown = ids.filter((id) => !this.sizes.has(id))
    for (const batch of inBatches(unknown, { count: OBJECTS_PER_QUERY })) {
      const blobs = await queryObjects<{ byteSize?: number }>(this.api, batch, '... on Blob { byteSize }')
      for (const id of batch) this.sizes.set(id, blobs.get(id)?.byteSize ?? (await this.readOne(id)).length)
    }
    return new Map(ids.map((id) => [id, this.sizes.get(id) ?? 0]))
  }

  async scan(commit: Oid, ids: Iterable<Oid>, visit: Visit): Promise<void> {
    const wanted = new Set(ids)
    if (wanted.size >= MIN_BLOBS_FOR_ARCHIVE) return this.read(await this.readFromArchive(commit, wanted, visit), visit)
    const rest = await this.readTexts(wanted, visit)
    await this.readEach(
      rest.size >= MIN_REQUESTS_FOR_ARCHIVE ? await this.readFromArchive(commit, rest, visit) : rest,
      visit,
    )
  }

  /**
   * Returns the blobs that it did not find. An archive may leave files out or rewrite them, so its files are known by
   * their hash and never by their path.
   */
  private async readFromArchive(commit: Oid, ids: Set<Oid>, visit: Visit): Promise<Set<Oid>> {
    const missing = new Set(ids)
    for (let attempt = 0, whole = false; attempt < ARCHIVE_ATTEMPTS && !whole; attempt++) {
      const archive = await this.api
        .stream('GET /repos/{owner}/{repo}/tarball/{ref}', { ref: commit })
        .catch((error: unknown) => {
          if (error instanceof Rejected || error instanceof GitHubUnavailable) return undefined
          throw error
        })
      if (!archive) break
      whole = await readArchive(archive, (bytes) => {
        const id = hashObject('sha1', 'blob', bytes)
        if (missing.has(id)) visit(id, bytes)
        missing.delete(id)
      })
    }
    return missing
  }

  /** Returns the blobs that GraphQL cannot give: those that are long, binary or not UTF-8. */
  private async readTexts(ids: Iterable<Oid>, visit: Visit): Promise<Set<Oid>> {
    const missing = new Set(ids)
    const weigh = (id: Oid): number => this.sizes.get(id) ?? 0
    const short = [...missing].filter((id) => weigh(id) <= MAX_TEXT_BYTES)
    if (short.length === 1) return missing
    await inWaves(inBatches(short, { count: OBJECTS_PER_QUERY, weight: BYTES_PER_QUERY, weigh }), async (batch) => {
      const blobs = await queryObjects<{ text?: string | null }>(this.api, batch, '... on Blob { text }')
      for (const [id, { text }] of blobs) {
        const bytes = Buffer.from(text ?? '')
        if (hashObject('sha1', 'blob', bytes) === id && missing.delete(id)) visit(id, bytes)
      }
    })
    return missing
  }

  private readEach(ids: Iterable<Oid>, visit: Visit): Promise<void> {
    return inWaves(ids, async (id) => visit(id, await this.readOne(id)))
  }

  private async readOne(id: Oid): Promise<Buffer> {
    if ((this.sizes.get(id) ?? 0) <= MAX_READABLE_BYTES) {
      const { content } = await this.api.call('GET /repos/{owner}/{repo}/git/blobs/{file_sha}', { file_sha: id })
      const bytes = Buffer.from(content, 'base64')
      if (hashObject('sha1', 'blob', bytes) === id) return bytes
    }
    throw new Refusal(`GitHub's API does not give the whole of blob ${id}.`, 'Run `splitbot split` in a clone.')
  }
}

/** A few at a time, so that a failure stops the rest and a scan holds little. */
async function inWaves<T>(items: Iterable<T>, work: (item: T) => Promise<void>): Promise<void> {
  for (const wave of inBatches(items, { count: 4 })) await Promise.all(wave.map(work))
}
