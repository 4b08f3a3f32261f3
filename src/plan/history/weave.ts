import { findHunks } from '../../git/line-diff.js'
import { splitLines } from '../../git/lines.js'
import type { Entry, FileMode } from '../../git/objects.js'
import type { ObjectStore } from '../../git/store.js'
import { encodeText } from '../../git/text.js'
import { isDocument, isTestFile } from '../changes/file-kinds.js'
import { languageOf } from '../../languages/index.js'
import type { ReplayedFile, Version } from './replay.js'

/** The `from` of a line that the base has, and the `until` of one that stays. */
export const BASE = -1
export const NEVER = Infinity

/** Starts a file's heading: a made-up first line with its mode, and its id if it is not text. No text has this. */
const HEADING = '\ud800'

export interface Line {
  file: Weave
  text: string
  /** The indexes of the commits that add and remove it. Where they are equal, no state has it. */
  from: number
  until: number
  /** It is the branch's own work, and not code of the base that was moved or altered. */
  isNew: boolean
}

export interface Hunk {
  file: Weave
  removed: Line[]
  added: Line[]
  /** The lines that stand before and after it. */
  neighbours: Line[]
  /** Lines that earlier commits removed from between the neighbours. */
  gone: Line[]
  /** The earliest commit in which it could have been made: the last that wrote what it changes. */
  floor: number
}

export const isHeading = ({ text }: Pick<Line, 'text'>): boolean => text.startsWith(HEADING)
export const isIn = ({ from, until }: Line, commit: number): boolean => from <= commit && commit < until
export const latest = (commits: readonly number[]): number => commits.reduce((a, b) => Math.max(a, b), BASE)

export function roleOf(path: string): 'code' | 'test' | 'prose' {
  return isTestFile(path) || languageOf(path)?.isTest(path) ? 'test' : isDocument(path) ? 'prose' : 'code'
}

function textsOf({ entry, text }: Version): string[] {
  if (!entry) return []
  return text === undefined ? [`${HEADING}${entry.mode} ${entry.id}`] : [HEADING + entry.mode, ...splitLines(text)]
}

/**
 * Every line that a file ever has, in order. Any version is a filter of them, and moving a hunk to another commit only
 * relabels its lines:
 *
 *     from  until
 *     BASE  NEVER   function total(items) {
 *     BASE  0         return sum(items)
 *     0     2         return sum(items) + tax(item)     folding commit 2 into 0 makes this "0 0",
 *     2     NEVER     return sum(items) + tax(items)    and this "0 NEVER"
 */
export class Weave {
  readonly path: string
  readonly role: ReturnType<typeof roleOf> | 'generated'
  readonly start: Entry | undefined
  readonly gapWriters: ReplayedFile['gapWriters']
  lines: Line[]

  constructor({ path, isGenerated, start, gapWriters }: ReplayedFile) {
    this.gapWriters = gapWriters
    this.path = path
    this.role = isGenerated ? 'generated' : roleOf(path)
    this.start = start.entry
    this.lines = textsOf(start).map((text) => ({ file: this, text, from: BASE, until: NEVER, isNew: false }))
  }

  /** Weaves in the version that the next commit gives. */
  add(commit: number, version: Version): Hunk[] {
    const [old, texts] = [this.lines, textsOf(version)]
    const places = old.flatMap(({ until }, at) => (until === NEVER ? at : []))
    const present = old.filter(({ until }) => until === NEVER)
    const stretches: Line[][] = []
    let copied = 0
    const hunks = diff(present, texts).map(({ start, end, newStart, newEnd }): Hunk => {
      const removed = present.slice(start, end)
      const added = texts
        .slice(newStart, newEnd)
        .map((text) => ({ file: this, text, from: commit, until: NEVER, isNew: true }))
      const neighbours = [present[start - 1], present[end]].filter((line) => line !== undefined)
      const goneBetween = (first: number, last: number): Line[] =>
        old.slice(first, last).filter(({ from, until }) => from < until && until !== NEVER)
      const [first, last] = [(places[start - 1] ?? -1) + 1, places[end] ?? old.length]
      const gone = goneBetween(first, last)
      const at = removed.length ? (places[end - 1] ?? 0) + 1 : last
      // A heading, or a last line with no line end, cannot change places with what went from beside it.
      const isAtEdge = start === 0 || end === present.length
      const crossed = removed.length && !isAtEdge ? goneBetween(places[start] ?? 0, at) : gone
      const floor = latest([
        ...(removed.length ? removed : neighbours).map(({ from }) => from),
        ...crossed.map(({ until }) => until),
      ])
      stretches.push(old.slice(copied, at), added)
      copied = at
      for (const line of removed) line.until = commit
      return { file: this, removed, added, neighbours, gone, floor }
    })
    this.lines = [...stretches, old.slice(copied)].flat()
    return hunks
  }

  /** The file once a commit has been made. */
  entryAfter(commit: number, store: ObjectStore): Entry | undefined {
    const [heading, ...texts] = this.lines.filter((line) => isIn(line, commit)).map(({ text }) => text)
    if (heading === undefined) return undefined
    const [mode, id] = heading.slice(1).split(' ') as [FileMode, string?]
    return { mode, id: id ?? store.addBlob(encodeText(texts.join(''))) }
  }
}

/** The headings are compared apart, as a diff need not pair equal lines. */
function diff(present: readonly Line[], texts: readonly string[]): ReturnType<typeof findHunks> {
  const old = present.map(({ text }) => text)
  if (old[0] !== texts[0]) return [{ start: 0, end: old.length, newStart: 0, newEnd: texts.length }]
  return findHunks(old.slice(1), texts.slice(1)).map(({ start, end, newStart, newEnd }) => ({
    start: start + 1,
    end: end + 1,
    newStart: newStart + 1,
    newEnd: newEnd + 1,
  }))
}

/** Makes a hunk of the latest commit part of an earlier one, which must be no earlier than its floor. */
export function foldHunk({ removed, added, gone }: Hunk, commit: number): void {
  for (const line of removed) line.until = commit
  for (const line of added) line.from = commit
  // Lines that a revert puts back never went.
  const undone = gone.filter(({ until }) => until === commit)
  if (undone.length !== added.length || undone.some(({ text }, at) => text !== added[at]?.text)) return
  for (const line of undone) line.until = NEVER
  for (const line of added) line.until = commit
}
