import { perObject } from '../../caches.js'
import { indexBy, reach } from '../../collections.js'
import { BASE, type Hunk, isHeading, isIn, latest, type Line } from './weave.js'
import { type Concordance, isComment, isCompound, wordsOf } from './words.js'

/** Hunks of one commit that can only move to another commit together. */
export interface Patch {
  hunks: Hunk[]
  /** The earliest commit that can take them. `BASE` where they need nothing of the branch. */
  floor: number
}

/** A shorter line, such as a closing brace, is the same as another by chance. */
const SHORTEST_MOVED_LINE = 8
/** A commit with more hunks is one patch, as placing each would take too long. */
const MOST_HUNKS = 1000

const linesOfHunk = ({ removed, added }: Hunk): Line[] => [...removed, ...added]
const wordsOn = (lines: readonly Line[]): Set<string> => new Set(lines.flatMap(wordsOf))

export const countOf = (hunks: readonly Hunk[], side: 'added' | 'removed'): number =>
  hunks.reduce((sum, hunk) => sum + hunk[side].length, 0)
export const sizeOfHunks = (hunks: readonly Hunk[]): number => countOf(hunks, 'added') + countOf(hunks, 'removed')

/** What a line is known by when it moves. */
export function gistOf(line: Line): string | undefined {
  const gist = line.text.trim()
  return gist.length < SHORTEST_MOVED_LINE || isHeading(line) ? undefined : gist
}

/** Whether a hunk changes only white space, quotes, commas and semicolons. */
export function onlyReformats({ removed, added }: Hunk): boolean {
  const [old, next] = [removed, added].map((lines) => lines.map(({ text }) => text.replace(/[\s'",;]/g, '')).join(''))
  return old === next
}

/** Whether a hunk changes what the product does, as tests, prose, comments and formatting do not. */
export const changesCode = perObject(
  (hunk: Hunk): boolean =>
    hunk.file.role === 'code' &&
    !onlyReformats(hunk) &&
    !linesOfHunk(hunk).every((line) => isComment(line) || !line.text.trim()),
)

/** The lines that could define a word for a file: its own, or else those of the other files' code. */
function holders(words: Concordance, word: string, { file }: Hunk, wanted: (line: Line) => boolean): Line[] {
  const all = words.linesWith(word).filter(wanted)
  const own = all.filter((line) => line.file === file)
  return own.length
    ? own
    : all.filter((line) => line.file.role === 'code' || (isCompound(word) && line.file.role === 'test'))
}

/** The earliest commit at which a hunk finds the words that it uses, and leaves none wanting or unused. */
function floorByWords(hunk: Hunk, commit: number, words: Concordance): number {
  const [old, next] = [wordsOn(hunk.removed), wordsOn(hunk.added)]
  const floors: number[] = []
  for (const word of [...next].filter((used) => !old.has(used))) {
    const froms = holders(words, word, hunk, (line) => isIn(line, commit - 1)).map(({ from }) => from)
    if (froms.length) floors.push(froms.reduce((a, b) => Math.min(a, b)))
  }
  for (const word of [...old].filter((dropped) => !next.has(dropped))) {
    const all = words.linesWith(word)
    const own = all.filter(({ file }) => file === hunk.file)
    const [first, second] = own.filter((line) => isIn(line, commit)).sort((a, b) => a.from - b.from)
    // An import or helper must stay for as long as lines use it that a commit in between has removed.
    const users = first ? [] : all.some((line) => isIn(line, commit)) ? own : all
    floors.push(latest(users.filter(({ until }) => until < commit).map(({ until }) => until)))
    // An import that came for this line would be unused until its next user comes.
    if (
      first &&
      second &&
      first.from > BASE &&
      second.from < commit &&
      hunk.removed.some(({ from }) => from === first.from)
    ) {
      floors.push(second.from)
    }
  }
  return latest(floors)
}

/** What ties a hunk to others: the rare words on its lines, those that come to or leave its file, and lines that move. */
function tiesOf(hunk: Hunk, commit: number, words: Concordance): string[] {
  const block = reshapesBlock(hunk) ? [`${hunk.file.path}\0`] : []
  if (onlyReformats(hunk)) return block
  const lines = linesOfHunk(hunk)
  const comesOrGoes = (word: string): boolean => {
    const own = words.linesWith(word).filter(({ file }) => file === hunk.file)
    return [commit - 1, commit].some((state) => !own.some((line) => isIn(line, state)))
  }
  return [
    ...[...wordsOn(lines)].flatMap((word) =>
      words.isRare(word, commit) || isCompound(word) ? word : comesOrGoes(word) ? `${hunk.file.path}\0${word}` : [],
    ),
    ...lines.flatMap((line) => gistOf(line) ?? []),
    ...block,
  ]
}

/** The hunks that open a block, indent it and close it share no word, so all such hunks of a file stay together. */
function reshapesBlock({ removed, added }: Hunk): boolean {
  const depthOf = (lines: readonly Line[]): number =>
    lines.reduce((sum, { text }) => sum + text.split(/[{([]/).length - text.split(/[})\]]/).length, 0)
  const old = new Map(removed.map(({ text }) => [text.trimStart(), text]))
  const isIndented = ({ text }: Line): boolean => text.trim() !== '' && (old.get(text.trimStart()) ?? text) !== text
  return depthOf(removed) !== depthOf(added) || added.some(isIndented)
}

/** Divides the hunks of the latest commit into patches. */
export function patchesOf(hunks: readonly Hunk[], commit: number, words: Concordance): Patch[] {
  if (hunks.length > MOST_HUNKS) return [{ hunks: [...hunks], floor: commit - 1 }]
  const ties = new Map(hunks.map((hunk) => [hunk, tiesOf(hunk, commit, words)]))
  const tied = indexBy(hunks, (hunk) => ties.get(hunk) ?? [])
  const take = (tie: string): Hunk[] => tied.get(tie)?.splice(0) ?? []
  const placed = new Set<Hunk>()
  const patches: Patch[] = []
  for (const first of hunks) {
    if (placed.has(first)) continue
    const own = [...reach([first], (hunk) => ties.get(hunk)?.flatMap(take) ?? [])]
    for (const hunk of own) placed.add(hunk)
    patches.push({ hunks: own, floor: latest(own.flatMap((hunk) => [hunk.floor, floorByWords(hunk, commit, words)])) })
  }
  return patches
}
