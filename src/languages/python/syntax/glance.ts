import { LEXICON } from './lexicon.js'
import type { Import } from './source.js'

// What a file shows without a parse, which is all that is needed of most files outside a change.

type Imported = Pick<Import, 'specifier' | 'name'>

const NOT_CODE = new RegExp(String.raw`#.*|${LEXICON.literal.source}`, 'g')
const IMPORT = /(?:^|[:;])[ \t]*(?:from[ \t]+(\S+)[ \t]+)?import\b(?:[ \t]*\(([^()]*)|([^\n;]*))/gm
/** An assignment counts where a line cannot be a keyword argument, and its value is not just another name. */
const DEFINITION = /^(?:(?:async +)?def|class) +(\w+)[ (:[]|^(\w+)(?: *:[^=\n]+| )= *(?:[-\d"[{]|[\w.]+[([])/gm

function codeOf(text: string): string {
  return text.replaceAll(NOT_CODE, (found) => (found.startsWith('#') ? '' : '""')).replaceAll(/\\\r?\n/g, ' ')
}

export function importsIn(text: string): Imported[] {
  return [...codeOf(text).matchAll(IMPORT)].flatMap(([, from, bracketed, plain = '']) =>
    (bracketed ?? plain).split(',').flatMap((item): Imported[] => {
      const [word] = /\S+/.exec(item) ?? []
      if (word === undefined) return []
      return [from === undefined ? { specifier: word, name: undefined } : { specifier: from, name: word }]
    }),
  )
}

/** Names that a file plainly defines itself, and so does not take from elsewhere. It may define others too. */
export function definedIn(text: string): ReadonlySet<string> {
  return new Set(Array.from(codeOf(text).matchAll(DEFINITION), ([, name, assigned = '']) => name ?? assigned))
}
