import { findHunks } from '../../git/line-diff.js'
import { splitTrailers } from '../branches/footers.js'
import { digestOf } from '../names.js'

// People edit a part's description anywhere: they add a note, or tick a box in the template. To tell their lines from
// the bot's, the description ends in a hidden comment with a short digest of each line that the bot wrote. That is the
// ancestor of a three-way merge, and since it is written with the text, no crash can part the two.

const FINGERPRINTS = /^<!-- splitbot:lines ([A-Za-z\d+/]*) -->$/m
const FINGERPRINT_LENGTH = 4
/** This much of a description's start is the same whatever the plan says of its part. */
const STABLE_START = 12

/** `own` is the bot's share of the description. Trailers count only at the very end, so they stay there. */
export function withFingerprints(description: string, own: string): string {
  const [text, trailers] = splitTrailers(description)
  const fingerprints = `<!-- splitbot:lines ${linesOfText(own).map(fingerprint).join('')} -->`
  return [text, fingerprints, trailers.join('\n')].join('\n\n').trimEnd()
}

/**
 * The present description, with the bot's share changed to `wanted`. Missing where that share is up to date.
 * `lastDigest` is of the bot's last text, for a description that has no fingerprints.
 */
export function updatedDescription(present: string, lastDigest: string, wanted: string): string | undefined {
  const text = present.replaceAll('\r\n', '\n')
  const found = FINGERPRINTS.exec(text)
  if (!found && lastDigest === digestOf(wanted)) return undefined
  const lines = linesOfText(found ? text.replace(`\n\n${found[0]}`, '').replace(found[0], '') : text)
  const next = linesOfText(wanted)
  const last =
    found?.[1]?.match(new RegExp(`.{${FINGERPRINT_LENGTH}}`, 'g')) ?? ownLines(lines, lastDigest, next).map(fingerprint)
  return last.join() === next.map(fingerprint).join() ? undefined : merge(last, lines, next).join('\n').trim()
}

/** The run of lines that has the digest; if a person has edited that, the lines that the bot would write anyway. */
function ownLines(lines: readonly string[], digest: string, next: readonly string[]): string[] {
  const start = Math.max(
    0,
    lines.findIndex((line) => line.startsWith(next[0]?.slice(0, STABLE_START) ?? '')),
  )
  for (let end = lines.length; end > start; end--) {
    if (digestOf(lines.slice(start, end).join('\n')) === digest) return lines.slice(start, end)
  }
  const wanted = new Set(next)
  return lines.filter((line) => wanted.has(line))
}

/** Keeps what either side added, the person's first, and leaves out what either side removed. */
function merge(last: readonly string[], present: readonly string[], next: readonly string[]): string[] {
  const added = new Map<number, string[]>()
  const removed = new Set<number>()
  for (const side of [present, next]) {
    for (const { start, end, newStart, newEnd } of findHunks(last, side.map(fingerprint))) {
      const [earlier, lines] = [added.get(start) ?? [], side.slice(newStart, newEnd)]
      added.set(start, earlier.join('\n') === lines.join('\n') ? lines : [...earlier, ...lines])
      for (let index = start; index < end; index++) removed.add(index)
    }
  }
  const texts = new Map(next.map((line) => [fingerprint(line), line]))
  const merged = last.flatMap((line, index) => [
    ...(added.get(index) ?? []),
    ...(removed.has(index) ? [] : [texts.get(line) ?? '']),
  ])
  return [...merged, ...(added.get(last.length) ?? [])]
}

function linesOfText(text: string): string[] {
  return text.trim().split('\n')
}

function fingerprint(line: string): string {
  return Buffer.from(digestOf(line), 'hex').toString('base64').slice(0, FINGERPRINT_LENGTH)
}
