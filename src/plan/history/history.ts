import { perObject, remembered } from '../../caches.js'
import { bisect, groupBy, indexBy } from '../../collections.js'
import type { Commit, Entry } from '../../git/objects.js'
import type { CommitsOf } from '../affinity/topics.js'
import { type Change, type Side, SIDES } from '../changes/change.js'
import { changedLines } from '../changes/words.js'
import { type Piece, sourceOf } from '../pieces/piece.js'
import type { PlanRequest } from '../planner.js'
import { fold, type Folded } from './fold.js'
import { findByKey } from './keys.js'
import { replay } from './replay.js'
import { BASE, isHeading, type Line, NEVER, type Weave } from './weave.js'

/** A file that parts of an earlier split have changed on the base. */
export interface LandedFile {
  entry: Entry | undefined
  /** The commits that those parts followed, where the history still has them. */
  commits: (number | undefined)[]
}

export interface History extends Folded {
  landed: ReadonlyMap<string, LandedFile>
  /** For each commit, the lines that it adds or removes. */
  lines: Line[][]
  /** The commits that change a piece of the whole change, oldest first. */
  commitsOf: (piece: Piece) => number[]
}

const changersOf = ({ from, until }: Line): number[] =>
  from < until ? [from, until].filter((commit) => commit > BASE && commit < NEVER) : []

/** One end of a file, and its changed lines, each at the offset where it stands in that text, or would. */
function placesIn({ lines }: Weave, side: Side): { text: string; changed: { line: Line; offset: number }[] } {
  let text = ''
  const changed = lines.flatMap((line) => {
    const offset = text.length
    const isThere = side === 'before' ? line.from === BASE : line.until === NEVER
    if (isThere && !isHeading(line)) text += line.text
    // A diff may pair a brace with any other. What the other end has, the piece's other spans will find.
    const isOfOtherEnd = !isThere && (line.from === BASE || line.until === NEVER)
    return changersOf(line).length && /\w/.test(line.text) && !isOfOtherEnd
      ? { line, offset: isThere ? text.length - 1 : offset }
      : []
  })
  return { text, changed }
}

function commitFinder(files: readonly Weave[]): History['commitsOf'] {
  const byPath = new Map(files.map((file) => [file.path, file]))
  const places = new Map<string, ReturnType<typeof placesIn>>()
  const linesOf = (piece: Piece, file: Weave): Line[] =>
    SIDES.flatMap((side) => {
      const { text, changed } = remembered(places, side + file.path, () => placesIn(file, side))
      const firstFrom = (offset: number): number => bisect(changed.length, (at) => (changed[at]?.offset ?? 0) >= offset)
      const spans = text === piece.file[side]?.text ? (piece[side]?.spans ?? []) : []
      return spans
        .flatMap(({ start, end }) => changed.slice(firstFrom(start), firstFrom(end + 2)))
        .map(({ line }) => line)
    })
  const found = new WeakMap<Piece, number[]>()
  return (piece) =>
    remembered(found, piece, () => {
      const file = byPath.get(piece.file.path)
      const own = file && piece.name !== undefined ? linesOf(piece, file) : []
      return [...new Set((own.length ? own : (file?.lines ?? [])).flatMap(changersOf))].sort((a, b) => a - b)
    })
}

/** A commit that wrote less than this share of a piece has only touched it up. */
const LEAST_SHARE = 0.15

/**
 * Gives those of some commits that wrote much of a piece, oldest first. It goes by the text of lines, so a piece of any
 * stretch of the history will do.
 */
export function writerFinder({ lines }: History, among: readonly number[]): History['commitsOf'] {
  const keyOf = (path: string, isAdded: boolean, text: string): string => `${path}\0${isAdded}${text.trim()}`
  const writers = new Map<string, number>()
  for (const at of among.toReversed()) {
    for (const { file, from, text } of lines[at] ?? [])
      writers.set(keyOf(file.path, from === at, text), (from === at ? file.gapWriters.get(text.trim()) : at) ?? at)
  }
  const byPath = indexBy(among, (at) => new Set(lines[at]?.map(({ file }) => file.path)))
  return perObject((piece: Piece) => {
    const { path } = piece.file
    const { removed, added } = changedLines(sourceOf(piece, 'before'), sourceOf(piece, 'after'))
    const found = [removed, added].flatMap((text, side) =>
      text.split('\n').flatMap((line) => (/\w/.test(line) ? (writers.get(keyOf(path, side === 1, line)) ?? []) : [])),
    )
    const main = [...groupBy(found, (at) => at)].filter(([, own]) => own.length >= found.length * LEAST_SHARE)
    return main.length ? main.map(([at]) => at).sort((a, b) => a - b) : (byPath.get(path) ?? [])
  })
}

/** The same for inference. New code is the work of the commit that began it, whichever have reworked it since. */
export function authorFinder(history: History, among: readonly number[]): CommitsOf {
  const writersOf = writerFinder(history, among)
  return (piece) =>
    writersOf(piece)
      .slice(0, piece.action === 'adds' ? 1 : undefined)
      .flatMap((at) => history.commits[at] ?? [])
}

async function readLandedFiles(
  { store, landed, earlier = [] }: PlanRequest,
  change: Change,
  commits: readonly Commit[],
): Promise<Map<string, LandedFile>> {
  const edits = landed === undefined ? [] : await store.diff(change.baseTree, landed)
  const entries = new Map(edits.map(({ path, after }) => [path, after]))
  const writes = earlier.flatMap(({ landedFiles = [], step }) =>
    landedFiles.map((path) => ({ path, commit: findByKey(commits, step) })),
  )
  const writers = groupBy(writes, ({ path }) => path)
  const paths = [...new Set([...entries.keys(), ...writers.keys()])].filter((path) => !change.files.get(path)?.conflict)
  return new Map(
    paths.map((path) => {
      const entry = entries.has(path) ? entries.get(path) : change.before.entry(path)
      return [path, { entry, commits: writers.get(path)?.map(({ commit }) => commit) ?? [] }]
    }),
  )
}

/** Missing where the commits are too large to read, or do not explain the change. */
export async function readHistory(
  request: PlanRequest,
  change: Change,
  commits: Commit[],
): Promise<History | undefined> {
  const landed = await readLandedFiles(request, change, commits)
  const replayed = await replay(change, commits, new Map([...landed].map(([path, file]) => [path, file.commits[0]])))
  if (!replayed) return undefined
  const folded = fold(replayed, request.config)
  const lines = commits.map((): Line[] => [])
  for (const file of folded.files)
    for (const line of file.lines) for (const commit of changersOf(line)) lines[commit]?.push(line)
  return { ...folded, landed, lines, commitsOf: commitFinder(folded.files) }
}
