import { isUtf8 } from 'node:buffer'

const ESCAPE_BASE = 0xdc00
const ESCAPED_BYTE = /([\udc80-\udcff])/u

/**
 * Bytes to a string that `encodeText` turns back into the same bytes. A byte that is not UTF-8 becomes a lone
 * surrogate, and a byte-order mark stays. Paths and file contents both travel this way.
 */
export function decodeText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8')
  let text = ''
  let runStart = 0
  for (let at = 0; at < bytes.length;) {
    const lead = bytes.readUInt8(at)
    const length = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4
    if (length === 1 || isUtf8(bytes.subarray(at, at + length))) {
      at += length
    } else {
      text += bytes.toString('utf8', runStart, at) + String.fromCharCode(ESCAPE_BASE + lead)
      runStart = ++at
    }
  }
  return text + bytes.toString('utf8', runStart)
}

export function encodeText(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text)
  const pieces = text.split(ESCAPED_BYTE)
  return Buffer.concat(
    pieces.map((piece, index) => (index % 2 ? Buffer.of(piece.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(piece))),
  )
}

/** Git's own test: a NUL among the first 8,000 bytes. */
export function isBinary(bytes: Buffer): boolean {
  return bytes.subarray(0, 8000).includes(0)
}
