import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js'

/** The fences of a block that was copied whole from a comment. */
const PASTED_FENCE = /^```\w*(\n.*\n)```\s*$/s

/**
 * A file to composed text with plain line ends. Bytes are UTF-8, unless a byte-order mark says UTF-16; any that do not
 * fit become U+FFFD.
 */
export function decodeConfig(source: Buffer | string): string {
  return (typeof source === 'string' ? source : legacyHookDecode(source))
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
    .replace(/^\ufeff+/gm, '')
    .replace(/^[ \u00a0]+|(?<=[:,-])\u00a0/gm, (spaces) => ' '.repeat(spaces.length))
    .replace(PASTED_FENCE, '$1')
    .normalize('NFC')
}
