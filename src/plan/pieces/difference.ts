import { bisect } from '../../collections.js'
import { findHunks } from '../../git/line-diff.js'
import { splitLines } from '../../git/lines.js'
import { languageOf } from '../../languages/index.js'
import { isWord } from '../../languages/kit/tokens.js'
import { replaceSpans, type Span, textOf } from '../../languages/spans.js'
import { type Side, SIDES } from '../changes/change.js'
import { startingIn } from '../changes/readings.js'
import { markChanges, touchedWords } from '../changes/marks.js'
import { diffLines, diffTokens, type Hunk, type Lines, type SameWord } from '../changes/token-diff.js'
import { type Excerpt, excerptOf, lineStartsOf, type Passage } from '../changes/tokens.js'
import type { Code, Piece, Swap } from './piece.js'

export type Words = Pick<Code, 'words' | 'changed' | 'quoted' | 'touched' | 'selected' | 'changedLines'>

/** How two passages differ. Without swaps, they do the same. */
export interface Difference extends Record<Side, Words>, Pick<Piece, 'swaps' | 'rewrites'> {}

const RANGE_OF = { before: 'removed', after: 'added' } as const
const HYPHENATED_BEFORE = /(?:[\w$]+-)*$/
const HYPHENATED_AFTER = /^(?:-[\w$]+)*/
const LONGEST_WORD = 80

/** In text, a hyphen joins words, as in `btn-primary`. */
function compoundAt({ text, words, offsets }: Excerpt, at: number): string {
  const [word = '', start = 0] = [words[at], offsets[at]]
  const end = start + word.length
  if (text[start - 1] !== '-' && text[end] !== '-') return word
  const left = HYPHENATED_BEFORE.exec(text.slice(Math.max(0, start - LONGEST_WORD), start))?.[0] ?? ''
  return left + word + (HYPHENATED_AFTER.exec(text.slice(end, end + LONGEST_WORD))?.[0] ?? '')
}

/** Where a range of tokens stands, without what lies between the passage's spans and so belongs to other pieces. */
function stretchesOf({ text, words, offsets, breaks }: Excerpt, { start, end }: Span): Span[] {
  const [from, to] = [start + 1, end].map((token) => bisect(breaks.length, (at) => (breaks[at] as number) >= token))
  const firsts = start < end ? [...new Set([start, ...breaks.slice(from, to)])] : []
  return firsts.map((first, at) => {
    const last = (firsts[at + 1] ?? end) - 1
    const [word = '', offset = 0] = [words[last], offsets[last]]
    // A token that stands for indentation has no text of its own.
    const length = word.length === 1 || text.startsWith(word, offset) ? word.length : 0
    return { start: offsets[first] ?? 0, end: offset + length }
  })
}

/** Whether a range of tokens is only strings and numbers, or an empty one lies inside a string. */
function isInLiteral({ words, quoted }: Excerpt, { start, end }: Span): boolean {
  if (start === end) return Boolean(quoted[start - 1] && quoted[start])
  return words.slice(start, end).every((word, at) => quoted[start + at] || /^\d/.test(word))
}

function markedLines(passage: Passage, excerpt: Excerpt, marks: readonly boolean[]): string {
  const runs: string[] = []
  for (let start = marks.indexOf(true); start !== -1;) {
    const end = marks.indexOf(false, start) + 1 || marks.length + 1
    for (const stretch of stretchesOf(excerpt, { start, end: end - 1 })) {
      const from = stretch.start
      const blanks = startingIn(passage.skipped, [stretch]).map((span) => ({
        start: span.start - from,
        end: span.end - from,
        text: ' ',
      }))
      runs.push(replaceSpans(textOf(passage.text, stretch), blanks))
    }
    start = marks.indexOf(true, end)
  }
  return runs.join('\n')
}

