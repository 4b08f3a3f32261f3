import { groupBy, without } from '../../collections.js'
import { type Config, CONFIG_PATHS, type GroupConfig } from '../../config/config.js'

import { matcherOf } from '../affinity/mentions.js'
import { type CommitsOf, findTopics } from '../affinity/topics.js'
import { type Owners, readCodeowners } from '../changes/codeowners.js'
import type { Draft } from '../draft.js'
import type { Linked } from '../links/find-links.js'
import type { Link, Links } from '../links/links.js'
import { followerTest } from './followers.js'
import { pathsOf, type Piece } from '../pieces/piece.js'
import { PinRefusal } from '../pin-refusal.js'
import type { EarlierPart } from '../plan.js'
import { packageFolders } from './areas.js'
import { load, SMALL_LOAD } from './batches.js'
import { cutByPlace, ownersKey, type Placed, placeUnits } from './by-place.js'
import type { Claims } from './claims.js'
import { ClusterGraph, linesIn } from './cluster-graph.js'
import { findConflicts } from './conflicts.js'
import { extentOf } from './extent.js'
import type { Limits } from './fitting.js'
import { homeFinder } from './earlier.js'
import { type Ends, findEnds } from './ends.js'
import { formNamedGroups, formPinnedGroups, patternWarnings, yieldToPins } from './named-groups.js'
import { followPossibleLinks } from './order.js'
import { type Block, gather, type PartGraph } from './pins.js'
import { search } from './search.js'
import { findSweeps, type Sweep } from './sweeps.js'
import { formUnits, type Unit } from './units.js'

export interface PartitionRequest {
  config: Config
  /** A previous split of the same change, whose parts keep their pieces. */
  earlier: readonly EarlierPart[]
  commitsOf?: CommitsOf | undefined
  claims: Claims
  title?: string | undefined
}

/** What made some units one part before the search began. */
export type Pin =
  | { by: 'foundation' | 'last' }
  | { by: 'group'; group: GroupConfig }
  | { by: 'earlier'; part: EarlierPart }
  | { by: 'place'; placed: readonly Placed[]; sweep: Sweep['kind'] | undefined }

/** One part of the partition, which has no name yet. */
export interface Cell {
  units: Unit[]
  pin: Pin | undefined
  /** The foundation needs it. */
  isEarly: boolean
  after: Cell[]
}

export interface Partition {
  /** In an order that can land. */
  cells: Cell[]
  /** The change to splitbot's own configuration, for whichever part comes first. */
  configuration: Unit[]
  ends: Ends
  owners: Owners | undefined
  /** The possible links that the order goes against. */
  unmet: Link[]
}

/** How much an earlier part that is over the limit may grow. */
const GROWTH = 1.25
/** A title speaks of a change that has this share of its words. */
const TELLING_SHARE = 0.5

export function piecesOf({ units }: Pick<Cell, 'units'>): Piece[] {
  return units.flatMap(({ members }) => members)
}

/** Whether a change has a title that speaks of it, or else is a branch on which someone has worked for a while. */
function isOneConcern(pieces: readonly Piece[], title: string | undefined, commitsOf: CommitsOf | undefined): boolean {
  if (title === undefined) return commitsOf !== undefined
  return title.includes(' ') && (matcherOf([pieces])(title)[0] ?? 0) >= TELLING_SHARE
}

/** The limits, raised as far as it takes for the units to fit into `room` parts. */
function limitsFor(units: readonly Unit[], room: number, { maxLines, maxFiles }: Config): Limits {
  // One huge unit is a part by itself, and no reason for the others to grow.
  const code = units.reduce((sum, { members }) => sum + Math.min(extentOf(members).code, maxLines), 0)
  const { files } = extentOf(piecesOf({ units: [...units] }))
  return { maxLines: Math.max(maxLines, code / room), maxFiles: Math.max(maxFiles, Math.ceil(files.size / room)) }
}

/** Assigns every piece to a part: first the pins, from the firmest to the loosest, and then the search. */
class Partitioner {
  readonly graph: PartGraph
  readonly #draft: Draft
  readonly #config: Config
  readonly #ends: Ends
  readonly #owners: Owners | undefined
  /** By any one unit of the part. */
  readonly #pins = new Map<Unit, Pin>()

  constructor(draft: Draft, units: readonly Unit[], ends: Ends, config: Config, owners: Owners | undefined) {
    this.graph = new ClusterGraph(
      units,
      ({ earlier }) => [...earlier],
      ({ lines }) => lines,
    )
    this.#draft = draft
    this.#ends = ends
    this.#config = config
    this.#owners = owners
  }

