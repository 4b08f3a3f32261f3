import type { Config } from '../../config/config.js'
import { PartNames } from '../../config/names.js'
import { baseNameOf } from '../../languages/source-tree.js'
import { commonest, groupBy } from '../../collections.js'
import { packageFolders, sharedArea } from './areas.js'
import { readCodeowners, type Owners } from './codeowners.js'
import { cutByArea, cutToFit, load, mergeDownTo, pieceOf, type Piece, type Size } from './cut.js'
import { describer, titleOf } from './naming.js'
import type { Cluster, Group, GroupRequest } from './request.js'
import { unitsOf, type Unit } from './units.js'

/** GitHub takes no more in one request for reviews. */
const MOST_REVIEWERS = 15

interface Kept {
  name: string
  title: string
  units: Unit[]
}

/** Groups for the clusters that no named group takes: at most `room` of them, but at least one. */
export async function automaticGroups(
  clusters: readonly Cluster[],
  room: number,
  request: GroupRequest,
): Promise<{ groups: Group[]; warnings: string[] }> {
  if (clusters.length === 0) return { groups: [], warnings: [] }
  const { config, base, head } = request
  const warnings: string[] = []
  const owners = config.rest === 'auto' || config.rest === 'codeowners' ? await readCodeowners(base) : undefined
  if (config.rest === 'codeowners' && !owners) {
    warnings.push('"rest" is codeowners, but the base branch has no CODEOWNERS file, so files are grouped by folder.')
  }

  const names = new PartNames()
  for (const { name } of config.groups) names.take([name])
  const units = unitsOf(clusters, config.rest === 'directory' ? new Set() : packageFolders([base, head]))
  const { kept, fresh } = keepEarlier(units, names, request)
  const pieces = cut(fresh, Math.max(1, room - kept.length), config, owners)
  const isGrown = (piece: Piece): boolean => piece.units.length > 1 && load(limitOf(config), piece) > 1
  if (config.rest !== 'single' && pieces.some(isGrown)) {
    warnings.push(`Some groups are larger than maxFiles or maxLines, to keep within maxParts (${config.maxParts}).`)
  }

  const describe = describer(units)
  const made = pieces.map(({ units: members }): Kept => {
    const isRest = config.rest === 'single' && config.groups.length > 0
    const description = isRest
      ? { names: ['rest', 'remaining-files'], subject: 'the remaining files' }
      : describe(members, teamOf(members, owners))
    return {
      name: names.take(description.names),
      title: titleOf(description.subject, members, request),
      units: members,
    }
  })
  const groups = [...kept, ...made].map(({ name, title, units: members }): Group => {
    const paths = members.flatMap((unit) => unit.paths).sort()
    return { name, title, paths, reviewers: reviewersOf(paths, owners), labels: [], after: [], named: false }
  })
  return { groups, warnings }
}

function limitOf(config: Config): Size {
  return { files: config.maxFiles, lines: config.maxLines }
}

function cut(units: Unit[], room: number, config: Config, owners: Owners | undefined): Piece[] {
  if (units.length === 0) return []
  const whole = pieceOf(units)
  if (config.rest === 'single') return [whole]
  const limit = {
    files: Math.max(config.maxFiles, Math.ceil(whole.files / room)),
    // One huge file is a group by itself, and no reason for the others to grow.
    lines: Math.max(
      config.maxLines,
      units.reduce((sum, { lines }) => sum + Math.min(lines, config.maxLines), 0) / room,
    ),
  }
  const rules = { limit, mergeCrumbs: config.rest !== 'directory' }
  const byOwners = groupBy(units, ({ main }) => owners?.(main).join(' ').toLowerCase() ?? '')
  const pieces = [...byOwners].flatMap(([key, owned]) => {
    const ownersTell = key !== '' && (byOwners.size > 1 || config.rest === 'codeowners')
    return ownersTell ? cutToFit(owned, rules) : cutByArea(owned, rules)
  })
  return mergeDownTo(room, pieces, limit)
}

/** Files stay where reviewers have already seen them, and a new file joins the group of its area if there is room. */
function keepEarlier(units: Unit[], names: PartNames, request: GroupRequest): { kept: Kept[]; fresh: Unit[] } {
  const earlier = (request.earlier ?? []).filter(({ name }) => names.isFree(name))
  // A name is not given to other files even when its group is now empty: its pull request may have landed.
  for (const { name } of earlier) names.take([name])
  const homes = new Map(earlier.flatMap((group) => group.files.map((path) => [path, group] as const)))
  const byHome = groupBy(units, ({ main, paths }) => {
    const known = paths.flatMap((path) => homes.get(path) ?? [])
    return homes.get(main) ?? commonest(known)
  })
  const kept = earlier.flatMap((group) => {
    const members = byHome.get(group)
    return members ? [{ name: group.name, title: group.title, units: members }] : []
  })

  const { config } = request
  const byArea = new Map(kept.map((group) => [sharedArea(group.units.map(({ area }) => area)).join('/'), group]))
  const fresh = (byHome.get(undefined) ?? []).filter((unit) => {
    const host = config.rest === 'single' ? kept[0] : byArea.get(unit.area.join('/'))
    if (!host) return true
    if (config.rest !== 'single' && load(limitOf(config), pieceOf(host.units), pieceOf([unit])) > 1) return true
    host.units.push(unit)
    return false
  })
  return { kept, fresh }
}

/** The short name of the one owner that all the units share. */
function teamOf(units: readonly Unit[], owners: Owners | undefined): string | undefined {
  const [first, ...others] = new Set(units.map(({ main }) => owners?.(main).join(' ')))
  return others.length === 0 && first !== undefined && /^@\S+$/.test(first) ? baseNameOf(first.slice(1)) : undefined
}

/** Those who own the most files first. An email address cannot be asked for a review. */
function reviewersOf(paths: readonly string[], owners: Owners | undefined): string[] {
  const handles = paths.flatMap((path) => owners?.(path) ?? []).filter((owner) => owner.startsWith('@'))
  return [...groupBy(handles, (handle) => handle.toLowerCase()).values()]
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_REVIEWERS)
    .map(([handle = '']) => handle.slice(1))
}