function wordsOf(passage: Passage, excerpt: Excerpt, marks: boolean[], ranges: Span[], isText: boolean): Words {
  const [words, changed, quoted] = [new Set<string>(), new Set<string>(), new Set<string>()]
  const isChanged = excerpt.words.map(() => false)
  for (const { start, end } of ranges) isChanged.fill(true, start, end)
  excerpt.words.forEach((token, at) => {
    if (!isWord(token)) return
    const isQuoted = isText || excerpt.quoted[at]
    for (const word of isQuoted ? [token, compoundAt(excerpt, at)] : [token]) {
      words.add(word)
      if (isChanged[at]) changed.add(word)
      if (isChanged[at] && isQuoted) quoted.add(word)
    }
  })
  const touched = touchedWords(excerpt, marks, ranges)
  const selector = languageOf(passage.path)?.lexicon.selector ?? '.'
  const selected = new Set(excerpt.words.filter((word, at) => excerpt.words[at - 1] === selector && touched.has(word)))
  return { words, changed, quoted, touched, selected, changedLines: markedLines(passage, excerpt, marks) }
}

/** Compares each span with its counterpart. That is far quicker than one comparison of a whole data file. */
function diffSpanwise(passages: Record<Side, Passage>, excerpts: Record<Side, Excerpt>): Hunk[] {
  const next = { before: 0, after: 0 }
  const take = (side: Side, index: number): string[] => {
    const start = next[side]
    while ((excerpts[side].offsets[next[side]] ?? Infinity) < (passages[side].spans[index]?.end ?? 0)) next[side]++
    return excerpts[side].words.slice(start, next[side])
  }
  const shift = ({ start, end }: Span, by: number): Span => ({ start: start + by, end: end + by })
  return passages.before.spans.flatMap((_, index) => {
    const { before, after } = next
    return diffTokens(take('before', index), take('after', index)).map(({ removed, added }) => ({
      removed: shift(removed, before),
      added: shift(added, after),
    }))
  })
}

/**
 * Without `same`, the passages are plain text, and their spans are the two ends of each changed run of lines. `spell`
 * gives the words to compare.
 */
export function compare(
  passages: Record<Side, Passage>,
  same?: SameWord,
  spell = ({ words }: Excerpt): string[] => words,
): Difference {
  const excerpts = { before: excerptOf(passages.before), after: excerptOf(passages.after) }
  const linesOn = (side: Side): Lines => ({ words: spell(excerpts[side]), starts: lineStartsOf(excerpts[side]) })
  const hunks = same ? diffLines(linesOn('before'), linesOn('after'), same) : diffSpanwise(passages, excerpts)
  const marks = markChanges(excerpts.before, excerpts.after, hunks)
  const [before, after] = SIDES.map((side) => {
    const ranges = hunks.map((hunk) => hunk[RANGE_OF[side]])
    return wordsOf(passages[side], excerpts[side], marks[side], ranges, !same)
  }) as [Words, Words]
  const sourceOf = (side: Side, range: Span): string =>
    stretchesOf(excerpts[side], range)
      .map((stretch) => textOf(passages[side].text, stretch))
      .join('\n')
  const swaps = hunks.map(({ removed, added }): Swap => ({
    from: sourceOf('before', removed),
    to: sourceOf('after', added),
    isOfLiteral: isInLiteral(excerpts.before, removed) && isInLiteral(excerpts.after, added),
  }))
  return { before, after, swaps, rewrites: marks.before.includes(true) }
}

function linesIn(text: string, spans: readonly Span[]): Span[] {
  return spans.flatMap(({ start, end }) =>
    splitLines(text.slice(start, end)).map(({ length }) => ({ start, end: (start += length) })),
  )
}

/** Compares whole lines of two texts that are in no analysed language. */
export function compareText(texts: Record<Side, string>, spans: Record<Side, readonly Span[]>): Difference {
  const lines = { before: linesIn(texts.before, spans.before), after: linesIn(texts.after, spans.after) }
  const spelt = (side: Side): string[] => lines[side].map(({ start, end }) => texts[side].slice(start, end))
  const hunks = findHunks(spelt('before'), spelt('after'))
  const passage = (side: Side): Passage => {
    const changed = hunks.map((hunk) =>
      side === 'before' ? lines[side].slice(hunk.start, hunk.end) : lines[side].slice(hunk.newStart, hunk.newEnd),
    )
    // A hunk may reach over lines that belong to another piece.
    const skipped = spans[side].slice(1).map(({ start }, at) => ({ start: spans[side][at]?.end ?? start, end: start }))
    const ends = changed.map((run) => ({ start: run[0]?.start ?? 0, end: run.at(-1)?.end ?? 0 }))
    return { path: '', text: texts[side], spans: ends, skipped: skipped.filter(({ start, end }) => start < end) }
  }
  return compare({ before: passage('before'), after: passage('after') })
}
