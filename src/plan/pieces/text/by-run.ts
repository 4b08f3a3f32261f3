import { indexBy } from '../../../collections.js'
import { splitLines } from '../../../git/lines.js'
import { textOf } from '../../../languages/spans.js'
import { findRuns } from '../../../languages/text/runs.js'
import { definedWords, headedFunctions } from '../../../languages/unanalysed.js'
import { isDocument } from '../../changes/file-kinds.js'
import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { compoundsIn, wordsIn } from '../../changes/words.js'
import type { Pair, Texts } from '../alignment.js'
import type { AlignedFile } from '../render.js'
import type { Section } from '../sections.js'
import { joinPairs } from './joining.js'

const LONGEST_NAME = 40

function offsetsOf(lines: readonly string[]): number[] {
  const offsets = [0]
  for (const line of lines) offsets.push((offsets.at(-1) ?? 0) + line.length)
  return offsets
}

/** A last line that has no end is the same as one that has. */
const evenlyEnded = (lines: readonly string[]): string[] => lines.map((line) => line.replace(/\r?\n$|$/, '\n'))

function sectionAt(offsets: readonly number[], from: number, to: number, name: string): Section | undefined {
  const [start = 0, end = 0] = [offsets[from], offsets[to]]
  return start < end ? { start, end, kind: 'definition', name, blocks: [], gap: '' } : undefined
}

/** Runs are one piece if a line moves between them, or if they share a word that one may define for the other. */
function joinRelated(path: string, texts: Texts, pairs: readonly Pair[]): void {
  const runs = pairs.filter(({ piece }) => piece !== undefined)
  const namesIn = (text: string): Set<string> => new Set([...compoundsIn(text), ...wordsIn(text)])
  const known = { before: namesIn(texts.before), after: namesIn(texts.after) }
  const sourceOf = (run: Pair, side: Side): string => textOf(texts[side], run[side])
  const sources = runs.flatMap((run) => SIDES.map((side) => sourceOf(run, side)))
  const defined = new Set(
    sources.flatMap((source) => [...definedWords(path, source), ...headedFunctions(source).keys()]),
  )
  const isTelling = (word: string, side: Side): boolean =>
    !isDocument(path) && !/^\d/.test(word) && (defined.has(word) || !known[OTHER_SIDE[side]].has(word))
  const linesOf = (run: Pair, side: Side): string[] => sourceOf(run, side).match(/\w.*\w/g) ?? []
  const [removed, added] = SIDES.map((side) => new Set(runs.flatMap((run) => linesOf(run, side))))
  const keysOf = (run: Pair): string[] =>
    SIDES.flatMap((side) => [
      ...[...namesIn(sourceOf(run, side))].filter((word) => isTelling(word, side)),
      ...linesOf(run, side).filter((line) => removed?.has(line) && added?.has(line)),
    ])
  const sharing = [...indexBy(runs, keysOf).values()]
  joinPairs(
    pairs,
    sharing.flatMap((all) => all.map((run) => [all[0] as Pair, run] as const)),
  )
}

/** Cuts a file that has no known format into runs of changed lines, each named after its first words. */
export function alignRuns(path: string, texts: Texts): AlignedFile {
  const [old, next] = [splitLines(texts.before), splitLines(texts.after)]
  const offsets = { before: offsetsOf(old), after: offsetsOf(next) }
  const children: Pair[] = []
  const taken = new Set<string>()
  let [from, to] = [0, 0]
  const advance = (end: number, newEnd: number, piece?: string): void => {
    const before = sectionAt(offsets.before, from, end, piece ?? '')
    const after = sectionAt(offsets.after, to, newEnd, piece ?? '')
    if (before ?? after) children.push({ before, after, piece, within: [], children: undefined })
    ;[from, to] = [end, newEnd]
  }
  for (const { start, end, newStart, newEnd } of findRuns(evenlyEnded(old), evenlyEnded(next))) {
    const line = [...next.slice(newStart, newEnd), ...old.slice(start, end)].find((found) => /\w/.test(found))
    const words = (line?.match(/[\w./-]+/g) ?? ['lines']).join(' ').slice(0, LONGEST_NAME).trim()
    let name = words
    for (let count = 2; taken.has(name); count++) name = `${words} (${count})`
    taken.add(name)
    advance(start, newStart)
    advance(end, newEnd, name)
  }
  advance(old.length, next.length)
  joinRelated(path, texts, children)

  const [before, after] = SIDES.map((side): Section => {
    const end = texts[side].length
    const sections = children.flatMap((pair) => pair[side] ?? [])
    const body = { head: { start: 0, end: 0 }, sections, tail: { start: end, end } }
    return { start: 0, end, kind: 'preamble', name: '', blocks: [], gap: undefined, body }
  })
  const root = { before, after, piece: undefined, within: [], children }
  return { texts, root, imports: [], references: { before: [], after: [] } }
}
