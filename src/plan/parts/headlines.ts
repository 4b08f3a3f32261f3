import { groupBy, reach } from '../../collections.js'
import { series } from '../../series.js'
import { matcherOf } from '../affinity/mentions.js'
import { changedWordsOf } from '../affinity/words.js'
import { qualifiedName } from '../bridges/api-change.js'
import type { ChangedFile } from '../changes/change.js'
import type { Draft } from '../draft.js'
import { isTelling } from '../history/messages.js'
import type { Linked } from '../links/find-links.js'
import { followerTest } from '../partition/followers.js'
import { type Cell, type Partition, piecesOf } from '../partition/partition.js'
import { isCode, linesOf, type Piece } from '../pieces/piece.js'
import { type AuthorWords, captionsOf } from './captions.js'
import { ofCosmetics } from './companion-titles.js'
import { endOf } from './layers.js'
import { commonSwapOf } from './mechanical-titles.js'
import { destinationOf, placeNamer } from './places.js'
import { NEARLY_ALL, placeOf, weightOf } from './scope.js'
import { LONGEST_TITLE, namesFor, shortenings } from './speech.js'
import { Summariser, type Summary } from './summary.js'
import { isWork } from './work.js'

/** Below this share of all lines, edits are what a move brings along, and not the point of the change. */
const LEAST_SHARE = 0.1
/** A line that is edited says this much more about where behaviour switches than one that is added. */
const EDIT_FACTOR = 5

export interface Headline {
  title: string
  /** Wishes for the part's name. */
  names: string[]
  /** What the author wrote about it. */
  caption: string | undefined
  /** It is the heart of the change, which the original's description is about. */
  isMain: boolean
}

const sum = (lines: readonly number[]): number => lines.reduce((total, more) => total + more, 0)

/**
 * The part that the title speaks of and that edits much existing code, since that is where behaviour switches. New code
 * that only a later part uses switches nothing. A pure move has no such part.
 */
function mainCellOf({ moves }: Draft, cells: readonly Cell[], shares: readonly number[]): Cell | undefined {
  if (cells.length === 1) return cells[0]
  const parts = cells.map(piecesOf)
  const isOwnWork = (piece: Piece): boolean => isCode(piece) && !piece.origin && !moves.origins.has(piece.file.path)
  const [edited = [], added = []] = ['edits', 'adds'].map((kind) =>
    parts.map((pieces) => pieces.filter((piece) => piece.action === kind && isOwnWork(piece))),
  )
  if (linesOf([...edited, ...added].flat()) <= linesOf(parts.flat().filter(isCode)) * LEAST_SHARE) return undefined
  const scores = shares.map((share, at) => {
    // Lines that are only indented anew bring no new words.
    const news = sum(edited[at]?.map((piece) => Math.min(piece.lines, 2 * changedWordsOf(piece).length)) ?? [])
    const work = news * EDIT_FACTOR + linesOf(added[at] ?? [])
    const isUsedLater = cells.some((cell, other) => edited[other]?.length && cell.after.includes(cells[at] as Cell))
    return (0.25 + share) * Math.sqrt(work) * (isUsedLater && !edited[at]?.length ? 0.2 : 1)
  })
  return cells[scores.indexOf(Math.max(...scores))]
}

/** Whether the main part is nearly all of the new work, or completes it: all the rest lands before it. */
function isWhole(main: Cell, cells: readonly Cell[]): boolean {
  const workIn = (some: Iterable<Cell>): number =>
    linesOf([...some].flatMap(piecesOf).filter((piece) => isWork(piece) && piece.action !== 'removes'))
  const done = reach([main], ({ after }) => after)
  const switches = piecesOf(main).some((piece) => isWork(piece) && piece.action === 'edits')
  const isUsedLater = !switches && cells.some((cell) => cell.after.includes(main) && workIn([cell]) > 0)
  return workIn(isUsedLater ? [main] : done) >= workIn(cells) * NEARLY_ALL
}

/** The parts that are the whole backend, or the whole frontend, of a change that has both. */
function endsOf(cells: readonly Cell[]): Map<Cell, string> {
  const ends = groupBy(cells.flatMap(piecesOf).filter(endOf), endOf)
  const found = cells.flatMap((cell) => {
    const own = piecesOf(cell).filter(endOf)
    return [...groupBy(own, endOf)].flatMap(([end = '', some]) =>
      ends.size > 1 && weightOf(some) >= NEARLY_ALL * Math.max(weightOf(own), weightOf(ends.get(end) ?? []))
        ? [[cell, end] as const]
        : [],
    )
  })
  return new Map(found)
}

function takesUpImport({ before, after }: ChangedFile): boolean {
  const known = new Set(before?.uses.map(({ path, name }) => `${path}#${name}`))
  return after?.uses.some(({ path, name }) => !known.has(`${path}#${name}`)) ?? false
}

