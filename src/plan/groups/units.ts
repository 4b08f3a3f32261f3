import { baseNameOf, folderOf, foldersAbove } from '../../languages/source-tree.js'
import { commonest, groupBy } from '../../collections.js'
import { areasOf, packageOf, TESTS, type Area } from './areas.js'
import { isCompanion, LOCK_FILES, stemOf, subjectOf } from './file-kinds.js'
import type { Cluster } from './request.js'

/** Clusters that a reviewer wants to see together, placed by their main file. */
export interface Unit extends Cluster {
  main: string
  area: Area
}

/** Joins each test, snapshot and type file to its source, and each lock file to its manifest. Sorted by place. */
export function unitsOf(clusters: readonly Cluster[], packages: ReadonlySet<string>): Unit[] {
  const paths = clusters.flatMap((cluster) => cluster.paths).sort()
  const areas = areasOf(paths, packages)
  const clusterOf = new Map(clusters.flatMap((cluster) => cluster.paths.map((path) => [path, cluster] as const)))
  const principalOf = principalFinder(paths, areas, packages)

  // A cluster with a source of its own stays put, so that companions never chain two sources together.
  const hostOf = (cluster: Cluster): Cluster => {
    const principal = cluster.paths.every(isFollower) ? principalOf(cluster.paths[0]!) : undefined
    return principal === undefined ? cluster : clusterOf.get(principal)!
  }
  const units = [...groupBy(clusters, hostOf)].map(([host, members]): Unit => {
    const main = mainOf(host.paths, areas)
    return { ...joined(members), main, area: areas.get(main)! }
  })
  const keys = new Map(
    units.map((unit) => [unit, `${unit.area.join('\x01')}\0${stemOf(unit.main).toLowerCase()}\0${unit.main}`]),
  )
  return units.sort((a, b) => (keys.get(a)! < keys.get(b)! ? -1 : 1))
}

function joined(clusters: readonly Cluster[]): Cluster {
  return {
    paths: clusters.flatMap(({ paths }) => paths),
    lines: clusters.reduce((sum, { lines }) => sum + lines, 0),
    ports: clusters.some(({ ports }) => ports),
  }
}

function isFollower(path: string): boolean {
  return isCompanion(path) || LOCK_FILES.has(baseNameOf(path))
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
