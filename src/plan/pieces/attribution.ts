import { memoize } from '../../caches.js'
import type { Use } from '../../languages/language.js'
import type { ImportItem } from '../../languages/layout.js'
import { wordFor } from '../changes/places.js'
import { wordsIn } from '../changes/words.js'

/** What a piece shows of the imports that it depends on. */
export interface Evidence {
  /** Its text, comments and inner imports included. */
  text: string
  refers: ReadonlySet<string>
  /** The items that it adds or drops itself. */
  items: readonly ImportItem[]
}

/** Whether a use may go through an item: `from a import b` also leads to `a.b`, and `import a.b` to `a`. */
function leadsTo({ specifier, word }: ImportItem, used: string): boolean {
  if (used === specifier) return true
  if (word === undefined) return false
  const isRoot = used.startsWith(word) && (used[word.length] ?? '.') === '.'
  const isSubmodule = used.endsWith(word) && used.startsWith(specifier)
  return (isRoot || isSubmodule) && !specifier.includes('/') && !used.includes('/')
}

/**
 * Shares out the uses that one version of a file makes among its pieces. A language gives each use once for the whole
 * file, so a piece gets those whose name, or whose module's name, it spells.
 */
export function attributeUses(
  uses: readonly Use[],
  items: readonly ImportItem[],
  pieces: readonly Evidence[],
): Use[][] {
  const directWords = new Set(uses.filter(({ name }) => name !== undefined).map(wordFor))
  const spelt = pieces.map(({ text }) => wordsIn(text))
  const itemsLeadingTo = memoize((specifier) => items.filter((item) => leadsTo(item, specifier)))
  const shares = pieces.map((): Use[] => [])
  for (const use of uses) {
    const word = wordFor(use)
    const through = itemsLeadingTo(use.specifier)
    const isModule = (item: ImportItem): boolean =>
      use.name === undefined || !directWords.has(wordFor({ name: item.word }))
    const qualifiers = through.flatMap((item) => (item.word !== undefined && isModule(item) ? [item.word] : []))
    const isOfOwnModule = use.specifier === '.'
    const isUnbound = use.patches || (!through.some((item) => item.word !== undefined) && !isOfOwnModule)
    const mark = [...wordsIn(use.name ?? use.specifier.replace(/\.[a-z]{1,4}$/, ''))].at(-1) ?? ''

    pieces.forEach(({ text, refers, items: own }, index) => {
      const spellsIt = spelt[index]?.has(mark) ?? false
      const isQualified = qualifiers.some((qualifier) => refers.has(qualifier))
      const importsIt = own.some(
        (item) => through.includes(item) && (isModule(item) || wordFor({ name: item.word }) === word),
      )
      const refersToIt = use.name === undefined ? isQualified : refers.has(word) || (isQualified && spellsIt)
      // As a patch or an import inside a function does.
      const mentionsIt = spellsIt && (isUnbound || (use.specifier.length > 2 && text.includes(use.specifier)))
      if (importsIt || refersToIt || mentionsIt) shares[index]?.push(use)
    })
  }
  return shares
}
