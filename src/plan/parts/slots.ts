import { clip } from '../../clip.js'
import { groupBy } from '../../collections.js'
import type { Config } from '../../config/config.js'
import { PartNames } from '../../config/names.js'
import { series } from '../../series.js'
import { matcherOf } from '../affinity/mentions.js'
import { qualifiedName } from '../bridges/api-change.js'
import { reviewersOf } from '../changes/codeowners.js'
import type { Draft } from '../draft.js'
import { isTelling } from '../history/messages.js'
import type { Linked } from '../links/find-links.js'
import type { Claims } from '../partition/claims.js'

import { followerTest } from '../partition/followers.js'
import { inLandingOrder } from '../partition/order.js'
import { type Cell, type Partition, piecesOf } from '../partition/partition.js'
import type { Unit } from '../partition/units.js'
import { isCode, linesOf, pathsOf, type Piece } from '../pieces/piece.js'
import type { EarlierPart } from '../plan.js'
import { type AuthorWords, captionsOf } from './captions.js'
import { destinationOf, placeNamer } from './places.js'
import { namesFor, oneLine } from './speech.js'
import { commonSwapOf, ofCosmetics, Summariser } from './summary.js'

const TITLE_LIMIT = 256
/** Below this share of all lines, edits are what a move brings along, and not the point of the change. */
const LEAST_SHARE = 0.1
/** A line that is edited says this much more about where behaviour switches than one that is added. */
const EDIT_FACTOR = 5

/** A part before its commits are made. */
export interface Slot {
  name: string
  kind: 'foundation' | 'group' | 'remove-stubs'
  /** Missing where it follows from the stubs that the part holds. */
  title: string | undefined
  /** What the author wrote about it. */
  caption: string | undefined
  /** Its group's, which opens the description. */
  body?: string | undefined
  /** The foundation needs it. */
  isEarly: boolean
  units: Unit[]
  files: string[]
  /** Direct prerequisites. */
  after: string[]
  reviewers: string[]
  labels: string[]
}

export interface NamingRequest extends AuthorWords {
  config: Config
  earlier: readonly EarlierPart[]
  claims: Claims
}

/**
 * The part that takes the original's title: one that the title speaks of and that edits much existing code, since that
 * is where behaviour switches. New code that only a later part uses switches nothing. A pure move has no such part.
 */
function mainCellOf({ moves }: Draft, cells: readonly Cell[], title: string): Cell | undefined {
  if (cells.length === 1) return cells[0]
  const parts = cells.map(piecesOf)
  const isOwnWork = (piece: Piece): boolean => isCode(piece) && !piece.origin && !moves.origins.has(piece.file.path)
  const [edited = [], added = []] = ['edits', 'adds'].map((kind) =>
    parts.map((pieces) => linesOf(pieces.filter((piece) => piece.action === kind && isOwnWork(piece)))),
  )
  const sum = (lines: readonly number[]): number => lines.reduce((total, more) => total + more, 0)
  if (sum([...edited, ...added]) <= linesOf(parts.flat().filter(isCode)) * LEAST_SHARE) return undefined
  const scores = matcherOf(parts)(title).map((share, at) => {
    const work = (edited[at] ?? 0) * EDIT_FACTOR + (added[at] ?? 0)
    const isUsedLater = cells.some((cell, other) => (edited[other] ?? 0) > 0 && cell.after.includes(cells[at] as Cell))
    return (0.25 + share) * Math.sqrt(work) * (isUsedLater && !edited[at] ? 0.2 : 1)
  })
  return cells[scores.indexOf(Math.max(...scores))]
}

/** Gives the words for a part that follows a move or was cut by place. Missing for any other. */
function placeTitler(
  draft: Draft,
  { cells, owners }: Partition,
  title: string,
): (cell: Cell) => { names: string[]; title?: string } | undefined {
  const nameOf = placeNamer([...new Set(cells.flatMap(({ pin }) => (pin?.by === 'place' ? pin.placed : [])))], owners)
  const followsMove = followerTest(draft.original, draft.bridges.apiChanges)
  const bridged = series(
    [...new Set(draft.bridges.apiChanges.map(({ bridge }) => qualifiedName({ ...bridge, name: bridge.to })))],
    2,
  )
  const destination = destinationOf(draft) ?? (bridged && `the new ${bridged}`)
  // Where a titled change is mostly one sweep, its title says what each place gets.
  const linesIn = (some: readonly Cell[]): number => linesOf(some.flatMap(piecesOf))
  const swept = cells.filter(({ pin }) => pin?.by === 'place' && pin.sweep && pin.sweep !== 'port')
  const isOneSweep = linesIn(swept) * 2 > linesIn(cells) && isTelling({ message: title })
  return ({ pin, units }) => {
    if (pin?.by !== 'place' && pin?.by !== 'group') return undefined
    const own = new Set(units)
    const { names, subject } =
      pin.by === 'group'
        ? { names: [], subject: pin.group.name }
        : nameOf(pin.placed.filter((placed) => placed.units.some((unit) => own.has(unit))))
    const pieces = piecesOf({ units })
    const real = pieces.filter(({ action }) => action !== 'ports')
    const isPort =
      pathsOf(pieces.filter(({ file }) => followsMove(file))).length * 2 >= pathsOf(pieces).length &&
      (linesOf(real) * 2 <= linesOf(pieces) || !!bridged)
    const swap = commonSwapOf(real)
    if (destination && isPort) return { names, title: `Port ${subject} to ${destination}` }
    if (isOneSweep && pin.by === 'place' && !swap)
      return { names, title: `${title.replace(/\.?(?: \(#\d+\))?$/, '')}: ${subject}` }
    if (!real.length) return { names, title: ofCosmetics(pieces, subject) }
    return { names, ...(swap && { title: `${swap} in ${subject}` }) }
  }
}

