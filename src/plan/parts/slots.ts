import { clip } from '../../clip.js'
import { groupBy } from '../../collections.js'
import type { Config } from '../../config/config.js'
import { PartNames } from '../../config/names.js'
import { reviewersOf } from '../changes/codeowners.js'
import type { Draft } from '../draft.js'
import type { Linked } from '../links/find-links.js'
import type { Claims } from '../partition/claims.js'
import { inLandingOrder } from '../partition/order.js'
import { type Cell, type Partition, piecesOf } from '../partition/partition.js'
import type { Unit } from '../partition/units.js'
import { isCode, pathsOf } from '../pieces/piece.js'
import type { EarlierPart } from '../plan.js'
import type { AuthorWords } from './captions.js'
import { headlinesOf } from './headlines.js'
import { mainFolderOf } from './scope.js'
import { oneLine } from './speech.js'

const TITLE_LIMIT = 256

/** A part before its commits are made. */
export interface Slot {
  name: string
  kind: 'foundation' | 'group' | 'remove-stubs'
  /** Missing where it follows from the stubs that the part holds. */
  title: string | undefined
  /** What the author wrote about it. */
  caption: string | undefined
  /** It is the heart of the change. */
  isMain: boolean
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

  const isTitleFree = !earlier.some(({ title }) => title !== undefined && title === request.title)
  const headlines = headlinesOf(draft, linked, partition, request, isTitleFree)

  const slots = cells.map((cell): Slot => {
    const { pin, units, isEarly } = cell
    const { title: told = '', names = [], caption, isMain = false } = headlines.get(cell) ?? {}
    const [title, files] = [clip(oneLine(told), TITLE_LIMIT), pathsOf(piecesOf(cell))]
    const slot = { units, files, after: [], reviewers: [], labels: [], caption, isMain, isEarly }
    if (pin?.by === 'last') return { ...slot, kind: 'remove-stubs', name: 'remove-stubs', title: undefined }
    if (pin?.by === 'foundation') {
      const known = earlier.find((part) => part.kind === 'foundation' && part.title !== undefined)
      const hasTitle = known ? known.title === request.title : isMain && isTitleFree
      const usual = draft.bridges.stubs.length ? undefined : (known?.title ?? title)
      return { ...slot, kind: 'foundation', name: 'foundation', title: hasTitle ? request.title : usual }
    }
    const group = { ...slot, kind: 'group' as const, reviewers: reviewersOf(files, owners) }
    if (pin?.by === 'group') {
      const { name, labels, body } = pin.group
      const { reviewers } = config.groups.includes(pin.group) ? pin.group : group
      return { ...group, name, reviewers, labels, body, title: pin.group.title ?? title }
    }
    if (pin?.by === 'earlier') return { ...group, name: pin.part.name, title: pin.part.title ?? title }
    const isRest = config.rest === 'single' && config.groups.length > 0
    return { ...group, name: taken.take(isRest ? ['rest', 'remaining-files'] : names), title }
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

/** Parts that would have one title say where they lie, or else are numbered. */
function withDistinctTitles(slots: readonly Slot[]): Slot[] {
  const namesakes = groupBy(slots, ({ title }) => title)
  return slots.map((slot) => {
    const alike = namesakes.get(slot.title) ?? []
    if (slot.title === undefined || alike.length < 2) return slot
    const folders = alike.map((part) => mainFolderOf(piecesOf(part).filter(isCode)))
    if (new Set(folders.filter(Boolean)).size === alike.length)
      return { ...slot, title: `${slot.title} (${folders[alike.indexOf(slot)]})` }
    return { ...slot, title: `${slot.title} (${alike.indexOf(slot) + 1} of ${alike.length})` }
  })
}
