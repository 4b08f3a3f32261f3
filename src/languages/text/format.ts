import type { Block } from '../layout.js'
import type { Span } from '../spans.js'

/** A file that is not code, as blocks with names. */
export interface Entries {
  blocks: Block[]
  comments: Span[]
  /** The names that a block needs of the others, where its words do not show that. */
  needs?: { name: string; start: number }[]
}

/** A kind of text file whose entries have names. */
export interface Format {
  files: RegExp
  /** Missing where the text does not parse, or has no entries. */
  read(text: string): Promise<Entries | undefined>
  /** An entry's text without what only separates it from the next. */
  withoutSeparator?: (entry: string) => string
  /** Puts those separators right in a state that has entries of both versions. */
  separate?(state: string, newest: string): string
}

/** An entry declares its key, and every key inside it. */
export function entry(name: string, { start, end }: Span, children?: Block[]): Block {
  const declares = [name, ...(children ?? []).flatMap((child) => child.declares)]
  return { start, end, kind: 'definition', name: name || '""', declares, children }
}

export function spansMatching(text: string, pattern: RegExp): Span[] {
  return Array.from(text.matchAll(pattern), ({ 0: match, index }) => ({ start: index, end: index + match.length }))
}
