import type { Oid } from '../../git/objects.js'
import type { Definition, Stub } from '../../languages/language.js'
import { folderOf, foldersAbove } from '../../languages/source-tree.js'
import type { Change, ChangedFile } from '../changes/change.js'
import { provides, traceAll } from '../changes/places.js'
import { append, groupBy, without } from '../../collections.js'
import { type Analysis, type Demand, Demands } from './demands.js'
import { findNeedless } from './audience.js'
import { listerTest, refuseListed } from './listings.js'
import { mentionTerms } from './mentions.js'
import { findPlaced } from './placed.js'
import { FOLDER_SCANS } from '../../languages/index.js'
import { mapFiles, usesOf } from '../changes/readings.js'
import { findPossibleUsers } from './users.js'

/** A file that callers may still want things from after the change has taken them away. */
export interface OldPlace {
  file: ChangedFile
  movedTo: string | undefined
  demands: Demand[]
  /** The files that take its module as a whole, before or after the change. */
  takers?: readonly string[] | undefined
  /** The file that takes its stub, where a module becomes a package of the same name, or the reverse. */
  host?: string | undefined
}

export interface OldPlaces {
  /** The commit that was searched. */
  base: Oid
  places: OldPlace[]
  demands: Demands
  /** Files outside the change that may use an old place. */
  outsiders: string[]
  /** From a deleted file to the added one that callers cannot tell from it. */
  replacements: ReadonlyMap<string, string>
  /** Deleted files that a surviving file uses. */
  missed: ReadonlySet<string>
  /** Those of them that it still uses after the change. */
  stranded: ReadonlySet<string>
  /** Moved files that are found by where they are, and so are never in two places. */
  placed: ReadonlySet<string>
}

function findReplacements(files: readonly ChangedFile[]): Map<string, string> {
  const added = groupBy(
    files.filter((file) => !file.before && file.after?.outline),
    (file) => file.after?.outline?.module,
  )
  return new Map(
    files.flatMap((file): [string, string][] => {
      const replacement = file.after ? undefined : added.get(file.before?.outline?.module)?.[0]
      return replacement ? [[file.path, replacement.path]] : []
    }),
  )
}

/** A file whose replacement lies in another folder would hide it, so the names that this lacks are forwarded there. */
async function findHosted(
  change: Change,
  replacements: ReadonlyMap<string, string>,
  demandsOn: ReadonlyMap<string, Demand[]>,
): Promise<Map<string, OldPlace>> {
  const hosted = new Map<string, OldPlace>()
  for (const [path, host] of replacements) {
    const [file, next] = [change.files.get(path), change.files.get(host)]
    if (!file || folderOf(path) === folderOf(host) || file.before?.outline?.unsure || next?.after?.outline?.unsure)
      continue
    if (foldersAbove(host)[1] !== folderOf(path) && foldersAbove(path)[1] !== folderOf(host)) continue
    const demands: Demand[] = []
    for (const demand of demandsOn.get(path) ?? []) {
      demand.unkeepable ??= `${host} takes the place of its file`
      if (!(await provides(change.after, { path: host, name: demand.place.name }))) demands.push(demand)
    }
    hosted.set(path, { file, movedTo: undefined, demands, host })
  }
  return hosted
}

/** Whether the old file could stay beside the new ones, also on a file system that ignores case. */
export function hasRoom(change: Change, path: string, movedTo: string | undefined): boolean {
  if (change.after.entry(path) || change.after.hasFolder(path)) return false
  return (
    movedTo?.toLowerCase() !== path.toLowerCase() && foldersAbove(path).every((above) => !change.after.entry(above))
  )
}

const namesOf = (definitions: readonly Definition[] = []): string[] => definitions.map(({ name }) => name)

async function losesNames(change: Change, { path, before, after }: ChangedFile): Promise<boolean> {
  const offered = before?.outline?.definitions.filter(({ kind, exported }) => kind !== 'alias' || exported) ?? []
  for (const name of without(namesOf(offered), namesOf(after?.outline?.definitions))) {
    if (!(await provides(change.after, { path, name }))) return true
  }
  return false
}

