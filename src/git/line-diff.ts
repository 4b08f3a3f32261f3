import { diffArrays } from 'diff/lib/diff/array.js'

/** Old lines `start` to `end` become new lines `newStart` to `newEnd`; ends are exclusive. */
export interface Hunk {
  start: number
  end: number
  newStart: number
  newEnd: number
}

/** Git's limit on how often a line may occur and still anchor a diff. */
const MAX_OCCURRENCES = 64
const MAX_EDIT_LENGTH = 1000
/** Git's choice of anchors can take quadratic time. After looking at this many lines, central ones are taken instead. */
const MAX_EXACT_WORK = 1_000_000
/** After this many the rest counts as rewritten. That can add a conflict, and never a wrong merge. */
const MAX_WORK = 30_000_000

/** One text: a number for each line, equal where the lines are, and whether the diff changes that line. */
interface Side {
  lines: number[]
  changed: Uint8Array
}

/**
 * The histogram diff that git merges with. Where a text repeats itself, which lines a diff picks decides what a merge
 * gives, so another algorithm would not do.
 */
export function findHunks(before: readonly string[], after: readonly string[]): Hunk[] {
  const numbers = new Map<string, number>()
  const sideOf = (lines: readonly string[]): Side => ({
    lines: lines.map((line) => numbers.get(line) ?? numbers.set(line, numbers.size).size - 1),
    changed: new Uint8Array(lines.length),
  })
  const [a, b] = [sideOf(before), sideOf(after)]
  markChanges(a, b)
  slideChanges(a, b)
  slideChanges(b, a)

  const hunks: Hunk[] = []
  for (let start = 0, newStart = 0; start <= before.length;) {
    const [end, newEnd] = [endOfRun(a, start), endOfRun(b, newStart)]
    if (end > start || newEnd > newStart) hunks.push({ start, end, newStart, newEnd })
    start = end + 1
    newStart = newEnd + 1
  }
  return hunks
}

function markChanges(a: Side, b: Side): void {
  const regions: Hunk[] = [{ start: 0, end: a.lines.length, newStart: 0, newEnd: b.lines.length }]
  let work = 0
  for (let region = regions.pop(); region; region = regions.pop()) {
    const { start, end, newStart, newEnd } = region
    work += end - start + newEnd - newStart
    const margin = work > MAX_EXACT_WORK ? (newEnd - newStart) >> 2 : 0
    const search = (skipped: number): Anchor => findAnchor(a.lines, b.lines, region, skipped)
    const anchor = work > MAX_WORK ? undefined : ((margin > 0 ? search(margin) : undefined) ?? search(0))
    if (typeof anchor === 'object') {
      regions.push({ start, end: anchor.start, newStart, newEnd: anchor.newStart })
      regions.push({ start: anchor.end, end, newStart: anchor.newEnd, newEnd })
      continue
    }
    a.changed.fill(1, start, end)
    b.changed.fill(1, newStart, newEnd)
    if (anchor === 'too common') {
      keepShortestDiff(a, b, region)
      work += Math.min(end - start + newEnd - newStart, MAX_EDIT_LENGTH) ** 2
    }
  }
}

type Anchor = Hunk | 'too common' | undefined

/** The longest common run of lines among those with the rarest line, not looking in the margins of the new text. */
function findAnchor(a: number[], b: number[], region: Hunk, margin: number): Anchor {
  const places = new Map<number | undefined, number[]>()
  for (let at = region.start; at < region.end; at++) {
    const known = places.get(a[at])
    if (known) known.push(at)
    else places.set(a[at], [at])
  }
  let best: Hunk | undefined
  let bestRarity = MAX_OCCURRENCES + 1
  let anyCommon = false
  for (let at = region.newStart + margin, next = at + 1; at < region.newEnd - margin; at = next++) {
    const candidates = places.get(b[at])
    anyCommon ||= candidates !== undefined
    if (!candidates || candidates.length > bestRarity) continue
    let covered = 0
    for (const place of candidates) {
      if (place < covered) continue
      const run = { start: place, end: place + 1, newStart: at, newEnd: at + 1 }
      while (run.start > region.start && run.newStart > region.newStart && a[run.start - 1] === b[run.newStart - 1]) {
        run.start--
        run.newStart--
      }
      while (run.end < region.end && run.newEnd < region.newEnd && a[run.end] === b[run.newEnd]) {
        run.end++
        run.newEnd++
      }
      let rarity = candidates.length
      for (let line = run.start; line < run.end && rarity > 1; line++) {
        rarity = Math.min(rarity, places.get(a[line])?.length ?? rarity)
      }
      if (rarity < bestRarity || run.end - run.start > (best ? best.end - best.start : 1)) {
        best = run
        bestRarity = rarity
      }
      covered = run.end
      next = Math.max(next, run.newEnd)
    }
  }
  return anyCommon && bestRarity > MAX_OCCURRENCES ? 'too common' : best
}

function keepShortestDiff(a: Side, b: Side, { start, end, newStart, newEnd }: Hunk): void {
  const options = { maxEditLength: MAX_EDIT_LENGTH }
  const changes = diffArrays(a.lines.slice(start, end), b.lines.slice(newStart, newEnd), options) ?? []
  for (const { added, removed, count } of changes) {
    if (!added && !removed) {
      a.changed.fill(0, start, start + count)
      b.changed.fill(0, newStart, newStart + count)
    }
    if (!added) start += count
    if (!removed) newStart += count
  }
}

/** Moves each run of changed lines as far down as it can go, or to the last place where it faces the other's run. */
function slideChanges(side: Side, other: Side): void {
  const { lines, changed } = side
  // The run, and where the run that faces it starts. Either may be empty.
  let [start, end, facing] = [0, 0, 0]
  const slideUp = (): boolean => {
    if (start === 0 || lines[start - 1] !== lines[end - 1]) return false
    changed[--start] = 1
    changed[--end] = 0
    start = startOfRun(side, start)
    facing = startOfRun(other, facing - 1)
    return true
  }
  const slideDown = (): boolean => {
    if (end === lines.length || lines[start] !== lines[end]) return false
    changed[start++] = 0
    changed[end] = 1
    end = endOfRun(side, end)
    facing = endOfRun(other, facing) + 1
    return true
  }

  for (; start <= lines.length; start = end + 1, facing = endOfRun(other, facing) + 1) {
    end = endOfRun(side, start)
    let canFace = false
    // Sliding can join two runs, and the joined run may slide further.
    for (let size = 0; size !== end - start;) {
      size = end - start
      while (slideUp());
      canFace = other.changed[facing] === 1
      while (slideDown()) canFace ||= other.changed[facing] === 1
    }
    if (canFace) while (!other.changed[facing] && slideUp());
  }
}

function startOfRun({ changed }: Side, at: number): number {
  while (changed[at - 1]) at--
  return at
}

function endOfRun({ changed }: Side, at: number): number {
  while (changed[at]) at++
  return at
}
