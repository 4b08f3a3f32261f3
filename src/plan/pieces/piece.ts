import { perObject } from '../../caches.js'
import type { Use } from '../../languages/language.js'
import type { Block, MemberMention, Signature } from '../../languages/layout.js'
import type { Span } from '../../languages/spans.js'
import type { ChangedFile, Side } from '../changes/change.js'
import { isCompanion, isDocument } from '../changes/file-kinds.js'
import { textOf } from './alignment.js'

/** A piece as it is on one side of the change. */
export interface Code {
  spans: readonly Span[]
  /** The names that it binds in its file. */
  declares: readonly string[]
  /** The names under which it exports something, where its language says so. */
  exports?: readonly string[] | undefined
  /** The names that it needs from its file or module. */
  refers: ReadonlySet<string>
  uses: readonly Use[]
  /** Without those of comments and imports. */
  words: ReadonlySet<string>
  /** The words that the change removes, or adds. */
  changed: ReadonlySet<string>
  /** Those of them that are text and not code: in a string, or in a file that is not analysed. */
  quoted: ReadonlySet<string>
  /** The words on changed lines, and those that name a call whose arguments change. */
  touched: ReadonlySet<string>
  /** Those of them that are selected from a value, as a method or field is. */
  selected: ReadonlySet<string>
  /** The changed lines, without comments and imports. */
  changedLines: string
  members: readonly MemberMention[]
  signature?: Signature | undefined
  isPrivate?: boolean | undefined
  /** For a member, its type and its own name. */
  member?: { owner: string; name: string } | undefined
}

const NONE: ReadonlySet<string> = new Set()

export const NO_CODE: Code = {
  spans: [],
  declares: [],
  refers: NONE,
  uses: [],
  words: NONE,
  changed: NONE,
  quoted: NONE,
  touched: NONE,
  selected: NONE,
  changedLines: '',
  members: [],
}

/** One stretch of text that a piece replaces. Either end may be empty. */
export interface Swap {
  from: string
  to: string
  /** It alters a string or a number that was there, and nothing else. */
  isOfLiteral: boolean
}

/** The planner's unit: one definition, method or test case that changes, or a file's other changes. */
export interface Piece {
  file: ChangedFile
  /** Unique in its file, and the same wherever in the file it stands. Missing where it is the whole file. */
  name: string | undefined
  kind: Block['kind'] | 'file'
  /** A piece that `ports` does what it did before: only its imports, comments or moved names differ. */
  action: 'adds' | 'edits' | 'removes' | 'ports'
  /** Lines to review. */
  lines: number
  before: Code | undefined
  after: Code | undefined
  /** For code that arrives from another place and changes on the way, what it was there. */
  origin?: Code | undefined
  swaps: readonly Swap[]
  /** It alters or removes lines, rather than only adding some. */
  rewrites: boolean
  /** The class or suites that it stands in, outermost first. */
  within: readonly string[]
}

/** `path`, or `path#name`. */
export function idOf({ file, name }: Piece): string {
  return name === undefined ? file.path : `${file.path}#${name}`
}

/** What the piece's code was or becomes, wherever that stands. */
export function codeOf(piece: Piece, side: 'before' | 'after'): Code {
  return (side === 'before' ? (piece.origin ?? piece.before) : piece.after) ?? NO_CODE
}

const ownWordsOf = perObject((piece: Piece) => {
  const [old, next] = [codeOf(piece, 'before'), codeOf(piece, 'after')]
  const only = (code: Code, other: Code): string[] => [...code.changed].filter((word) => !other.words.has(word))
  return { before: only(old, next), after: only(next, old) }
})

/** The words that a piece has on this side alone. */
export function ownWords(piece: Piece, side: 'before' | 'after'): readonly string[] {
  return ownWordsOf(piece)[side]
}

export function hasOwnWord(piece: Piece, side: 'before' | 'after', word: string): boolean {
  return codeOf(piece, side).changed.has(word) && !codeOf(piece, side === 'before' ? 'after' : 'before').words.has(word)
}

/** The decorators or attributes with which a piece's changed lines start. */
export function decoratorsOf(piece: Piece, side: Side): string {
  return /^(?:\s*(?:@|#?\[).*\n)*/.exec(codeOf(piece, side).changedLines)?.[0] ?? ''
}

export function moduleOf({ file }: Piece): string | undefined {
  return (file.after ?? file.before)?.outline?.module
}

export function linesOf(pieces: Iterable<Piece>): number {
  let lines = 0
  for (const piece of pieces) lines += piece.lines
  return lines
}

export function pathsOf(pieces: readonly Piece[]): string[] {
  return [...new Set(pieces.map(({ file }) => file.path))].sort()
}

/** Whether a piece is of the product, and no test, test data or prose. */
export function isCode({ file, kind }: Piece): boolean {
  return kind !== 'test' && !file.isTest && !isCompanion(file.path) && !isDocument(file.path)
}

/** A piece's text on one side, comments included. */
export function sourceOf(piece: Piece, side: Side): string {
  const text = piece.file[side]?.text ?? ''
  return piece.name === undefined ? text : textOf(text, piece[side]?.spans ?? [])
}
