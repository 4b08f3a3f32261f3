import { groupBy } from '../../collections.js'
import type { Span, Use } from '../../languages/language.js'
import type { Block, Layout } from '../../languages/layout.js'
import { type ChangedFile, OTHER_SIDE, type Side, SIDES } from '../changes/change.js'
import { startingIn } from '../changes/readings.js'
import { wordFor } from '../changes/places.js'
import { align, flatten, type Pair, sectionOf, spansOf, textOf } from './alignment.js'
import { attributeUses } from './attribution.js'
import type { Comparer } from './comparer.js'
import { type Import, isImport, type Names, readImports } from './imports.js'
import { countLines } from './lines.js'
import { type Code, linesOf, NO_CODE, type Piece } from './piece.js'
import type { AlignedFile } from './render.js'
import { sectionsOf } from './sections.js'

/** A file that is cut into pieces, with what links need to know of the code that stays as it is. */
export interface DividedFile extends AlignedFile {
  pieces: Piece[]
  /** How often each word occurs in the code that does not change. */
  steadyWords: ReadonlyMap<string, number>
}

type Layouts = Record<Side, Layout | undefined>

/** A piece's parts, before it is known what they do. */
interface Parts {
  name: string
  pairs: Pair[]
  imports: Import[]
}

function blocksOf(pairs: readonly Pair[], side: Side): Block[] {
  return pairs.flatMap((pair) => pair[side]?.blocks ?? [])
}

function namesIn(layout: Layout | undefined): Names {
  const code = layout?.blocks.filter(({ kind }) => kind !== 'import') ?? []
  return {
    referred: new Set(layout?.references.map(({ name }) => name)),
    declared: new Set(code.flatMap(({ declares }) => declares)),
  }
}

function alignFile(file: ChangedFile, layouts: Layouts, comparer: Comparer): AlignedFile | undefined {
  const [before, after] = SIDES.map((side) => {
    const [version, layout] = [file[side], layouts[side]]
    return layout && version?.outline && sectionsOf(version.text ?? '', version.outline.inert, layout.blocks)
  })
  if (!file.language || !after || (file.before && !before)) return undefined
  const texts = { before: file.before?.text ?? '', after: file.after?.text ?? '' }
  const root = align({ texts, isRenamed: (old, next) => comparer.isRenamed(old, next) }, before, after)
  const imports = readImports(root, { before: namesIn(layouts.before), after: namesIn(layouts.after) })
  const references = { before: layouts.before?.references ?? [], after: layouts.after?.references ?? [] }
  return { language: file.language, texts, root, imports, references }
}

