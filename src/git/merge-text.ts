import { findHunks, type Hunk } from './line-diff.js'
import { splitLines } from './lines.js'

/** A three-way merge by lines. Missing where the two sides changed the same or adjacent lines differently. */
export function mergeText(ancestor: string, ours: string, theirs: string): string | undefined {
  if (ours === theirs || ancestor === theirs) return ours
  if (ancestor === ours) return theirs

  const original = splitLines(ancestor)
  const hunks = [ours, theirs]
    .map(splitLines)
    .flatMap((lines) => findHunks(original, lines).map((hunk) => ({ ...hunk, lines })))
    .sort((a, b) => a.start - b.start)

  let merged = ''
  let copied = 0
  for (const { start, end, sides } of overlaps(hunks)) {
    const versions = new Set<string>()
    for (const [lines, { first, last }] of sides) {
      versions.add(lines.slice(first.newStart - (first.start - start), last.newEnd + (end - last.end)).join(''))
    }
    if (versions.size > 1) return undefined
    merged += original.slice(copied, start).join('') + [...versions].join('')
    copied = end
  }
  return merged + original.slice(copied).join('')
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
