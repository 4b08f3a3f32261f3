import { findHunks, type Hunk } from './line-diff.js'
import { splitLines } from './lines.js'

/** Lines that the two sides agree on, that only one of them has changed, or that both have changed differently. */
type Stretch = { kind: 'shared' | 'changed'; lines: string[] } | Conflict

interface Conflict {
  kind: 'conflict'
  ours: string[]
  theirs: string[]
}

/** Git makes one conflict of two that have no more than this many lines between them. */
const MAX_BRIDGED_LINES = 3

/** A three-way merge by lines. Missing where the two sides changed the same or adjacent lines differently. */
export function mergeText(ancestor: string, ours: string, theirs: string): string | undefined {
  if (ours === theirs || ancestor === theirs) return ours
  if (ancestor === ours) return theirs
  let merged = ''
  for (const stretch of stretchesOf(ancestor, ours, theirs)) {
    if (stretch.kind === 'conflict') return undefined
    merged += stretch.lines.join('')
  }
  return merged
}

/** Git's `union` driver: where the sides conflict, our lines and then theirs. */
export function mergeByUnion(ancestor: string, ours: string, theirs: string): string {
  const stretches: Stretch[] = []
  for (const stretch of stretchesOf(ancestor, ours, theirs).flatMap(narrowed)) {
    const [earlier, last] = [stretches.at(-2), stretches.at(-1)]
    if (stretch.kind === 'shared' && last?.kind === 'shared') last.lines = last.lines.concat(stretch.lines)
    else if (
      stretch.kind === 'conflict' &&
      earlier?.kind === 'conflict' &&
      last?.kind === 'shared' &&
      last.lines.length <= MAX_BRIDGED_LINES
    ) {
      stretches.pop()
      earlier.ours = earlier.ours.concat(last.lines, stretch.ours)
      earlier.theirs = earlier.theirs.concat(last.lines, stretch.theirs)
    } else stretches.push(stretch)
  }
  const lineEnd = /^.*\r\n/.test(ancestor) ? '\r\n' : '\n'
  const ended = (text: string): string => (text === '' || text.endsWith('\n') ? text : text + lineEnd)
  return stretches
    .map((one) => (one.kind === 'conflict' ? ended(one.ours.join('')) + one.theirs.join('') : one.lines.join('')))
    .join('')
}

/** A conflict without the lines that its two sides have in common. */
function narrowed(stretch: Stretch): Stretch[] {
  if (stretch.kind !== 'conflict') return [stretch]
  const { ours, theirs } = stretch
  const stretches: Stretch[] = []
  let copied = 0
  for (const { start, end, newStart, newEnd } of findHunks(ours, theirs)) {
    stretches.push(
      { kind: 'shared', lines: ours.slice(copied, start) },
      { kind: 'conflict', ours: ours.slice(start, end), theirs: theirs.slice(newStart, newEnd) },
    )
    copied = end
  }
  return [...stretches, { kind: 'shared', lines: ours.slice(copied) }]
}

function stretchesOf(ancestor: string, ourText: string, theirText: string): Stretch[] {
  const original = splitLines(ancestor)
  const versions = [ourText, theirText].map(splitLines)
  const hunks = versions
    .flatMap((lines) => findHunks(original, lines).map((hunk) => ({ ...hunk, lines })))
    .sort((a, b) => a.start - b.start)

  const stretches: Stretch[] = []
  let copied = 0
  for (const { start, end, sides } of overlaps(hunks)) {
    const [ours, theirs] = versions.map((lines) => {
      const { first, last } = sides.get(lines) ?? {}
      return first && last && lines.slice(first.newStart - (first.start - start), last.newEnd + (end - last.end))
    })
    stretches.push({ kind: 'shared', lines: original.slice(copied, start) })
    if (!ours || !theirs) stretches.push({ kind: 'changed', lines: ours ?? theirs ?? [] })
    else if (ours.join('') === theirs.join('')) stretches.push({ kind: 'shared', lines: ours })
    else stretches.push({ kind: 'conflict', ours, theirs })
    copied = end
  }
  return [...stretches, { kind: 'shared', lines: original.slice(copied) }]
}

/** A stretch of the ancestor, and the hunks by which each side that changed it did so. */
interface Overlap {
  start: number
  end: number
  sides: Map<string[], { first: Hunk; last: Hunk }>
}

function overlaps(hunks: (Hunk & { lines: string[] })[]): Overlap[] {
  const found: Overlap[] = []
  for (const hunk of hunks) {
    let overlap = found.at(-1)
    if (!overlap || hunk.start > overlap.end) found.push((overlap = { start: hunk.start, end: 0, sides: new Map() }))
    overlap.end = Math.max(overlap.end, hunk.end)
    overlap.sides.set(hunk.lines, { first: overlap.sides.get(hunk.lines)?.first ?? hunk, last: hunk })
  }
  return found
}
