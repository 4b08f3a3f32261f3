import { decodeText } from '../git/text.js'

/** Windows-1252 from 0x80 to 0x9f. It is Latin-1 elsewhere, and some Node releases decode all of it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/** The fences of a block that was copied whole from a comment. */
const PASTED_FENCE = /^```\w*(\n.*\n)```\s*$/s

/** A file as any editor saves it, to composed text with plain line ends. */
export function decodeConfig(source: Buffer | string): string {
  return (typeof source === 'string' ? source : decodeBytes(source))
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
    .replace(/^\ufeff+/gm, '')
    .replace(/^[ \u00a0]+|(?<=[:,-])\u00a0/gm, (spaces) => ' '.repeat(spaces.length))
    .replace(PASTED_FENCE, '$1')
    .normalize('NFC')
}

/** The first line with a byte that is taken for Windows-1252, as it is then read. */
export function firstGuessedLine(bytes: Buffer): { number: number; text: string } | undefined {
  if (utf16Of(bytes)) return undefined
  const lines = decodeText(bytes).split(/\r*\n|\r/)
  const index = lines.findIndex((line) => !line.isWellFormed())
  return index < 0 ? undefined : { number: index + 1, text: asWindows1252(lines[index] ?? '') }
}

function decodeBytes(bytes: Buffer): string {
  const utf16 = utf16Of(bytes)
  return utf16 ? new TextDecoder(utf16).decode(bytes) : asWindows1252(decodeText(bytes))
}

/** Without a byte-order mark, UTF-16 shows in the zero half of its first character. */
function utf16Of(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return 'utf-16le'
  return (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0 ? 'utf-16be' : undefined
}

function asWindows1252(text: string): string {
  return text.replace(/[\udc80-\udcff]/gu, (escaped) => {
    const byte = escaped.charCodeAt(0) & 0xff
    return WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte)
  })
}
