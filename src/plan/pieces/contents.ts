import { groupBy } from '../../collections.js'
import type { Use } from '../../languages/language.js'
import type { ImportItem, Layout } from '../../languages/layout.js'
import { type ChangedFile, OTHER_SIDE, type Side } from '../changes/change.js'
import { wordFor } from '../changes/places.js'
import { startingIn } from '../changes/readings.js'
import { flatten, type Pair, spansOf, textOf } from './alignment.js'
import { attributeUses } from './attribution.js'
import type { Import } from './imports.js'
import { type Code, NO_CODE } from './piece.js'
import type { AlignedFile } from './render.js'

/** The sections and imports that belong to one piece. */
export interface Contents {
  name: string
  pairs: Pair[]
  imports: Import[]
}

export function contentsOf({ root, imports }: AlignedFile): Contents[] {
  const [pairs, owned] = [groupBy(flatten(root), ({ piece }) => piece), groupBy(imports, ({ piece }) => piece)]
  return [...new Set([...pairs.keys(), ...owned.keys()])].flatMap((name) =>
    name === undefined ? [] : [{ name, pairs: pairs.get(name) ?? [], imports: owned.get(name) ?? [] }],
  )
}

function memberOf(pairs: readonly Pair[], side: Side): Code['member'] {
  const pair = pairs.find((found) => found[side]?.kind === 'member')
  const block = pair?.[side]?.blocks[0]
  const owner = block?.owner ?? pair?.within.at(-1)
  if (!block || owner === undefined) return undefined
  return { owner, name: block.name.slice(block.owner === undefined ? 0 : owner.length + 1).replace(/^#/, '') }
}

/** What a piece holds on one side, apart from its words and uses. */
function outlineOf({ pairs, imports }: Contents, side: Side, layout: Layout | undefined): Code | undefined {
  const items = imports.filter((found) => found.side === side).map(({ item }) => item)
  if (!layout || (!items.length && !pairs.some((pair) => pair[side]))) return undefined
  const spans = pairs.flatMap((pair) => spansOf(pair, side))
  const blocks = pairs.flatMap((pair) => pair[side]?.blocks ?? [])
  const signatures = blocks.flatMap(({ signature }) => signature ?? [])
  const names = [...blocks.flatMap(({ declares }) => declares), ...items.flatMap(({ word }) => word ?? [])]
  return {
    ...NO_CODE,
    spans,
    declares: names.map((name) => wordFor({ name })),
    exports: [
      ...blocks.flatMap(({ exports = [] }) => exports),
      ...items.flatMap(({ word, passesOn }) => (passesOn && word) || []),
    ],
    refers: new Set(startingIn(layout.references, spans).map(wordFor)),
    members: startingIn(layout.members, spans),
    signature: signatures.length === 1 ? signatures[0] : undefined,
    member: memberOf(pairs, side),
    isPrivate: blocks.length > 0 && blocks.every(({ isPrivate }) => isPrivate),
  }
}

const keyOfUse = ({ specifier, name }: Use): string => `${specifier}\0${name}`

/** What each piece holds on one side, apart from its words. A use that comes or goes unclaimed is every piece's. */
export function codesOf(
  file: ChangedFile,
  aligned: AlignedFile,
  contents: readonly Contents[],
  side: Side,
  layout: Layout | undefined,
): (Code | undefined)[] {
  const codes = contents.map((own) => outlineOf(own, side, layout))
  const itemsIn = (imports: readonly Import[]): ImportItem[] =>
    imports.filter((found) => found.side !== OTHER_SIDE[side]).map(({ item }) => item)
  const evidence = contents.map(({ imports }, index) => {
    const { spans, refers } = codes[index] ?? NO_CODE
    return { text: textOf(aligned.texts[side], spans), refers, items: itemsIn(imports) }
  })
  const uses = file[side]?.uses ?? []
  const shares = attributeUses(uses, itemsIn(aligned.imports), evidence)
  const accounted = new Set([...shares.flat(), ...(file[OTHER_SIDE[side]]?.uses ?? [])].map(keyOfUse))
  const unclaimed = uses.filter((use) => !accounted.has(keyOfUse(use)))
  return codes.map((code, index) => code && { ...code, uses: [...(shares[index] ?? []), ...unclaimed] })
}
