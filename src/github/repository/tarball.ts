import { pipeline } from 'node:stream/promises'
import { createGunzip } from 'node:zlib'
import { ByteQueue } from '../../git/byte-queue.js'

const BLOCK = 512
/** A larger file is passed over without being held. */
const MAX_FILE_BYTES = 32 * 1024 * 1024

/**
 * Shows `visit` the content of each regular file in a gzipped tar stream. False if the stream broke off.
 * Only sizes are read from the headers: on 3,400 files, `tar-stream` 3.3 took 14% longer and `tar` 7.5 took 47% longer.
 */
export async function readArchive(
  archive: AsyncIterable<Uint8Array>,
  visit: (bytes: Buffer) => void,
): Promise<boolean> {
  const queue = new ByteQueue()
  let fileSize: number | undefined
  let toSkip = 0

  /** Takes one header, file or gap from the queue, if it has come. */
  function advance(): boolean {
    if (fileSize !== undefined) {
      const bytes = queue.take(fileSize)
      if (!bytes) return false
      fileSize = undefined
      visit(bytes)
    } else if (toSkip > 0) {
      if (queue.length === 0) return false
      toSkip -= queue.take(Math.min(toSkip, queue.length))?.length ?? 0
    } else {
      const header = queue.take(BLOCK)
      if (!header) return false
      const size = parseInt(header.toString('latin1', 124, 136), 8) || 0
      if (header.toString('latin1', 156, 157) === '0' && size <= MAX_FILE_BYTES) fileSize = size
      toSkip = Math.ceil(size / BLOCK) * BLOCK - (fileSize ?? 0)
    }
    return true
  }

  return pipeline(archive, createGunzip({ chunkSize: 256 * 1024 }), async (chunks: AsyncIterable<Buffer>) => {
    for await (const chunk of chunks) {
      queue.push(chunk)
      while (advance());
    }
  }).then(
    () => true,
    () => false,
  )
}
