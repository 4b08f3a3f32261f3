import { baseNameOf, folderOf, foldersAbove } from '../../languages/source-tree.js'
import { append, commonest, groupBy } from '../../collections.js'
import { areasOf, packageOf, TESTS, type Area } from './areas.js'
import { isCompanion, isLockFile, LOCK_FILES, stemOf, subjectOf } from '../changes/file-kinds.js'
import type { Candidate } from './request.js'

/** Candidates that a reviewer wants to see together, placed by their main file. */
export interface Unit extends Candidate {
  members: Candidate[]
  main: string
  area: Area
}

/**
 * Joins each test, snapshot and type file to its source, and each lock file to its manifest, where `mayJoin` allows
 * those already joined one more. Sorted by place.
 */
export function unitsOf(
  candidates: readonly Candidate[],
  packages: ReadonlySet<string>,
  mayJoin: (joined: readonly Candidate[], guest: Candidate) => boolean,
): Unit[] {
  const paths = [...new Set(candidates.flatMap((candidate) => candidate.paths))].sort()
  const areas = areasOf(paths, packages)
  const candidateOf = new Map(
    candidates.flatMap((candidate) => candidate.paths.map((path) => [path, candidate] as const)),
  )
  const principalOf = principalFinder(paths, areas, packages)

  // A candidate with a source of its own stays put, so that companions never chain two sources together.
  const guests = new Map<Candidate, Candidate[]>()
  const hostOf = (candidate: Candidate): Candidate => {
    const principal = candidate.paths.every(isFollower) ? principalOf(candidate.paths[0]!) : undefined
    const host = principal === undefined ? candidate : candidateOf.get(principal)!
    if (host === candidate || !mayJoin([host, ...(guests.get(host) ?? [])], candidate)) return candidate
    append(guests, host, candidate)
    return host
  }
  const units = [...groupBy(candidates, hostOf)].map(([host, members]): Unit => {
    const main = mainOf(host.paths, areas)
    return { ...joined(members), members, main, area: areas.get(main)! }
  })
  const keys = new Map(
    units.map((unit) => [unit, `${unit.area.join('\x01')}\0${stemOf(unit.main).toLowerCase()}\0${unit.main}`]),
  )
  return units.sort((a, b) => (keys.get(a)! < keys.get(b)! ? -1 : Number(keys.get(a) !== keys.get(b))))
}

/** A unit with only some of its members. */
export function partOf(unit: Unit, members: Candidate[]): Unit {
  const part = joined(members)
  return { ...part, members, area: unit.area, main: part.paths.includes(unit.main) ? unit.main : part.paths[0]! }
}

function joined(candidates: readonly Candidate[]): Candidate {
  return {
    paths: [...new Set(candidates.flatMap(({ paths }) => paths))],
    lines: candidates.reduce((sum, { lines }) => sum + lines, 0),
    ports: candidates.some(({ ports }) => ports),
    isEarly: candidates.some(({ isEarly }) => isEarly),
    home: commonest(candidates.flatMap(({ home }) => home ?? [])),
  }
}

function isFollower(path: string): boolean {
  return isCompanion(path) || isLockFile(path)
}

/** The first source in the area that holds most of them. */
function mainOf(paths: readonly string[], areas: ReadonlyMap<string, Area>): string {
  if (paths.length === 1) return paths[0]!
  const sources = paths.filter((path) => !isFollower(path))
  const candidates = sources.length > 0 ? sources : paths
  const keys = candidates.map((path) => areas.get(path)?.join('/'))
  return candidates[keys.indexOf(commonest(keys))]!
}

function principalFinder(
  paths: readonly string[],
  areas: ReadonlyMap<string, Area>,
  packages: ReadonlySet<string>,
): (follower: string) => string | undefined {
  const inPackage = (path: string): string => `${packageOf(path, packages)}\0${topicOf(path)}`
  const inArea = (path: string): string => `${areas.get(path)?.join('/')}\0${topicOf(path)}`
  const sources = paths.filter((path) => !isFollower(path))
  const sourcesInArea = groupBy(sources, inArea)
  const sourcesInPackage = groupBy(sources, inPackage)
  const companionsInArea = groupBy(paths.filter(isCompanion), inArea)
  const byName = groupBy(sources, baseNameOf)

  return (path) => {
    const manifest = LOCK_FILES.get(baseNameOf(path))
    if (manifest !== undefined) {
      // A workspace has one lock file for the manifests below it.
      const below = byName.get(manifest)?.filter((other) => foldersAbove(other).includes(folderOf(path))) ?? []
      return below.find((other) => folderOf(other) === folderOf(path)) ?? below[0]
    }
    const [near] = sourcesInArea.get(inArea(path)) ?? []
    const namesakes = areas.get(path)?.includes(TESTS) ? sourcesInPackage.get(inPackage(path)) : undefined
    return near ?? (namesakes?.length === 1 ? namesakes[0] : companionsInArea.get(inArea(path))?.[0])
  }
}

function topicOf(path: string): string {
  const name = isCompanion(path) ? subjectOf(path) : stemOf(path)
  const topic = /^(index|__init__)$/.test(name) && path.includes('/') ? baseNameOf(folderOf(path)) : name
  return topic.toLowerCase().replace(/[_-]/g, '')
}
