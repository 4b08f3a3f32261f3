import type { Constraint, OpenChange, Spot } from '../../constraints.js'
import { folderOf } from '../../source-tree.js'
import { cratesOf, type Module } from '../resolution/crates.js'
import { pathsIn } from '../resolution/names.js'
import { MANIFEST } from '../settings.js'
import { allMemberConstraints } from './members.js'
import { nameConstraints } from './names.js'
import { keyOf, type Site, siteOf, tie, Version } from './version.js'

const lineOf = ({ parent, declaration }: Module): Site[] =>
  parent && declaration ? [{ module: parent, item: declaration }] : []

/** A file is compiled only while a `mod` line or its manifest declares it, and that line fails without the file. */
function declarations(version: Version): Constraint[] {
  const { other, side } = version
  const tops = (of: Version): Module[] => of.crates.flatMap(({ files }) => [...files.values()])
  const byPath = new Map(tops(other).map((module) => [module.file.path, module]))
  const byLine = new Map(tops(other).flatMap((module) => lineOf(module).map((line) => [keyOf(line), module] as const)))
  return tops(version).flatMap((module) => {
    const { file, crate } = module
    const [line, same] = [lineOf(module), byPath.get(file.path)]
    const whole: Spot[] = [{ path: file.path, side }]
    const reason = `${file.path} counts only while it is declared`
    if (same) {
      const isMoved = String(line.map(keyOf)) !== String(lineOf(same).map(keyOf))
      return isMoved ? tie(version.spots(line), [...other.spots(lineOf(same)), ...whole], reason) : []
    }
    if (!version.changed.includes(module) && !line.some((site) => version.isOwn(site))) return []
    const heir = line[0] && byLine.get(keyOf(line[0]))
    if (heir) return tie([...whole, ...version.spots(line)], [{ path: heir.file.path, side: other.side }], reason)
    const declaring = line.length || !crate.manifest ? version.spots(line) : [{ path: crate.manifest.path, side }]
    // A program needs its `main`, and a module is there with its first piece.
    const main = file.root.children.filter(({ name }) => name === 'main').map((item) => ({ module, item }))
    return [
      version.serve(declaring, whole, { reason }),
      version.serve(whole, declaring, { reason, isChoice: true }),
      version.serve(version.spots(main), whole, { reason }),
    ]
  })
}

/** The manifests of a workspace refer to each other, and code needs what they ask for. */
async function dependencies(change: OpenChange, versions: readonly Version[]): Promise<Constraint[]> {
  const { before, after } = change
  const paths = [...new Set([...before.named(MANIFEST), ...after.named(MANIFEST)])]
  const differ = await Promise.all(paths.map(async (path) => (await before.read(path)) !== (await after.read(path))))
  const manifests = paths.filter((_, at) => differ[at]).map((path): Spot => ({ path, side: 'after' }))
  const ofUsers = versions.flatMap((version) =>
    version.changed.map(async (module) => {
      const { manifest } = module.crate
      const other = manifest && (await cratesOf(change[version.other.side]).manifestIn(folderOf(manifest.path)))
      return [...(manifest?.dependencies ?? [])].flatMap(([name, { source }]) => {
        const same = other?.dependencies.get(name)
        if (same?.source === source) return []
        const users = pathsIn(module).filter(
          ({ use, routes }) => use.segments[0]?.name === name || routes[0]?.outside?.[0] === name,
        )
        const why = { reason: `${module.file.path} needs ${name}`, doubt: !!same && version.side === 'before' }
        return version.serve(manifests, version.spots(users.map(siteOf)), why)
      })
    }),
  )
  const together = tie(manifests.slice(0, 1), manifests, 'the manifests of a workspace must agree')
  return [...together, ...(await Promise.all(ofUsers)).flat()]
}

/** What the compiler asks beyond names that resolve, which includes that nothing be unused. */
export async function constraints(change: OpenChange): Promise<Constraint[]> {
  const versions = await Version.pair(change)
  return [
    ...versions.flatMap(declarations),
    ...(await dependencies(change, versions)),
    ...nameConstraints(...versions),
    ...versions.flatMap(allMemberConstraints),
  ].filter(({ firsts, nexts }) => firsts.length > 0 && nexts.length > 0)
}
