import { groupBy } from '../../collections.js'
import type { ImportItem } from '../../languages/layout.js'
import { OTHER_SIDE, type Side, SIDES } from '../changes/change.js'
import { flatten, type Pair, PREAMBLE, sectionOf } from './alignment.js'

/** One item of an import statement, and what decides whether a state of the file has it. */
export interface Import {
  item: ImportItem
  pair: Pair
  /** The version that has it; missing where both do. */
  side: Side | undefined
  /** The name of the piece that adds or drops it. Without one, it comes and goes with the code that uses it. */
  piece: string | undefined
  /** It stays even where no code refers to it, as it does in the version that has it. */
  isUnconditional: boolean
}

/** The names that a version refers to, and those that its code binds. */
export interface Names {
  referred: ReadonlySet<string>
  declared: ReadonlySet<string>
}

export function isImport(pair: Pair): boolean {
  return pair.piece === undefined && sectionOf(pair).kind === 'import'
}

export function itemsOf(pair: Pair, side: Side): ImportItem[] {
  return pair[side]?.blocks[0]?.items ?? []
}

/** The same for an item in either version. */
export function keyOfItem(pair: Pair, item: ImportItem): string {
  return [...pair.within, sectionOf(pair).name, item.word, item.text.replace(/\s+/g, ' ')].join('\0')
}

/** Decides for each import of either version whether it follows its users, or is a piece. */
export function readImports(root: Pair, names: Record<Side, Names>): Import[] {
  const pairs = flatten(root).filter(isImport)
  const [old = [], next = []] = SIDES.map((side) =>
    pairs.flatMap((pair) => itemsOf(pair, side).map((item) => ({ item, pair, side, key: keyOfItem(pair, item) }))),
  )
  const keys = { before: new Set(old.map(({ key }) => key)), after: new Set(next.map(({ key }) => key)) }
  const words = { before: groupBy(old, ({ item }) => item.word), after: groupBy(next, ({ item }) => item.word) }

  return [...next, ...old.filter(({ key }) => !keys.after.has(key))].map(({ item, pair, side, key }): Import => {
    const { word, specifier, passesOn } = item
    const other = OTHER_SIDE[side]
    const isUsed = (at: Side): boolean => word !== undefined && !passesOn && names[at].referred.has(word)
    if (keys[other].has(key)) {
      return { item, pair, side: undefined, piece: undefined, isUnconditional: !SIDES.every(isUsed) }
    }
    const isOwnToSide =
      word !== undefined &&
      !words[other].has(word) &&
      !names[other].referred.has(word) &&
      !names[other].declared.has(word)
    const opensFile = !root[other] && word === undefined && !passesOn
    const piece = opensFile ? PREAMBLE : `(import ${word ?? specifier})`
    return { item, pair, side, piece: isOwnToSide && isUsed(side) ? undefined : piece, isUnconditional: !isUsed(side) }
  })
}
