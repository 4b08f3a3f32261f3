import { OTHER_SIDE, type Side, SIDES } from '../changes/change.js'
import { type Pair, sectionOf } from './alignment.js'
import { isImport } from './imports.js'
import { isImportWrapper, type Section } from './sections.js'

/** A section of a state: its index among its siblings, and the version that it comes from. */
export interface Position {
  at: number
  side: Side
}

function widest(gaps: readonly (string | undefined)[]): string | undefined {
  return gaps.filter((gap) => gap !== undefined).sort((a, b) => b.length - a.length)[0]
}

/** Formatters leave more room above a function or class than above other code, so the version with the like decides. */
function gapBelowImports(siblings: readonly Pair[], { at, side }: Position): string | undefined {
  const hasBody = (section: Section | undefined): boolean =>
    section?.blocks.some(({ signature, children }) => signature?.parameters ?? children) ?? false
  const firstCodeIn = (version: Side): Section | undefined => {
    const lastImport = siblings.slice(0, at).findLastIndex((pair) => pair[version] && isImport(pair))
    return lastImport === -1
      ? undefined
      : siblings.find((pair, index) => index > lastImport && pair[version])?.[version]
  }
  const models = [side, OTHER_SIDE[side]].flatMap((version) => firstCodeIn(version) ?? [])
  return models.find(
    (model) => model.kind !== 'import' && !isImportWrapper(model) && hasBody(model) === hasBody(siblings[at]?.[side]),
  )?.gap
}

/** The blank lines between two sections, which need not be neighbours in either version. */
export function gapBetween(siblings: readonly Pair[], first: Position, next: Position, lineEnd: string): string {
  const [upper, lower] = [siblings[first.at], siblings[next.at]]
  const shareVersion = SIDES.some((side) => upper?.[side] && lower?.[side])
  if (upper?.importGroup !== undefined && lower?.importGroup !== undefined && !shareVersion) {
    return upper.importGroup === lower.importGroup ? '' : lineEnd
  }
  const opening =
    upper && lower && isImport(upper) && !isImport(lower) && !isImportWrapper(sectionOf(lower))
      ? gapBelowImports(siblings, next)
      : undefined
  if (opening !== undefined) return opening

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
