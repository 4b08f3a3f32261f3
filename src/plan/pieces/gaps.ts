import { type Side, SIDES } from '../changes/change.js'
import type { Pair } from './alignment.js'
import { isImport } from './imports.js'
import type { Section } from './sections.js'

/** A section of a state: its index among its siblings, and the version that it comes from. */
export interface Position {
  at: number
  side: Side
}

function widest(gaps: readonly (string | undefined)[]): string | undefined {
  return gaps.filter((gap) => gap !== undefined).sort((a, b) => b.length - a.length)[0]
}

/** The blank lines between two sections, which need not be neighbours in either version. */
export function gapBetween(siblings: readonly Pair[], first: Position, next: Position): string {
  const [upper, lower] = [siblings[first.at], siblings[next.at]]
  const sectionsUpToNext = (side: Side): Section[] =>
    siblings.slice(first.at + 1, next.at + 1).flatMap((pair) => pair[side] ?? [])

  // Of the versions that have both sections, the one in which they are nearest says most.
  const [nearest] = SIDES.filter((side) => upper?.[side] && lower?.[side])
    .map(sectionsUpToNext)
    .sort((a, b) => a.length - b.length)
  if (nearest) return widest(nearest.map(({ gap }) => gap)) ?? ''

  const aboveNext = widest(sectionsUpToNext(next.side).map(({ gap }) => gap))
  const belowFirst = siblings.slice(first.at + 1).find((pair) => pair[first.side])?.[first.side]?.gap
  const areImports = [upper, lower].every((pair) => pair && isImport(pair))
  return (areImports ? (aboveNext ?? belowFirst) : widest([aboveNext, belowFirst])) ?? ''
}
