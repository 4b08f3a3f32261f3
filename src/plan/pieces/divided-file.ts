import { once } from '../../caches.js'
import type { Layout } from '../../languages/layout.js'
import { type ChangedFile, type Side, SIDES } from '../changes/change.js'
import { align, flatten, sectionOf, spansOf } from './alignment.js'
import type { Comparer } from './comparer.js'
import { codesOf, contentsOf } from './contents.js'
import { sortImports } from './import-order.js'
import { isImport, type Names, readImports } from './imports.js'
import { countPairLines, shareLines } from './lines.js'
import { joinMovedTests } from './moved-tests.js'
import type { Piece } from './piece.js'
import type { AlignedFile } from './render.js'
import { sectionsOf } from './sections.js'

/** A file that is cut into pieces, with what links need to know of the code that stays as it is. */
export interface DividedFile extends AlignedFile {
  pieces: Piece[]
  /** How often each word occurs in the code that does not change. */
  steadyWords: () => ReadonlyMap<string, number>
}

type Layouts = Record<Side, Layout | undefined>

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
  const root = align(
    { texts, isRenamed: (old, next) => comparer.isRenamed(old, next), isForwarder: (old) => comparer.isForwarder(old) },
    before,
    after,
  )
  sortImports(file, root.children ?? [])
  const imports = readImports(root, { before: namesIn(layouts.before), after: namesIn(layouts.after) })
  const references = { before: layouts.before?.references ?? [], after: layouts.after?.references ?? [] }
  return { language: file.language, texts, root, imports, references }
}

function countSteadyWords({ root }: AlignedFile, comparer: Comparer): Map<string, number> {
  const steady = flatten(root).filter((pair) => pair.piece === undefined && !isImport(pair))
  const counts = new Map<string, number>()
  for (const word of comparer.wordsBefore(steady.flatMap((pair) => spansOf(pair, 'before')))) {
    counts.set(word, (counts.get(word) ?? 0) + 1)
  }
  return counts
}

/** Missing where the file cannot be divided: one of its versions holds no code, or its code does not change. */
export async function divideFile(
  file: ChangedFile,
  layouts: Layouts,
  comparer: Comparer,
  lines: number,
): Promise<DividedFile | undefined> {
  const aligned = alignFile(file, layouts, comparer)
  if (!aligned) return undefined
  joinMovedTests(aligned.root, (old, next) => comparer.isAlike(old, next))
  const contents = contentsOf(aligned)
  if (!contents.length) return undefined
  const [before = [], after = []] = SIDES.map((side) => codesOf(file, aligned, contents, side, layouts[side]))

  const pieces = await Promise.all(
    contents.map(async ({ name, pairs }, index): Promise<Piece> => {
      const newest = pairs.findLast((pair) => pair.after) ?? pairs[0]
      const kind = newest ? sectionOf(newest).kind : 'import'
      const described = await comparer.describe(kind, before[index], after[index])
      return {
        file,
        name,
        kind,
        within: newest?.within ?? [],
        lines: countPairLines(aligned.texts, pairs),
        ...described,
      }
    }),
  )
  shareLines(pieces, aligned, lines)
  return { ...aligned, pieces, steadyWords: once(() => countSteadyWords(aligned, comparer)) }
}