/** Gives the words for a part that follows a move or was cut by place. Missing for any other. */
function placeTitler(
  draft: Draft,
  { cells, owners }: Partition,
): (cell: Cell) => { names: string[]; summary: Summary | undefined; subject?: string } | undefined {
  const nameOf = placeNamer([...new Set(cells.flatMap(({ pin }) => (pin?.by === 'place' ? pin.placed : [])))], owners)
  const followsMove = followerTest(draft.original, draft.bridges.apiChanges)
  const bridged = series(
    [...new Set(draft.bridges.apiChanges.map(({ bridge }) => qualifiedName({ ...bridge, name: bridge.to })))],
    2,
  )
  const destination = destinationOf(draft) ?? (bridged && `the new ${bridged}`)
  return ({ pin, units }) => {
    if (pin?.by !== 'place' && pin?.by !== 'group') return undefined
    const own = new Set(units)
    const placed = pin.by === 'place' ? pin.placed.filter((one) => one.units.some((unit) => own.has(unit))) : []
    const { names, subject } = pin.by === 'group' ? { names: [], subject: pin.group.name } : nameOf(placed)
    const pieces = piecesOf({ units })
    const files = [...new Set(pieces.map(({ file }) => file))]
    const real = pieces.filter(({ action }) => action !== 'ports')
    const isPort =
      files.filter((file) => followsMove(file) && (!!bridged || takesUpImport(file))).length * 2 >= files.length &&
      (linesOf(real) * 2 <= linesOf(pieces) || !!bridged)
    if (destination && isPort) return { names, summary: { title: `Port ${subject} to ${destination}` } }
    // Other work may have joined the place's.
    const swept = piecesOf({ units: placed.flatMap((one) => one.units) })
    if (pin.by === 'place' && weightOf(swept) < weightOf(pieces) * NEARLY_ALL) return undefined
    const swap = commonSwapOf(real)
    const title = real.length ? swap && `${swap} in ${subject}` : ofCosmetics(pieces, subject)
    return { names, summary: title ? { title, share: subject } : undefined, ...(pin.by === 'place' && { subject }) }
  }
}

/**
 * The title of each part. Words of the author's that are about several parts are kept by each, with its share:
 * "Create cache commands: add GetCaches". `isTitleFree` unless a part of an earlier split has the original's title.
 */
export function headlinesOf(
  draft: Draft,
  linked: Linked,
  partition: Partition,
  words: AuthorWords,
  isTitleFree: boolean,
): Map<Cell, Headline> {
  const { cells } = partition
  const parts = cells.map(piecesOf)
  const title = cells.length === 1 || isTelling({ message: words.title ?? '' }) ? words.title : undefined
  const shares = title ? matcherOf(parts)(title) : []
  const main = title ? mainCellOf(draft, cells, shares) : undefined
  const captions = captionsOf(parts, words)
  const [summariser, byPlace] = [new Summariser(draft, linked), placeTitler(draft, partition)]
  // Where the title plainly speaks of some parts, those that have no word of it and no link to them are other work.
  const kin = reach(
    cells.filter((cell, at) => cell === main || (shares[at] ?? 0) > 0.1 || sum(shares) < 0.5),
    (cell) => cells.filter((other) => cell.after.includes(other) || other.after.includes(cell)),
  )
  const swept = cells.filter(({ pin }) => pin?.by === 'place' && pin.sweep && pin.sweep !== 'port')
  const ends = endsOf(cells)
  const isOneSweep = linesOf(swept.flatMap(piecesOf)) * 2 > linesOf(parts.flat())

  const headlineOf = (cell: Cell, at: number): Pick<Headline, 'title' | 'names'> => {
    const [place, caption] = [byPlace(cell), captions[at]]
    const whole = (text: string): Pick<Headline, 'title' | 'names'> => ({
      title: text,
      names: place?.names ?? namesFor(text),
    })
    const mayTakeTitle = cell === main && isTitleFree && cell.pin?.by !== 'group'
    const isKin = (isOneSweep || !!words.isStep || kin.has(cell)) && !caption?.isApart
    if (title && mayTakeTitle && (cells.length === 1 || (isKin && !isOneSweep && isWhole(cell, cells))))
      return whole(title)
    const summary = place?.summary ?? summariser.summarise(piecesOf(cell))
    if (place?.summary && !summary.share) return whole(summary.title)
    if (caption?.title && !caption.isShared) return whole(caption.title)
    const theme = caption?.title ?? (isKin ? title : undefined)
    const own = (isOneSweep && place?.subject) || (summary.share && (ends.get(cell) ?? summary.share))
    if (!theme || !own || (summary.isSelfContained && cell !== main && !ends.has(cell))) return whole(summary.title)
    const wishesFor = (share: string): string[] =>
      namesFor(
        /^(?:add|remove|use) /.test(share) ? share : [...(namesFor(theme)[0]?.split('-', 2) ?? []), share].join(' '),
      )
    const options = [own, summary.short ?? own, placeOf(piecesOf(cell).filter(isCode)) || own].flatMap((share) =>
      shortenings(theme).map((start) => ({ title: `${start}: ${share}`, names: place?.names ?? wishesFor(share) })),
    )
    const [shortest] = options.toSorted((a, b) => a.title.length - b.title.length)
    const fitting = options.find((option) => option.title.length <= LONGEST_TITLE)
    return fitting ?? (mayTakeTitle && theme === title ? whole(title) : shortest) ?? whole(summary.title)
  }
  return new Map(
    cells.map((cell, at) => [cell, { ...headlineOf(cell, at), caption: captions[at]?.text, isMain: cell === main }]),
  )
}
