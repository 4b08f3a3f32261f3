import { type Config, hasPins } from '../config/config.js'
import { firstMatcher } from '../config/paths.js'
import type { ChangedFile } from './changes/change.js'
import { readCodeowners } from './changes/codeowners.js'
import { provides } from './changes/places.js'
import { usesOf } from './changes/readings.js'
import type { Draft } from './draft.js'
import { areasOf, packageFolders } from './partition/areas.js'
import { ownersKey } from './partition/by-place.js'
import { extentOf } from './partition/extent.js'
import { followerTest } from './partition/followers.js'
import type { Unit } from './partition/units.js'
import { linesOf } from './pieces/piece.js'
import type { EarlierPart } from './plan.js'
import type { Analysis } from './stubs/demands.js'
import type { OldPlaces } from './stubs/old-places.js'

// A move is staged where its callers follow it behind stubs. Stubs are code to write, review and remove, so a move
// that fits into one part with its callers has none.

interface Study extends Analysis {
  old: OldPlaces
  request: { config: Config; earlier?: readonly EarlierPart[] | undefined }
}

/** How a change falls into units, with or without stubs. */
export interface Trial {
  draft: Draft
  units: readonly Unit[]
}

/** Stubs must take at least this share from the largest part that holds a move or a stub. */
const LEAST_RELIEF = 0.25
/** A change with no more real edits than this share of its lines is a move and nothing else. */
const FEW_EDITS = 0.25

/** Whether a file that the change leaves as it is, or does not port, uses something that the change takes away. */
async function hasStragglers({ change, old }: Study): Promise<boolean> {
  for (const path of [...old.outsiders, ...change.files.keys()].filter((found) => change.after.has(found))) {
    const specifiers = new Map((await usesOf(change.after, path)).map((use) => [`${use.specifier} ${use.name}`, use]))
    for (const { specifier, name, path: target } of await usesOf(change.before, path)) {
      const use = specifiers.get(`${specifier} ${name}`)
      if (!use && change.files.has(path)) continue
      if (target === undefined || !(await provides(change.before, { path: target, name }))) continue
      // A language may read a use that leads nowhere as another one, or as none. Then the old place has to answer it.
      const place = use ? use.path : target
      if (place === undefined || !(await provides(change.after, { path: place, name }))) return true
    }
  }
  return false
}

/** Whether a package offers what moves, so that it has callers outside the repository. */
async function isPublished({ change, old }: Study): Promise<boolean> {
  const answers = old.places.map(async ({ file: { path, language, after }, demands }) => {
    const stub = { path, whole: !after, forwards: [], kept: demands.map(({ place }) => place.name) }
    return language?.stubs?.isPublished(stub, change.before)
  })
  return (await Promise.all(answers)).includes(true)
}

/** Whether one group has both ends of each move, and no other group has a caller of it. */
function staysWithinGroups({ change, moves, request }: Study): boolean {
  const groupOf = firstMatcher(request.config.groups.map(({ paths }) => paths))
  const ways = [...moves.files, ...[...moves.names.values()].map(({ from, to }) => [from.path, to.path] as const)]
  const homes = new Map(ways.map(([from]) => [from, groupOf(from)]))
  const isAtHome = ({ path, before }: ChangedFile): boolean =>
    groupOf(path) < 0 ||
    (before?.uses ?? []).every((use) => (homes.get(use.path ?? '') ?? groupOf(path)) === groupOf(path))
  return (
    ways.length > 0 &&
    ways.every(([from, to]) => groupOf(to) >= 0 && groupOf(to) === homes.get(from)) &&
    [...change.files.values()].every(isAtHome)
  )
}

export async function choosesStaging(studied: Study, tryWith: (isStaged: boolean) => Promise<Trial>): Promise<boolean> {
  const { change, moves, old } = studied
  const { config, earlier = [] } = studied.request
  if (config.staged !== undefined) return config.staged
  // Pins name the pieces of the plan that there would be without them.
  const groups = hasPins(config) ? [] : config.groups
  const isWithinGroups = groups.length > 0 && staysWithinGroups(studied)
  const isAskedFor =
    (groups.length > 0 && !isWithinGroups) ||
    config.foundation.length + config.last.length > 0 ||
    config.rest !== 'auto'
  if (isAskedFor || earlier.some(({ kind = 'group' }) => kind !== 'group')) return true

  const ends = new Set(
    [...moves.files, ...[...moves.names.values()].map(({ from, to }) => [from.path, to.path])].flat(),
  )
  const callers = [...change.files.values()]
    .filter(followerTest(studied))
    .filter(({ path }) => !ends.has(path))
    .map(({ path }) => path)
  if ((old.places.length > 0 || old.missed.size > 0) && (await hasStragglers(studied))) return true
  if (!ends.size || earlier.length > 0 || isWithinGroups) return false

  const holdersOf = ({ draft, units }: Trial): Unit[] =>
    units.filter(({ members }) => members.some(({ file }) => ends.has(file.path) || draft.bridges.edits.has(file.path)))
  const loadOf = (trial: Trial): number =>
    holdersOf(trial)
      .map(({ members }) => extentOf(members))
      .reduce((most, { code, files }) => Math.max(most, code / config.maxLines, files.size / config.maxFiles), 0)
  if (callers.length > config.maxFiles) return true

  const plain = await tryWith(false)
  const { all } = plain.draft.pieces
  if (linesOf(all.filter(({ action, origin }) => action !== 'ports' && !origin)) <= linesOf(all) * FEW_EDITS) {
    const owners = await readCodeowners(change.before)
    const areas = areasOf([...change.files.keys()], packageFolders([change.before, change.after]))
    const places = new Set(callers.map((path) => `${ownersKey(path, owners)} ${areas.get(path)?.[0]}`))
    if (places.size > 1 || (await isPublished(studied))) return true
  }
  return loadOf(plain) > 1 && loadOf(await tryWith(true)) <= loadOf(plain) * (1 - LEAST_RELIEF)
}
