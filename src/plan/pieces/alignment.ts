import { findHunks } from '../../git/line-diff.js'
import type { Span } from '../../languages/spans.js'
import { type Side, SIDES } from '../changes/change.js'
import { isImportWrapper, type Section, shellOf } from './sections.js'

export const PREAMBLE = '(preamble)'
export const STATEMENTS = '(statements)'

/** One place in a file: a section as each version has it. All of them in order give either version. */
export interface Pair {
  before: Section | undefined
  after: Section | undefined
  /** The name of the piece that switches it over. Missing where it does not change, and for imports. */
  piece: string | undefined
  /** The classes and suites around it. */
  within: readonly string[]
  /** Set where the file has a blank line between imports of different groups, and between no others. */
  importGroup?: number | undefined
  /** Where it has these, the rest speaks only of its shell. */
  children: Pair[] | undefined
}

type Match = Pick<Pair, Side>

export type Texts = Record<Side, string>

export interface Versions {
  texts: Texts
  /** Whether a section that only the new version has is an old one under another name. */
  isRenamed: (old: Section, next: Section) => boolean
  /** Whether the name of an old section lives on only as a bridge. */
  isForwarder: (old: Section) => boolean
  /** A section's text without what does not count as a change. */
  plain?: ((text: string) => string) | undefined
}

/** The newer section of a pair. */
export function sectionOf({ before, after }: Match): Section {
  return (after ?? before) as Section
}

export function spansOf(pair: Pair, side: Side): Span[] {
  const section = pair[side]
  return !section ? [] : pair.children && section.body ? shellOf(section.body) : [section]
}

export function textOf(text: string, spans: readonly Span[]): string {
  return spans.map(({ start, end }) => text.slice(start, end)).join('')
}

/** The pair and all pairs inside it, in order. */
export function flatten(pair: Pair): Pair[] {
  return [pair, ...(pair.children ?? []).flatMap(flatten)]
}

/** A name within its classes or suites. */
function qualified(within: readonly string[], name: string): string {
  return [...within, name].join(' > ')
}

function pieceNameOf({ kind, name }: Section, within: readonly string[]): string {
  if (kind === 'preamble') return within.length ? within.join(' > ') : PREAMBLE
  return qualified(within, name || STATEMENTS)
}

/** A class or suite that keeps most of its members is the same one. */
function sharesMembers(old: Section, next: Section): boolean {
  const [were, are] = [old, next].map(({ body }) => new Set(body?.sections.flatMap(({ name }) => name || [])))
  const shared = [...(were ?? [])].filter((name) => are?.has(name)).length
  return shared * 2 > Math.max(were?.size ?? 0, are?.size ?? 0)
}

/** The new name of each section that is renamed where it stands. Its old name may live on as a forwarder. */
function findRenamed(
  { isRenamed, isForwarder }: Versions,
  old: readonly Section[],
  next: readonly Section[],
): Map<Section, string> {
  const oldNames = new Set(old.map(({ name }) => name))
  const successors = new Map(next.map((section) => [section.name, section]))
  const arrivals = new Set(next.filter(({ name, kind }) => name && kind !== 'import' && !oldNames.has(name)))
  const isLeaving = ({ name, start, end }: Section): boolean => {
    const successor = successors.get(name)
    return !successor || (successor.end - successor.start) * 2 < end - start
  }
  const renamed = new Map<Section, string>()
  for (const section of old.filter((found) => found.name && (isLeaving(found) || isForwarder(found)))) {
    const arrival = [...arrivals].find(
      (other) => other.kind === section.kind && (sharesMembers(section, other) || isRenamed(section, other)),
    )
    if (arrival && arrivals.delete(arrival)) renamed.set(section, arrival.name)
  }
  return renamed
}

/** Old sections before new ones, except that imports stay in alphabetical order where each side has them so. */
function interleave(removed: Section[], added: Section[]): Match[] {
  const merged: Match[] = []
  while (removed[0] ?? added[0]) {
    const [old, next] = [removed[0], added[0]]
    const opens = next?.kind === 'preamble' && old?.kind === 'import'
    const importFirst =
      next?.kind === 'import' && old?.kind !== 'preamble' && (old?.kind !== 'import' || next.name < old.name)
    const takesNext = !old || opens || importFirst
    merged.push(takesNext ? { before: undefined, after: added.shift() } : { before: removed.shift(), after: undefined })
  }
  return merged
}

function matchSections(versions: Versions, old: readonly Section[], next: readonly Section[]): Match[] {
  const { texts } = versions
  const renamed = findRenamed(versions, old, next)
  const keyOf = (section: Section, side: Side): string =>
    (renamed.get(section) ?? section.name) ||
    `\0${section.blocks.map((block) => textOf(texts[side], [block])).join('\0')}`
  const hunks = findHunks(
    old.map((section) => keyOf(section, 'before')),
    next.map((section) => keyOf(section, 'after')),
  )
  const matched: Match[] = []
  let [from, to] = [0, 0]
  for (const hunk of [...hunks, { start: old.length, end: old.length, newStart: next.length, newEnd: next.length }]) {
    while (from < hunk.start) matched.push({ before: old[from++], after: next[to++] })
    matched.push(...interleave(old.slice(hunk.start, hunk.end), next.slice(hunk.newStart, hunk.newEnd)))
    ;[from, to] = [hunk.end, hunk.newEnd]
  }
  return matched
}

/** A class or suite that changes its position does so at once, so it is not opened. */
function pairChildren(versions: Versions, matched: readonly Match[], within: readonly string[]): Pair[] {
  const gone = new Set(matched.filter(({ after }) => !after).map((match) => sectionOf(match).name))
  const come = new Set(matched.filter(({ before }) => !before).map((match) => sectionOf(match).name))
  return matched.map((match) => {
    const { name } = sectionOf(match)
    return pairUp(versions, match, within, !(gone.has(name) && come.has(name)))
  })
}

function pairUp(versions: Versions, sections: Match, within: readonly string[], mayOpen: boolean): Pair {
  const { texts, plain = (text) => text } = versions
  const { before, after } = sections
  const section = sectionOf(sections)
  const isFile = section.blocks.length === 0
  const wraps = SIDES.every((side) => !sections[side] || isImportWrapper(sections[side]))
  // A new class comes whole, since it may have to fulfil an interface. A new suite can grow.
  const opens = before && after ? before.body && after.body : section.body && (isFile || section.kind === 'suite')
  const mixesWrapper = !wraps && SIDES.some((side) => sections[side] && isImportWrapper(sections[side]))
  const pair: Pair = { before, after, within, piece: undefined, children: undefined }
  if (opens && !mixesWrapper && (mayOpen || wraps)) {
    const matched = matchSections(versions, before?.body?.sections ?? [], after?.body?.sections ?? [])
    pair.children = pairChildren(versions, matched, isFile ? [] : [...within, section.name])
  }
  const isImport = wraps || SIDES.every((side) => (sections[side] ?? section).kind === 'import')
  const [old, next] = SIDES.map((side) => plain(textOf(texts[side], spansOf(pair, side))).replace(/\r?\n$/, ''))
  const isSame = before && after && old === next
  if (!isImport && !isSame) pair.piece = pieceNameOf(section, within)
  return pair
}

/** Matches the sections of a file's two versions by name. Either version may be missing. */
export function align(versions: Versions, before: Section | undefined, after: Section | undefined): Pair {
  return pairUp(versions, { before, after }, [], true)
}
