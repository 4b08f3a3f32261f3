import { perObject } from '../../caches.js'
import { append } from '../../collections.js'
import type { Commit } from '../../git/objects.js'
import { manifestOf, stemOf } from '../changes/file-kinds.js'
import { splitPrefix, subjectOf } from './messages.js'
import { isHeading, type Line, NEVER } from './weave.js'

const COMMENT = /^\s*(?:\/\/|\/\*|\*(?:\s|\/|$)|#(?:\s|$)|--\s|<!--)/
/** A word on more lines than this, beside those that change, ties no two changes together. */
const MOST_RARE_LINES = 12
const SHORTEST_TOPIC = 5

/** Words that any two pieces of code, or of prose, may share. */
const STOCK = new Set(
  `a abstract all an and any are args as assert async at auto await be bool boolean break but by byte can case catch char
  class const continue crate def default defer del describe do double elif else elsif end enum eq equal err error
  except expect export extends false final finally float fn for foreach from fun func function has if impl implements
  import in include index init instanceof int interface internal is it its lambda len length let long main map match mod
  module mut my namespace new nil no none not null number object of ok on or our override package pass private
  protected pub public raise range readonly require return self should some src static std str strict string struct sub
  super switch test tests that the then this throw throws to tobe toequal true try type typeof undefined unless unsigned
  use using val value var void was when where while will with yield`.split(/\s+/),
)

export const isComment = ({ text }: Line): boolean => COMMENT.test(text)

/** `taxRate`, `tax_rate` or `TaxRate`, which prose would not say by chance. */
export const isCompound = (word: string): boolean => /[a-z\d][A-Z]|[A-Z]{2}[a-z]{2}|[^\W_]_[^\W_]/.test(word)

function wordsInText(text: string): string[] {
  return [...new Set(text.match(/[A-Za-z_]\w+/g))].filter((word) => !STOCK.has(word.toLowerCase()))
}

/** What a subject is about: its longer words after the verb. */
export function topicsOf(commit: Pick<Commit, 'message'>): string[] {
  const [, subject] = splitPrefix(subjectOf(commit))
  return wordsInText(subject.toLowerCase().replace(/^\S+/, '')).filter(({ length }) => length >= SHORTEST_TOPIC)
}

/** A heading has the name by which others know its file. Of comments and prose, only compounds count. */
export const wordsOf = perObject((line: Line): string[] => {
  if (isHeading(line)) return wordsInText(stemOf(manifestOf(line.file.path)))
  const words = wordsInText(line.text)
  return line.file.role === 'prose' || isComment(line) ? words.filter(isCompound) : words
})

/** Where each word is spelt, in all versions of the files that the history changes. */
export class Concordance {
  readonly #lines = new Map<string, Line[]>()

  add(lines: readonly Line[]): void {
    for (const line of lines) for (const word of wordsOf(line)) append(this.#lines, word, line)
  }

  everWith(word: string): readonly Line[] {
    return this.#lines.get(word) ?? []
  }

  /** Without those that no state has. */
  linesWith(word: string): Line[] {
    return this.everWith(word).filter(({ from, until }) => from < until)
  }

  /** Whether few lines have the word, beside those that `commit` or a later one adds or removes. */
  isRare(word: string, commit: number): boolean {
    let count = 0
    for (const { from, until } of this.#lines.get(word) ?? []) {
      if (from < commit && until === NEVER && ++count > MOST_RARE_LINES) return false
    }
    return true
  }
}