function partsOf({ root, imports }: AlignedFile): Parts[] {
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
function outlineOf({ pairs, imports }: Parts, side: Side, layout: Layout | undefined): Code | undefined {
  const items = imports.filter((found) => found.side === side).map(({ item }) => item)
  if (!layout || (!items.length && !pairs.some((pair) => pair[side]))) return undefined
  const spans = pairs.flatMap((pair) => spansOf(pair, side))
  const blocks = blocksOf(pairs, side)
  const signatures = blocks.flatMap(({ signature }) => signature ?? [])
  const names = [...blocks.flatMap(({ declares }) => declares), ...items.flatMap(({ word }) => word ?? [])]
  return {
    ...NO_CODE,
    spans,
    declares: names.map((name) => wordFor({ name })),
    refers: new Set(startingIn(layout.references, spans).map(wordFor)),
    members: startingIn(layout.members, spans),
    signature: signatures.length === 1 ? signatures[0] : undefined,
    member: memberOf(pairs, side),
    isPrivate: blocks.length > 0 && blocks.every(({ isPrivate }) => isPrivate),
  }
}

/** Gives each piece its uses. One that comes or goes, and that no piece can be told to make, is every piece's. */
function shareUses(
  file: ChangedFile,
  aligned: AlignedFile,
  parts: Parts[],
  codes: (Code | undefined)[],
  side: Side,
): void {
  const uses = file[side]?.uses ?? []
  const ownImports = (imports: readonly Import[]): Import[] =>
    imports.filter((found) => found.side !== OTHER_SIDE[side])
  const evidence = parts.map(({ imports }, index) => ({
    text: textOf(aligned.texts[side], codes[index]?.spans ?? []),
    refers: codes[index]?.refers ?? NO_CODE.refers,
    items: ownImports(imports).map(({ item }) => item),
  }))
  const items = ownImports(aligned.imports).map(({ item }) => item)
  const shares = attributeUses(uses, items, evidence, ({ specifier }) => specifier === '.')
  const keyOf = ({ specifier, name }: Use): string => `${specifier}\0${name}`
  const accounted = new Set([...shares.flat(), ...(file[OTHER_SIDE[side]]?.uses ?? [])].map(keyOf))
  const strays = uses.filter((use) => !accounted.has(keyOf(use)))
  codes.forEach((code, index) => {
    if (code) code.uses = [...(shares[index] ?? []), ...strays]
  })
}

/** A test that turns up under another name or in another suite is still one piece, so that it never goes missing. */
function joinMovedTests(root: Pair, isAlike: (old: Span, next: Span) => boolean): void {
  const tests = flatten(root).filter((pair) => sectionOf(pair).kind === 'test')
  const counts = groupBy(tests, ({ piece }) => piece)
  const lone = tests.filter((pair) => pair.piece !== undefined && counts.get(pair.piece)?.length === 1)
  const [removed, added] = [new Set(lone.filter(({ after }) => !after)), new Set(lone.filter(({ before }) => !before))]
  const hasSameName = (old: Pair, next: Pair): boolean => sectionOf(old).name === sectionOf(next).name
  for (const matches of [hasSameName, (old: Pair, next: Pair) => isAlike(sectionOf(old), sectionOf(next))]) {
    for (const old of removed) {
      const next = [...added].find((candidate) => matches(old, candidate))
      if (!next) continue
      old.piece = next.piece
      removed.delete(old)
      added.delete(next)
    }
  }
}

/** The lines of imports and blank lines, which no piece has to itself, are shared among those that may bring them. */
function shareLines(pieces: Piece[], { texts, imports }: AlignedFile): void {
  const unowned = countLines(texts.before, texts.after) - linesOf(pieces)
  const following = new Set(
    imports.flatMap(({ item, side, piece }) => (side && piece === undefined && item.word) || []),
  )
  const bringsImport = (piece: Piece): boolean =>
    piece.kind === 'import' || SIDES.some((side) => [...following].some((word) => piece[side]?.refers.has(word)))
  const sharing = pieces.some(bringsImport) ? pieces.filter(bringsImport) : pieces
  if (unowned > 0) for (const piece of sharing) piece.lines += unowned / sharing.length
}

/** Missing where the file cannot be divided: one of its versions holds no code, or its code does not change. */
export async function divideFile(
  file: ChangedFile,
  layouts: Layouts,
  comparer: Comparer,
): Promise<DividedFile | undefined> {
  const aligned = alignFile(file, layouts, comparer)
  if (!aligned) return undefined
  const { root, texts } = aligned
  joinMovedTests(root, (old, next) => comparer.isAlike(old, next))
  const parts = partsOf(aligned)
  const [before = [], after = []] = SIDES.map((side) => {
    const codes = parts.map((part) => outlineOf(part, side, layouts[side]))
    shareUses(file, aligned, parts, codes, side)
    return codes
  })

  const pieces = await Promise.all(
    parts.map(async ({ name, pairs }, index): Promise<Piece> => {
      const pair = pairs.findLast(({ after: section }) => section) ?? pairs[0]
      const section = pair && sectionOf(pair)
      const within = pair?.within ?? []
      const kind = section?.kind ?? 'import'
      const described = await comparer.describe(kind, before[index], after[index])
      return { file, name, kind, within, lines: countPairLines(texts, pairs), ...described }
    }),
  )
  if (!pieces.length) return undefined
  shareLines(pieces, aligned)
  const steady = flatten(root).filter((pair) => pair.piece === undefined && !isImport(pair))
  const steadyWords = new Map<string, number>()
  for (const word of comparer.wordsBefore(steady.flatMap((pair) => spansOf(pair, 'before')))) {
    steadyWords.set(word, (steadyWords.get(word) ?? 0) + 1)
  }
  return { ...aligned, pieces, steadyWords }
}

function countPairLines(texts: AlignedFile['texts'], pairs: readonly Pair[]): number {
  const [before = '', after = ''] = SIDES.map((side) =>
    pairs.map(
      (pair) => (pair.before && pair.after ? '' : (pair[side]?.gap ?? '')) + textOf(texts[side], spansOf(pair, side)),
    ),
  ).map((list) => list.join(''))
  // Where a piece leaves one position for another, a diff shows both ends in full.
  const changesPosition =
    pairs.length === 2 && pairs.every((pair) => !pair.before || !pair.after) && sectionOf(pairs[0] as Pair).name
  return changesPosition ? countLines(before, '') + countLines('', after) : countLines(before, after)
}
