/** Collects the chunks of a stream and hands them out in pieces of any length, copying each byte at most once. */
export class ByteQueue {
  length = 0
  private chunks: Buffer[] = []

  push(chunk: Buffer): void {
    this.chunks.push(chunk)
    this.length += chunk.length
  }

  /** Missing until that many bytes have come. */
  take(count: number): Buffer | undefined {
    if (count > this.length) return undefined
    const taken: Buffer[] = []
    let used = 0
    for (let wanted = count; wanted > 0;) {
      const chunk = this.chunks[used] ?? Buffer.alloc(0)
      taken.push(chunk.subarray(0, wanted))
      if (chunk.length > wanted) this.chunks[used] = chunk.subarray(wanted)
      else used++
      wanted -= chunk.length
    }
    this.chunks.splice(0, used)
    this.length -= count
    return taken.length === 1 ? taken[0] : Buffer.concat(taken)
  }

  /** Up to and including the next line feed. */
  takeLine(): Buffer | undefined {
    let before = 0
    for (const chunk of this.chunks) {
      const at = chunk.indexOf(0x0a)
      if (at >= 0) return this.take(before + at + 1)
      before += chunk.length
    }
    return undefined
  }
}
