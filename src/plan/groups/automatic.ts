import type { Config } from '../../config/config.js'
import { PartNames } from '../../config/names.js'
import { baseNameOf } from '../../languages/source-tree.js'
import { commonest, groupBy } from '../../collections.js'
import { packageFolders, sharedArea } from './areas.js'
import { readCodeowners, type Owners } from '../changes/codeowners.js'
import { cutByArea, cutToFit, load, mergeDownTo, batchOf, type Batch, type Size } from './cut.js'
import { describer, followedDestination, titleOf } from './naming.js'
import type { Candidate, Group, GroupRequest } from './request.js'
import { partOf, unitsOf, type Unit } from './units.js'

/** GitHub takes no more in one request for reviews. */
const MOST_REVIEWERS = 15

interface Kept {
  name: string
  title: string
  units: Unit[]
}

/** Groups for the candidates that no named group takes: at most `room` of them, but at least one. */
export async function automaticGroups(
  candidates: readonly Candidate[],
  room: number,
  request: GroupRequest,
): Promise<{ groups: Group[]; warnings: string[] }> {
  if (candidates.length === 0) return { groups: [], warnings: [] }
  const { config, base, head } = request
  const warnings: string[] = []
  const owners = config.rest === 'auto' || config.rest === 'codeowners' ? await readCodeowners(base) : undefined
  if (config.rest === 'codeowners' && !owners) {
    warnings.push('"rest" is codeowners, but the base branch has no CODEOWNERS file, so files are grouped by folder.')
  }

  const names = new PartNames()
  for (const { name } of config.groups) names.take([name])
  const mayJoin = (joined: readonly Candidate[], guest: Candidate): boolean =>
    joined.every(({ isEarly, home }) => isEarly === guest.isEarly && home === (guest.home ?? home)) &&
    (guest.lines === 0 || joined.reduce((sum, { lines }) => sum + lines, guest.lines) <= config.maxLines)
  const units = unitsOf(candidates, config.rest === 'directory' ? new Set() : packageFolders([base, head]), mayJoin)
  const { kept, fresh } = keepEarlier(units, names, request)
  const wished = [
    ...kept.map((group) => group.units),
    ...cutStages(fresh, Math.max(1, room - kept.length), config, owners),
  ]
  const settled = settle(wished, room, request, owners)
  const batches = settled.map(batchOf)
  const isGrown = (batch: Batch): boolean => batch.units.length > 1 && load(limitOf(config), batch) > 1
  if (
    config.rest !== 'single' &&
    batches.some((batch) => isGrown(batch) && batch.units.every(({ home }) => home === undefined))
  ) {
    warnings.push(`Some groups are larger than maxFiles or maxLines, to keep within maxParts (${config.maxParts}).`)
  }

  // Where an earlier group had to be cut, its name stays with the most of it.
  const successors = new Map(
    kept.map((group) => [
      commonest(settled.flatMap((members) => members.filter(({ home }) => home === group.name).map(() => members))),
      group,
    ]),
  )
  const describe = describer(settled.flat())
  // Other words for the same files would not tell two parts apart, so the later one is lettered.
  const namesByFiles = new Map<string, string>()
  const nameFor = (members: Unit[]): Pick<Group, 'name' | 'title'> => {
    const isRest = config.rest === 'single' && config.groups.length > 0
    const description = isRest
      ? { names: ['rest', 'remaining-files'], subject: 'the remaining files' }
      : describe(members, teamOf(members, owners))
    const files = [...new Set(members.map(({ main }) => main))].join('\0')
    const namesake = namesByFiles.get(files)
    const name = names.take(namesake === undefined ? description.names : [namesake])
    namesByFiles.set(files, namesake ?? name)
    return { name, title: titleOf(description.subject, members, request) }
  }
  const groups = settled.map((own): Group => {
    const { name, title } = successors.get(own) ?? nameFor(own)
    const paths = [...new Set(own.flatMap((unit) => unit.paths))].sort()
    const members = own.flatMap((unit) => unit.members)
    return {
      name,
      title,
      members,
      paths,
      reviewers: reviewersOf(paths, owners),
      labels: [],
      after: [],
      isFreshlyNamed: !successors.has(own),
      followsMove: followedDestination(own, request) !== undefined,
    }
  })
  return { groups, warnings }
}

