import { LEXICON } from './lexicon.js'
import type { Import } from './source.js'

/** What a file shows without a parse, which is all that is needed of most files outside a change. */
export interface Glance {
  imports: Pick<Import, 'specifier' | 'name'>[]
  /** Names that it plainly defines itself, and so does not take from elsewhere. It may define others too. */
  defines: ReadonlySet<string>
}

const NOT_CODE = new RegExp(String.raw`#.*|${LEXICON.literal.source}`, 'g')
const IMPORT = /(?:^|[:;])[ \t]*(?:from[ \t]+(\S+)[ \t]+)?import\b(?:[ \t]*\(([^()]*)|([^\n;]*))/gm
/** An assignment counts where a line cannot be a keyword argument, and its value is not just another name. */
const DEFINITION = /^(?:(?:async +)?def|class) +(\w+)[ (:[]|^(\w+)(?: *:[^=\n]+| )= *(?:[-\d"[{]|[\w.]+[([])/gm

export function glanceAt(text: string): Glance {
  const code = text.replaceAll(NOT_CODE, (found) => (found.startsWith('#') ? '' : '""')).replaceAll(/\\\r?\n/g, ' ')
  const imports = [...code.matchAll(IMPORT)].flatMap(([, from, bracketed, plain = '']) =>
    (bracketed ?? plain).split(',').flatMap((item): Glance['imports'] => {
      const [word] = /\S+/.exec(item) ?? []
      if (word === undefined) return []
      return [from === undefined ? { specifier: word, name: undefined } : { specifier: from, name: word }]
    }),
  )
  const defines = new Set(Array.from(code.matchAll(DEFINITION), ([, name, assigned = '']) => name ?? assigned))
  return { imports, defines }
}
