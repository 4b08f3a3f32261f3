import { commonest, groupBy } from '../../collections.js'
import type { Config } from '../../config/config.js'
import type { Owners } from '../changes/codeowners.js'
import { isCompanion, stemOf, topicOfFile } from '../changes/file-kinds.js'

import { pathsOf } from '../pieces/piece.js'
import { type Area, areasOf, packageOf, TESTS } from './areas.js'
import { cutByArea, cutToFit, type Item, type Size } from './batches.js'
import { linesIn } from './cluster-graph.js'
import type { Unit } from './units.js'

/** The units of one file and of its tests, placed by that file. */
export interface Placed extends Item {
  units: Unit[]
  main: string
}

/** The same for files that have the same owners, and empty for those that have none. */
export function ownersKey(path: string, owners: Owners | undefined): string {
  return owners?.(path).join(' ').toLowerCase() ?? ''
}

/** The first source in the area that holds most of a unit's files. */
function mainOf({ members }: Unit, areas: ReadonlyMap<string, Area>): string {
  const paths = pathsOf(members)
  const sources = paths.some((path) => !isCompanion(path)) ? paths.filter((path) => !isCompanion(path)) : paths
  const keys = sources.map((path) => areas.get(path)?.join('/'))
  return sources[keys.indexOf(commonest(keys))] ?? ''
}

/** Finds the source that a test, snapshot or type file is named after: in its area, or else alone in its package. */
function sourceFinder(areas: ReadonlyMap<string, Area>, packages: ReadonlySet<string>): (path: string) => string {
  const inPackage = (path: string): string => `${packageOf(path, packages)}\0${topicOfFile(path)}`
  const inArea = (path: string): string => `${areas.get(path)?.join('/')}\0${topicOfFile(path)}`
  const sources = [...areas.keys()].filter((path) => !isCompanion(path))
  const [byArea, byPackage] = [groupBy(sources, inArea), groupBy(sources, inPackage)]
  return (path) => {
    if (!isCompanion(path)) return path
    const [namesake, other] = (areas.get(path)?.includes(TESTS) && byPackage.get(inPackage(path))) || []
    return byArea.get(inArea(path))?.[0] ?? (other ? undefined : namesake) ?? path
  }
}

/** Gives each unit its place. Sorted by that. */
export function placeUnits(units: readonly Unit[], packages: ReadonlySet<string>, maxLines: number): Placed[] {
  const areas = areasOf(pathsOf(units.flatMap(({ members }) => members)), packages)
  const sourceOf = sourceFinder(areas, packages)
  const placed = [...groupBy(units, (unit) => sourceOf(mainOf(unit, areas)))].flatMap(([main, own]) =>
    (linesIn(own) > maxLines ? own.map((unit) => [unit]) : [own]).map((some) => {
      const area = areas.get(main) ?? []
      const files = pathsOf(some.flatMap(({ members }) => members)).length
      const key = `${area.join('\x01')}\0${stemOf(main).toLowerCase()}\0${main}`
      return { units: some, main, area, files, lines: linesIn(some), key }
    }),
  )
  return placed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key !== b.key)))
}

/** Cuts by owner where that tells files apart, and else by package and folder. */
export function cutByPlace(
  placed: Placed[],
  limit: Size,
  rest: Config['rest'],
  owners: Owners | undefined,
  fewestLines: number,
): Placed[][] {
  if (rest === 'single') return placed.length ? [placed] : []
  const rules = { limit, joinsSmall: rest !== 'directory', fewestLines }
  const byOwners = groupBy(placed, ({ main }) => (rest === 'directory' ? '' : ownersKey(main, owners)))
  return [...byOwners].flatMap(([key, owned]) =>
    key !== '' && (byOwners.size > 1 || rest === 'codeowners') ? cutToFit(owned, rules) : cutByArea(owned, rules),
  )
}
