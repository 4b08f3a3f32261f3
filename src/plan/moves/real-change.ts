import { once } from '../../caches.js'
import { withoutCommonEnds } from '../../git/lines.js'
import { bareCode, countWords } from '../../languages/kit/tokens.js'
import { mergeSpans, type Span } from '../../languages/spans.js'
import type { Version } from '../changes/change.js'
import { type Excerpt, excerptOf, type Passage } from '../changes/tokens.js'
import { markChanges, touchedWords } from '../changes/marks.js'
import { areSame, diffTokens, type SameWord } from '../changes/token-diff.js'

/** What is left of a file's change once imports, comments and the renames of moved names are set aside. */
export interface RealChange {
  /** The old version's words that are on a changed line, or name a call whose arguments changed. */
  touched: Set<string>
  /** Its words in each top-level definition that changed. Code outside definitions counts as one. */
  inScope: Set<string>
}

interface End {
  version: Version | undefined
  /** Code that moved unchanged, and so says nothing about this file. */
  moved: readonly Span[]
}

function passageOf(path: string, { version, moved }: End): Passage {
  const inert = version?.outline?.inert ?? []
  const text = version?.text ?? ''
  return {
    path,
    text,
    spans: [{ start: 0, end: text.length }],
    skipped: moved.length ? mergeSpans([...inert, ...moved]) : inert,
  }
}

function wordsInScope(old: Excerpt, definitions: Span[], marks: readonly boolean[], ranges: readonly Span[]): string[] {
  const starts = new Set(ranges.map(({ start }) => start))
  const spans = definitions.sort((a, b) => a.start - b.start)
  const scopes: number[] = []
  const changedScopes = new Set<number>()
  let index = 0
  old.offsets.forEach((offset, at) => {
    while ((spans[index]?.end ?? Infinity) <= offset) index++
    const scope = (spans[index]?.start ?? Infinity) <= offset ? index : -1
    scopes.push(scope)
    // Code added between two definitions changes neither, but a line added within one does.
    if (marks[at] || (starts.has(at) && scope !== -1 && scopes[at - 1] === scope)) changedScopes.add(scope)
  })
  return old.words.filter((_, at) => changedScopes.has(scopes[at] ?? -1))
}

function describe(before: Passage, after: Passage, definitions: Span[], same: SameWord): RealChange {
  const [old, next] = [excerptOf(before), excerptOf(after)]
  const hunks = diffTokens(old.words, next.words, same)
  const ranges = hunks.map(({ removed }) => removed)
  const marks = markChanges(old, next, hunks).before
  const touched = touchedWords(old, marks, ranges)
  return { touched, inScope: new Set([...touched, ...wordsInScope(old, definitions, marks, ranges)]) }
}

/** The text alone settles it for most files, and far sooner than their tokens would. */
function differs(old: Passage, next: Passage, same: SameWord): boolean {
  const [was = '', is = ''] = [old, next].map(({ text, skipped, spans }) => bareCode(text, skipped, spans))
  if (was === is) return false
  const [lost, gained] = withoutCommonEnds(was, is).map(countWords)
  return lost !== gained || !areSame(excerptOf(old).words, excerptOf(next).words, same)
}

/** Missing for a plain port: a file that does the same with the old names as with the new. */
export function findRealChange(path: string, before: End, after: End, same: SameWord): (() => RealChange) | undefined {
  const [old, next] = [passageOf(path, before), passageOf(path, after)]
  if (!differs(old, next, same)) return undefined
  return once(() => describe(old, next, before.version?.outline?.definitions.map(({ span }) => span) ?? [], same))
}