  /** The pin of each part that has one. Where a sweep has joined an earlier part, the earlier one counts. */
  pins(): Map<Block, Pin> {
    return new Map([...this.#pins].reverse().map(([unit, pin]) => [this.graph.of(unit), pin]))
  }

  /** The units of the parts that have no pin. */
  loose(): Unit[] {
    const pins = this.pins()
    return this.graph.clusters().flatMap((block) => (pins.has(block) ? [] : block.members))
  }

  isEarly({ members }: Pick<Block, 'members'>): boolean {
    return members.some((unit) => this.#ends.early.has(unit))
  }

  pinEndsAndGroups(claims: Claims): void {
    const formed = formPinnedGroups(this.graph, this.loose(), claims)
    yieldToPins(this.#ends, this.graph, formed)
    for (const by of ['foundation', 'last'] as const) this.#pin([...this.#ends[by]], { by })
    formNamedGroups(this.graph, this.loose(), formed, { claims, ends: this.#ends, maxParts: this.#config.maxParts })
    for (const [group, unit] of formed) this.#pins.set(unit, { by: 'group', group })
  }

  /** Pieces stay where reviewers have already seen them. */
  pinEarlier(earlier: readonly EarlierPart[], { maxLines }: Limits, { groups }: Claims): void {
    const named = new Set(groups.map(({ name }) => name.toLowerCase()))
    const homeOf = homeFinder(earlier)
    for (const [part, units] of groupBy(this.loose(), ({ members }) => homeOf(members))) {
      if (!part || (part.kind ?? 'group') !== 'group' || named.has(part.name.toLowerCase())) continue
      const [stage = []] = this.#byStage(units).sort((a, b) => linesIn(b) - linesIn(a))
      // A part that has far outgrown both the limit and itself keeps what fits.
      const most = Math.max(maxLines, (part.lines ?? 0) * GROWTH)
      let code = 0
      const fitting = stage.filter((unit, at) => (code += extentOf(unit.members).code) <= most || at === 0)
      this.#pin(fitting, { by: 'earlier', part })
    }
  }

  /** A sweep that is too large, has several owners or follows stubs is cut by place. So is all, if `rest` says so. */
  pinByPlace({ maxFiles: files, maxLines: lines }: Limits): void {
    const { change } = this.#draft
    const { rest } = this.#config
    const hasStubs = this.#draft.isStaged || this.#draft.bridgePieces.size > 0
    const followsMove = followerTest(this.#draft.original, this.#draft.bridges.apiChanges)
    const bridged = new Set(this.#draft.bridges.apiChanges.flatMap(({ callers }) => callers))
    const sweeps = this.#byStage(this.loose()).flatMap((units): Partial<Sweep>[] =>
      rest === 'auto' ? findSweeps(units, ({ file }) => hasStubs && followsMove(file), bridged) : [{ units }],
    )
    const packages = rest === 'directory' || !sweeps.length ? [] : packageFolders([change.before, change.after])
    for (const { kind, units = [] } of sweeps) {
      const all = placeUnits(units, new Set(packages), lines).filter((placed) => !this.#joinEarlier(placed))
      const hasOneOwner = new Set(all.map(({ main }) => ownersKey(main, this.#owners))).size === 1
      if (kind && kind !== 'port' && hasOneOwner && load({ files, lines }, all) <= 1) {
        gather(this.graph, units)
        continue
      }
      // Nobody needs a pull request for each folder to read a few comments.
      const fewestLines = kind === 'cosmetic' ? lines * SMALL_LOAD : 0
      for (const placed of cutByPlace(all, { files, lines }, rest, this.#owners, fewestLines)) {
        // Each layer of a place is a part.
        for (let left = placed.flatMap((one) => one.units); left.length;) {
          const layer = gather(this.graph, left)
          // A few edits that no owner sets apart are free to join a neighbour.
          const size = { files: pathsOf(piecesOf({ units: layer })).length, lines: linesIn(layer) }
          if (kind !== 'edit' || !hasOneOwner || load({ files, lines }, [size]) >= SMALL_LOAD)
            this.#pin(layer, { by: 'place', placed, sweep: kind })
          left = without(left, layer)
        }
      }
    }
  }

  /** A new caller joins the earlier part that has its folder, if there is room. */
  #joinEarlier({ units, main, ...size }: Placed): boolean {
    const { rest, maxFiles, maxLines } = this.#config
    const folder = main.slice(0, main.lastIndexOf('/') + 1)
    return [...this.#pins].some(([host, pin]) => {
      const block = this.graph.of(host)
      if (pin.by !== 'earlier' || this.isEarly(block) !== this.isEarly({ members: units })) return false
      const paths = pathsOf(piecesOf({ units: block.members }))
      const hasRoom =
        load({ files: maxFiles, lines: maxLines }, [size, { files: paths.length, lines: block.lines }]) <= 1
      const isNear = paths.every((path) => path.startsWith(folder) || !path.includes('/')) && folder !== ''
      const isFree = this.graph.mergedByTie([host, ...units]).length === this.graph.clusters([host, ...units]).length
      if (!isFree || !(rest === 'single' || (hasRoom && isNear))) return false
      this.graph.tie([host, ...units])
      return true
    })
  }

  #byStage(units: readonly Unit[]): Unit[][] {
    return [...groupBy(units, (unit) => this.#ends.early.has(unit)).values()]
  }

  #pin(units: readonly Unit[], pin: Pin): void {
    const [first] = gather(this.graph, units)
    if (first) this.#pins.set(first, pin)
  }

  /** Whether the search may join these parts: of one stage, and with at most one pin unless there are too many parts. */
  joinTest(): (blocks: readonly Block[], isForced: boolean) => boolean {
    return (blocks, isForced) => {
      const pinned = [...this.#pins.keys()].filter((unit) => blocks.includes(this.graph.of(unit)))
      const isOneStage = new Set(blocks.map((block) => this.isEarly(block))).size === 1
      return isOneStage && (isForced || new Set(pinned.map((unit) => this.graph.of(unit))).size < 2)
    }
  }
}

/** splitbot's own configuration goes with whichever part comes first, unless it is all there is or a group names it. */
function isConfiguration({ members, earlier, later }: Unit): boolean {
  return members.every(({ file }) => CONFIG_PATHS.includes(file.path)) && !earlier.size && !later.size
}

/** The units of a change. Adds to `links` what the configuration asks for, and how each choice is met. */
export function unitsOf({ pieces }: Draft, links: Links, config: Config, claims?: Claims): ClusterGraph<Piece> {
  for (const [path, { pieces: own }] of config.divide === false ? pieces.divided : [])
    links.tieAll(own, { rule: 'configuration', reason: `${path} stays whole` })
  return formUnits(pieces.all, links, claims)
}

export async function partition(
  draft: Draft,
  linked: Linked,
  { config, earlier, commitsOf, claims, title }: PartitionRequest,
  warnings: string[],
): Promise<Partition> {
  const { change, pieces } = draft
  const units = unitsOf(draft, linked.links, config, claims)
  const conflicts = [...claims.conflicts, ...findConflicts(units.clusters(), linked.links, claims)]
  if (claims.badPins.length || conflicts.length) throw new PinRefusal(claims.badPins, conflicts)
  const ends = await findEnds(draft, units, linked.lingering, { config, earlier }, warnings)
  const owners =
    config.rest === 'auto' || config.rest === 'codeowners' ? await readCodeowners(change.before) : undefined
  if (config.rest === 'codeowners' && !owners)
    warnings.push('"rest" is codeowners, but the base branch has no CODEOWNERS file, so files are grouped by folder.')
  warnings.push(...patternWarnings(config, [...draft.original.change.files.keys()]))

  const isNamed = (unit: Unit): boolean =>
    ends.foundation.has(unit) || ends.last.has(unit) || unit.members.some(claims.groupOf)
  const unnamed = units.clusters().filter((unit) => isConfiguration(unit) && !isNamed(unit))
  const configuration = unnamed.length < units.clusters().length ? unnamed : []
  const partitioner = new Partitioner(
    draft,
    units.clusters().filter((unit) => !configuration.includes(unit)),
    ends,
    config,
    owners,
  )
  const { graph } = partitioner
  partitioner.pinEndsAndGroups(claims)
  const fixed = new Set(partitioner.pins().keys())
  const room = Math.max(
    1,
    (config.parts ?? config.maxParts) - fixed.size - Number(!ends.last.size && draft.finishing.length > 0),
  )
  const limits = limitsFor(partitioner.loose(), room, config)
  partitioner.pinEarlier(earlier, limits, claims)
  partitioner.pinByPlace(limits)

  const open = graph.clusters().filter((block) => !fixed.has(block))
  const hasWork = open.length > 1 && (open.length > room || partitioner.loose().length > 0)
  const topics = hasWork ? findTopics(pieces.all, linked.links, commitsOf) : []
  const isSqueezed = search(graph, open, topics, {
    limits,
    room,
    least: config.parts ? room : 1,
    isOneConcern: hasWork && isOneConcern(pieces.all, title, commitsOf),
    mayJoin: partitioner.joinTest(),
  })
  if (
    config.rest !== 'single' &&
    !config.parts &&
    (isSqueezed || limits.maxLines > config.maxLines || limits.maxFiles > config.maxFiles)
  )
    warnings.push(`Some groups are larger than maxFiles or maxLines, to keep within maxParts (${config.maxParts}).`)

  const pins = partitioner.pins()
  const blockOf = (by: Pin['by']): Block | undefined => [...pins].find(([, pin]) => pin.by === by)?.[0]
  const [foundation, last] = [blockOf('foundation')?.members[0], blockOf('last')?.members[0]]
  for (const block of graph.clusters()) {
    const [unit] = block.members as [Unit]
    if (foundation && !partitioner.isEarly(block) && !graph.mergedByOrder(foundation, unit).length)
      graph.order(foundation, unit)
    if (last) graph.order(unit, last)
  }
  const [first] = graph.clusters()
  const unmet = followPossibleLinks(graph, linked.links, (piece) =>
    configuration.includes(units.of(piece)) ? (first?.members[0] as Unit) : units.of(piece),
  )
  const cells = new Map<Block, Cell>()
  for (const block of graph.clusters()) {
    const after = [...block.earlier].flatMap((other) => cells.get(other) ?? [])
    const own = block.members.toSorted((a, b) => a.rank - b.rank)
    cells.set(block, { units: own, pin: pins.get(block), isEarly: partitioner.isEarly(block), after })
  }
  return { cells: [...cells.values()], configuration, ends, owners, unmet }
}
