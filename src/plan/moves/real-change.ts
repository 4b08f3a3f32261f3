import type { Definition, Span } from '../../languages/language.js'
import { lineFinder, mergeSpans } from '../../languages/spans.js'
import type { Version } from '../changes/change.js'
import { diffTokens, type Hunk, type SameWord } from '../changes/token-diff.js'
import { tokenise, type Tokens } from '../changes/tokens.js'

/** The words near a real change, on one side of it. */
export interface Surroundings {
  /** On a changed line, or naming a call whose arguments changed. */
  touched: Set<string>
  /** Anywhere in a top-level definition that changed. Code outside definitions counts as one. */
  inScope: Set<string>
  /** Properties that only this side of the file names: those that it sets, and those that it only reads. */
  properties: { set: Set<string>; read: Set<string> }
}

/** What is left of a file's change once imports, comments and the renames of moved names are set aside. */
export interface RealChange {
  before: Surroundings
  after: Surroundings
  /** It alters or removes code, rather than only adding some. */
  rewrites: boolean
}

export interface Side {
  version: Version | undefined
  /** Code that moved unchanged, and so says nothing about this file. */
  moved: readonly Span[]
}

interface Text extends Tokens {
  text: string
  definitions: readonly Definition[]
}

function textOf({ version, moved }: Side): Text {
  const inert = version?.outline?.inert ?? []
  const text = version?.text ?? ''
  const tokens = tokenise(text, moved.length ? mergeSpans([...inert, ...moved]) : inert)
  return { ...tokens, text, definitions: version?.outline?.definitions ?? [] }
}

/** Marks the changed tokens and the rest of their lines. */
function markLines(text: Text, ranges: readonly Span[]): boolean[] {
  const lineAt = lineFinder(text.text)
  const lines = text.offsets.map(lineAt)
  const changed = new Set(ranges.flatMap(({ start, end }) => lines.slice(start, end)))
  return lines.map((line) => changed.has(line))
}

/** An unchanged token that is marked on one side is marked on the other. */
function shareMarks(hunks: readonly Hunk[], before: boolean[], after: boolean[]): void {
  let [old, next] = [0, 0]
  const shareUntil = (end: number): void => {
    for (; old < end; old++, next++) before[old] = after[next] = Boolean(before[old]) || Boolean(after[next])
  }
  for (const { removed, added } of hunks) {
    shareUntil(removed.start)
    ;[old, next] = [removed.end, added.end]
  }
  shareUntil(before.length)
}

function propertiesOnlyIn({ words }: Text, other: Text): Surroundings['properties'] {
  const known = new Set(other.words)
  const [set, read] = [new Set<string>(), new Set<string>()]
  words.forEach((word, at) => {
    if (words[at - 1] !== '.' || known.has(word)) return
    const isAssigned = words[at + 1] === '=' && words[at + 2] !== '='
    ;(isAssigned ? set : read).add(word)
  })
  for (const word of set) read.delete(word)
  return { set, read }
}

function surroundings(text: Text, other: Text, marks: readonly boolean[], ranges: readonly Span[]): Surroundings {
  const touched = new Set<string>()
  const starts = new Set(ranges.map(({ start }) => start))
  const spans = text.definitions.map(({ span }) => span).sort((a, b) => a.start - b.start)
  const scopes: number[] = []
  const changedScopes = new Set<number>()
  const callers: string[] = []
  let index = 0
  text.words.forEach((word, at) => {
    const offset = text.offsets[at] ?? 0
    while ((spans[index]?.end ?? Infinity) <= offset) index++
    const scope = (spans[index]?.start ?? Infinity) <= offset ? index : -1
    scopes.push(scope)
    if (marks[at]) touched.add(word)
    if (starts.has(at)) for (const caller of callers) touched.add(caller)
    // Code added between two definitions changes neither, but a line added within one does.
    if (marks[at] || (starts.has(at) && scope !== -1 && scopes[at - 1] === scope)) changedScopes.add(scope)
    if (word === '(') callers.push(text.words[at - 1] ?? '')
    else if (word === ')') callers.pop()
  })
  const inScope = new Set([...touched, ...text.words.filter((_, at) => changedScopes.has(scopes[at] ?? -1))])
  return { touched, inScope, properties: propertiesOnlyIn(text, other) }
}

/** Missing for a plain port: a file that does the same with the old names as with the new. */
export function findRealChange(before: Side, after: Side, same: SameWord): RealChange | undefined {
  const [old, next] = [textOf(before), textOf(after)]
  const hunks = diffTokens(old.words, next.words, same)
  if (!hunks.length) return undefined
  const [removed, added] = [hunks.map((hunk) => hunk.removed), hunks.map((hunk) => hunk.added)]
  const [oldMarks, nextMarks] = [markLines(old, removed), markLines(next, added)]
  shareMarks(hunks, oldMarks, nextMarks)
  return {
    before: surroundings(old, next, oldMarks, removed),
    after: surroundings(next, old, nextMarks, added),
    rewrites: oldMarks.includes(true),
  }
}