/** What lands before the foundation is cut apart from what lands after, each with its share of the room. */
function cutStages(units: Unit[], room: number, config: Config, owners: Owners | undefined): Unit[][] {
  const [early, late] = [units.filter(({ isEarly }) => isEarly), units.filter(({ isEarly }) => !isEarly)]
  const first = cut(early, Math.max(1, late.length ? room >> 1 : room), config, owners)
  return [...first, ...cut(late, Math.max(1, room - first.length), config, owners)].map((batch) => batch.units)
}

/** The wished groups as the request rearranges them. A unit may then lie in several. */
function settle(wished: Unit[][], room: number, request: GroupRequest, owners: Owners | undefined): Unit[][] {
  const unitOf = new Map(wished.flat().flatMap((unit) => unit.members.map((member) => [member, unit] as const)))
  const [early = [], late = []] = [true, false].map((stage) =>
    wished
      .map((units) => units.filter(({ isEarly }) => isEarly === stage).flatMap(({ members }) => members))
      .filter((wish) => wish.length > 0),
  )
  const ownersOf = (member: Candidate): string => {
    const { main, area } = unitOf.get(member)!
    return request.config.rest === 'directory' ? area.join('/') : ownersKey(main, owners)
  }
  const first = request.settle?.(early, room - late.length, ownersOf) ?? early
  const groups = [...first, ...(request.settle?.(late, room - first.length, ownersOf) ?? late)]
  const position = new Map([...unitOf.values()].map((unit, index) => [unit, index]))
  return groups.map((members) =>
    [...groupBy(members, (member) => unitOf.get(member)!)]
      .sort(([a], [b]) => position.get(a)! - position.get(b)!)
      .map(([unit, own]) => (own.length === unit.members.length ? unit : partOf(unit, own))),
  )
}

/** The same for files that have the same owners, and empty for those that have none. */
function ownersKey(path: string, owners: Owners | undefined): string {
  return owners?.(path).join(' ').toLowerCase() ?? ''
}

function limitOf(config: Config): Size {
  return { files: config.maxFiles, lines: config.maxLines }
}

function cut(units: Unit[], room: number, config: Config, owners: Owners | undefined): Batch[] {
  if (units.length === 0) return []
  const whole = batchOf(units)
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
  const byOwners = groupBy(units, ({ main }) => ownersKey(main, owners))
  const batches = [...byOwners].flatMap(([key, owned]) => {
    const ownersTell = key !== '' && (byOwners.size > 1 || config.rest === 'codeowners')
    return ownersTell ? cutToFit(owned, rules) : cutByArea(owned, rules)
  })
  return mergeDownTo(room, batches, limit)
}

/** Where a file has outgrown its group and is now divided, the pieces of it that no longer fit. */
function overflowOf(units: readonly Unit[], { config }: GroupRequest): Unit[] {
  const paths = new Set<string>()
  let lines = 0
  return units.filter((unit) => {
    if (lines + unit.lines > config.maxLines && paths.has(unit.main)) return true
    lines += unit.lines
    paths.add(unit.main)
    return false
  })
}

/** Files stay where reviewers have already seen them, and a new file joins the group of its area if there is room. */
function keepEarlier(units: Unit[], names: PartNames, request: GroupRequest): { kept: Kept[]; fresh: Unit[] } {
  const earlier = (request.earlier ?? []).filter(({ name }) => names.isFree(name))
  // A name is not given to other files even when its group is now empty: its pull request may have landed.
  for (const { name } of earlier) names.take([name])
  const known = new Set(earlier.map(({ name }) => name))
  const overflow = new Set([...groupBy(units, ({ home }) => home).values()].flatMap((own) => overflowOf(own, request)))
  const byHome = groupBy(units, (unit) => (known.has(unit.home ?? '') && !overflow.has(unit) ? unit.home : undefined))
  const kept = earlier.flatMap((group) => {
    const members = byHome.get(group.name)
    return members ? [{ name: group.name, title: group.title, units: members }] : []
  })

  const { config } = request
  const byArea = new Map(kept.map((group) => [sharedArea(group.units.map(({ area }) => area)).join('/'), group]))
  const fresh = (byHome.get(undefined) ?? []).filter((unit) => {
    const host = config.rest === 'single' ? kept[0] : byArea.get(unit.area.join('/'))
    if (!host || host.units[0]?.isEarly !== unit.isEarly) return true
    if (config.rest !== 'single' && load(limitOf(config), batchOf(host.units), batchOf([unit])) > 1) return true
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