/** The files outside the change that may use something that it takes away. */
async function findOutsiders({ change, moves }: Analysis, base: Oid): Promise<string[]> {
  const movedFrom = groupBy(moves.names.values(), (move) => move.from.path)
  const drafts: Stub[] = []
  for (const file of change.files.values()) {
    const moved = moves.files.has(file.path) || movedFrom.has(file.path)
    if (!file.before?.outline || (file.isTest && !moved)) continue
    if (file.after && !(await losesNames(change, file))) continue
    const kept = without(namesOf(file.before.outline.definitions), namesOf(file.after?.outline?.definitions))
    drafts.push({ path: file.path, whole: !file.after, forwards: [], kept })
  }
  if (!drafts.length) return []
  const unchanged = change.before.paths().filter((path) => !change.files.has(path))
  const staysInFolder = [...moves.files].some(([from, to]) => folderOf(from) === folderOf(to))
  return findPossibleUsers(
    change.before,
    base,
    drafts,
    unchanged,
    [...mentionTerms(drafts), ...(staysInFolder ? FOLDER_SCANS : [])],
    listerTest(drafts),
  )
}

export async function findOldPlaces(analysis: Analysis, base: Oid): Promise<OldPlaces> {
  const { change, moves } = analysis
  const files = [...change.files.values()]
  const outsiders = await findOutsiders(analysis, base)
  const callers = [
    ...files.map((file) => ({ path: file.path, uses: file.before?.uses ?? [], file })),
    ...(await mapFiles(change.before, outsiders, async (path) => ({
      path,
      uses: await usesOf(change.before, path),
      file: undefined,
    }))),
  ]

  const chains = await traceAll(
    change.before,
    callers.flatMap(({ uses }) => uses),
  )
  const demands = new Demands(analysis)
  await demands.addExports()
  const [missed, stranded] = [new Set<string>(), new Set<string>()]
  for (const { path, uses, file } of callers) {
    await demands.addCaller(path, uses, file)
    if (file && !file.after) continue
    const lasting = new Set((file?.after?.uses ?? uses).map(({ specifier }) => specifier))
    for (const use of uses) {
      if (use.path === undefined || change.after.has(use.path)) continue
      missed.add(use.path)
      if (lasting.has(use.specifier)) stranded.add(use.path)
    }
  }

  const ported = files.map(({ path, after }) => ({ path, uses: after?.uses ?? [] }))
  const takers = new Map<string, string[]>()
  for (const { path, uses } of [...callers, ...ported]) {
    for (const use of uses) if (use.path !== undefined && use.name === undefined) append(takers, use.path, path)
  }
  const readers = callers.map(({ path }) => path)
  for (const demand of await findNeedless(analysis, demands.byPlace.values(), readers, takers)) demands.withdraw(demand)
  if (demands.byPlace.size) {
    await demands.refuseShadowing(
      await traceAll(
        change.after,
        ported.flatMap(({ uses }) => uses),
      ),
    )
    await refuseListed(change, readers, [...demands.byPlace.values()])
  }

  const imported = new Set([...callers.flatMap(({ uses }) => uses), ...chains.flat()].flatMap(({ path }) => path ?? []))
  const placed = await findPlaced(analysis, imported, outsiders)
  const replacements = findReplacements(files)
  const demandsOn = groupBy(demands.byPlace.values(), (demand) => demand.place.path)
  const hosted = await findHosted(change, replacements, demandsOn)
  const places = files.flatMap((file): OldPlace[] => {
    const { path, before, after } = file
    const place = hosted.get(path)
    if (place) return place.demands.length ? [place] : []
    const movedTo = moves.files.get(path)
    const own = demandsOn.get(path) ?? []
    if (!before?.outline || before.outline.unsure || (after && (!after.outline || after.outline.unsure))) return []
    if (!after && (placed.has(path) || !hasRoom(change, path, movedTo))) return []
    const leavesNames =
      !replacements.has(path) || own.some((demand) => !demand.target || demand.target.path !== replacements.get(path))
    const isWanted = own.some((demand) => demand.callers.size) || missed.has(path)
    if (!leavesNames || (file.isTest && !isWanted)) return []
    return own.length || (movedTo && isWanted) ? [{ file, movedTo, demands: own, takers: takers.get(path) }] : []
  })
  return { base, places, demands, outsiders, replacements, missed, stranded, placed }
}