/** The parts that are open already keep their order, since a chain is not restacked for a newcomer. Refactors come next. */
function precedenceOf(slot: Slot, earlier: readonly EarlierPart[], { groups }: Config): number {
  const known = earlier.findIndex(({ name, isSettled }) => name === slot.name && !isSettled)
  const named = groups.findIndex(({ name }) => name === slot.name)
  if (slot.kind !== 'group') return slot.kind === 'foundation' ? -1 : Infinity
  if (known >= 0 || named >= 0) return known >= 0 ? known : earlier.length + named
  return earlier.length + groups.length + Number(piecesOf(slot).some(({ action }) => action !== 'ports'))
}

/** Names and titles the parts, and puts them in landing order. */
export function nameParts(draft: Draft, linked: Linked, partition: Partition, request: NamingRequest): Slot[] {
  const { config, earlier } = request
  const { owners, configuration } = partition
  const hasLast = partition.cells.some(({ pin }) => pin?.by === 'last')
  const removal: Cell = { units: [], pin: { by: 'last' }, isEarly: false, after: partition.cells }
  const cells = [...partition.cells, ...(draft.finishing.length && !hasLast ? [removal] : [])]
  const taken = new PartNames()
  // A name is not given to other files even when its part is now empty: its pull request may have landed.
  for (const { name } of [...request.claims.groups, ...earlier]) taken.take([name])

  const { title = '' } = request
  const isTitleFree =
    !earlier.some((part) => part.title === title) && (cells.length === 1 || isTelling({ message: title }))
  const main = title && isTitleFree ? mainCellOf(draft, partition.cells, title) : undefined
  const captions = captionsOf(cells.map(piecesOf), request)
  const [summariser, byPlace] = [new Summariser(draft, linked), placeTitler(draft, partition, title)]

  const slots = cells.map((cell, at): Slot => {
    const { pin, units } = cell
    const [pieces, place, caption] = [piecesOf(cell), byPlace(cell), captions[at]]
    const files = pathsOf(pieces)
    const slot = { units, files, after: [], reviewers: [], labels: [], caption: caption?.text, isEarly: cell.isEarly }
    const ownTitle = cell === main ? title : undefined
    if (pin?.by === 'last') return { ...slot, kind: 'remove-stubs', name: 'remove-stubs', title: undefined }
    if (pin?.by === 'foundation') {
      const known = earlier.find(({ kind }) => kind === 'foundation')
      return {
        ...slot,
        kind: 'foundation',
        name: 'foundation',
        title: known ? (known.title === title ? title : undefined) : ownTitle,
      }
    }
    const told = (): string =>
      clip(oneLine(ownTitle ?? place?.title ?? caption?.title ?? summariser.titleOf(pieces)), TITLE_LIMIT)
    if (pin?.by === 'group') {
      const { name, labels, body } = pin.group
      const reviewers = config.groups.includes(pin.group) ? pin.group.reviewers : reviewersOf(files, owners)
      const usual = place?.title ?? caption?.title ?? summariser.titleOf(pieces)
      return {
        ...slot,
        kind: 'group',
        name,
        reviewers,
        labels,
        body,
        title: pin.group.title ?? clip(oneLine(usual), TITLE_LIMIT),
      }
    }
    const group = { ...slot, kind: 'group' as const, reviewers: reviewersOf(files, owners) }
    if (pin?.by === 'earlier') return { ...group, name: pin.part.name, title: pin.part.title }
    const isRest = config.rest === 'single' && config.groups.length > 0
    const wishes = isRest ? ['rest', 'remaining-files'] : (place?.names ?? namesFor(told()))
    return { ...group, name: taken.take(wishes), title: told() }
  })
  const nameOf = new Map(cells.map((cell, at) => [cell, slots[at]?.name ?? '']))
  const ordered = inLandingOrder(
    slots
      .map((slot, at) => ({ ...slot, after: cells[at]?.after.map((cell) => nameOf.get(cell) ?? '') ?? [] }))
      .sort((a, b) => precedenceOf(a, earlier, config) - precedenceOf(b, earlier, config) || comparePaths(a, b)),
    config.layout === 'stack',
  )
  ordered[0]?.units.push(...configuration)
  return withDistinctTitles(ordered)
}

function comparePaths({ files: [a = ''] }: Slot, { files: [b = ''] }: Slot): number {
  return a < b ? -1 : Number(a > b)
}

/** Parts that would have one title are numbered. */
function withDistinctTitles(slots: readonly Slot[]): Slot[] {
  const namesakes = groupBy(slots, ({ title }) => title)
  return slots.map((slot) => {
    const alike = namesakes.get(slot.title) ?? []
    if (slot.title === undefined || alike.length < 2) return slot
    return { ...slot, title: `${slot.title} (${alike.indexOf(slot) + 1} of ${alike.length})` }
  })
}
