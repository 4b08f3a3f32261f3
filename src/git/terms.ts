import { encodeText } from './text.js'

/** Up to here, a native search for each term beats one pass with a regular expression. */
const FEW_TERMS = 8
const WINDOW_BYTES = 16 * 1024 * 1024

/** A test for whether some bytes hold any of the terms. */
export function termMatcher(terms: readonly string[]): (bytes: Buffer) => boolean {
  const needles = Array.from(new Set(terms), encodeText)
  if (needles.length <= FEW_TERMS) return (bytes) => needles.some((needle) => bytes.includes(needle))

  // Sorted, so that the engine can share the prefixes of the alternatives.
  const escaped = needles.map((needle) => needle.toString('hex').replace(/../g, '\\x$&')).sort()
  const pattern = new RegExp(escaped.join('|'))
  const overlap = needles.reduce((longest, needle) => Math.max(longest, needle.length), 0)
  return (bytes) => {
    for (let at = 0; at <= bytes.length; at += WINDOW_BYTES) {
      if (pattern.test(bytes.toString('latin1', at, at + WINDOW_BYTES + overlap))) return true
    }
    return false
  }
}
