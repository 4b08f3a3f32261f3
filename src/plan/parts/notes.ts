import { groupBy } from '../../collections.js'
import { isDocument } from '../changes/file-kinds.js'
import type { Draft } from '../draft.js'
import { isBinding, labelOf, type Link, type Links } from '../links/links.js'
import { strengthOf, WEIGHTS } from '../links/rules.js'
import { extentOf } from '../partition/extent.js'
import { SHARES } from '../partition/rounds.js'
import type { Claims } from '../partition/claims.js'
import { piecesOf } from '../partition/partition.js'
import { pathsOf, type Piece, type Swap } from '../pieces/piece.js'
import type { Guide, OrderBasis } from '../plan.js'
import type { Slot } from './slots.js'

/** An edit is worth showing once where at least this many files make it. */
const MANY_FILES = 4
const LONGEST_EDIT = 120

/** For the file of each guest, the reason of a link that holds it in the part, if it has one. */
function reasonsToStay(guests: readonly Piece[], slot: Slot, links: Links): [path: string, reason?: string][] {
  const [companions, strangers] = [new Set(piecesOf(slot)), new Set(guests)]
  return [...groupBy(guests, ({ file }) => file)].map(([file, own]) => {
    const holding = own.flatMap((guest) => [
      ...links
        .after(guest)
        .flatMap((next) =>
          companions.has(next) && next.file !== file ? { other: next, link: links.between(guest, next) } : [],
        ),
      ...links
        .before(guest)
        .flatMap((first) =>
          companions.has(first) && first.file !== file ? { other: first, link: links.between(first, guest) } : [],
        ),
    ])
    const [found = holding[0]] = holding.filter(({ other }) => !strangers.has(other))
    return [file.path, found?.link?.evidence[0].reason]
  })
}

/** Why the foundation has files that are no end of a move. */
export function explainGuests(
  { change, moves, bridges }: Draft,
  slot: Slot,
  core: ReadonlySet<Piece>,
  links: Links,
): string[] {
  const own = new Set(pathsOf([...core]))
  const isGuest = ({ file: { path } }: Piece): boolean =>
    !own.has(path) && change.before.has(path) && !moves.files.has(path) && !bridges.edits.has(path)
  const reasons = reasonsToStay(piecesOf(slot).filter(isGuest), slot, links)
  return reasons.flatMap(([path, reason]) => (reason ? `${path} is here because ${reason}.` : []))
}

/** Each file that a group's `paths` name and that is, wholly or in part, in another part. */
export function explainBentWishes(
  { moves, bridges }: Draft,
  slots: readonly Slot[],
  links: Links,
  { groupOf: wishOf }: Claims,
): string[] {
  const ends = new Set([...moves.files].flat())
  return slots.flatMap((slot) => {
    const isBent = (piece: Piece): boolean =>
      (wishOf(piece)?.name ?? slot.name) !== slot.name &&
      (slot.kind === 'group' || !(ends.has(piece.file.path) || bridges.edits.has(piece.file.path)))
    return [...groupBy(piecesOf(slot).filter(isBent), wishOf)].flatMap(([wish, guests]) =>
      reasonsToStay(guests, slot, links).map(
        ([path, reason = 'of the order that the links ask for']) =>
          `${path} has changes in ${slot.name}, and not in ${wish?.name}, because ${reason}.`,
      ),
    )
  })
}

const MOST_OVERRULED = 5

/** The likely links that `force` has overruled, of those that a part has an end of. */
export function explainOverruled(slot: Slot, unmet: readonly Link[]): string[] {
  const own = new Set(piecesOf(slot))
  const overruled = unmet.filter(({ isOverruled, first, next }) => isOverruled && (own.has(first) || own.has(next)))
  const more = overruled.length - MOST_OVERRULED
  return [
    ...overruled
      .slice(0, MOST_OVERRULED)
      .map(
        ({ first, next, evidence }) =>
          `By "force", ${labelOf(next)} lands before ${labelOf(first)}, though ${evidence[0].reason}.`,
      ),
    ...(more > 0 ? [`"force" overrules ${more} more of this part's links.`] : []),
  ]
}

/** What keeps a part over the limit. */
export function explainSize({ units }: Slot, links: Links, maxLines: number): string[] {
  const opening = `This part is over ${maxLines} lines because`
  const { code, lines } = extentOf(piecesOf({ units }))
  if (code > 0 && code <= maxLines && lines > maxLines)
    return [`${opening} its tests and docs stay with its ${Math.round(code)} lines of code.`]
  const [{ members } = { members: [] }] = units
    .filter((unit) => unit.lines > maxLines)
    .sort((a, b) => b.lines - a.lines)
  const [largest] = members.toSorted((a, b) => b.lines - a.lines)
  if (!largest) {
    const isJustOver = code > maxLines && code <= maxLines * (1 + SHARES.trifle)
    return isJustOver ? [`${opening} a few lines would mean nothing apart from it.`] : []
  }
  if (largest.lines > maxLines)
    return [`${opening} ${labelOf(largest)} changes ${Math.round(largest.lines)} lines as one piece.`]

  const inside = new Set(members)
  const ties = members.flatMap((next) =>
    [...links.into(next).values()].filter(
      (link) => inside.has(link.first) && isBinding(link) && isBinding(links.between(next, link.first)),
    ),
  )
  const weightOf = (own: readonly Link[]): number =>
    own.reduce((sum, { first, next }) => sum + Math.min(first.lines, next.lines) + 1, 0)
  const byReason = [...groupBy(ties, ({ evidence }) => evidence[0].reason)]
  const [main, second] = byReason.sort((a, b) => weightOf(b[1]) - weightOf(a[1])).map(([reason]) => reason)
  const size = `${members.length} pieces can only land at once`
  if (main === undefined)
    return [`${opening} ${size}: they need each other in a circle that takes in ${labelOf(largest)}.`]
  return [`${opening} ${size}: ${main}.${second === undefined ? '' : ` Besides, ${second}.`}`]
}

function describeSwap({ from, to }: Swap): string {
  const [old, next] = [from, to].map((text) => `“${text.replace(/\s+/g, ' ')}”`)
  return from && to ? `${old} becomes ${next}` : to ? `${next} is added` : `${old} is removed`
}

/** Where many files of a large part make the same edit, a reviewer needs to read it once, and then the files that differ. */
export function explainSameEdit(slot: Slot): string[] {
  const pieces = piecesOf(slot)
  const editsOf = new Map(
    [...groupBy(pieces, ({ file }) => file.path)].map(([path, own]) => [
      path,
      new Set(own.flatMap(({ swaps }) => swaps.map(describeSwap))),
    ]),
  )
  const counts = [
    ...groupBy(
      [...editsOf.values()].flatMap((edits) => [...edits]),
      (edit) => edit,
    ),
  ]
  const common = counts
    .filter(([edit, files]) => files.length >= MANY_FILES && edit.length <= LONGEST_EDIT)
    .sort((a, b) => b[1].length - a[1].length)
    .slice(0, 3)
    .map(([edit]) => edit)
  const alike = [...editsOf].filter(([, edits]) => edits.size > 0 && [...edits].every((edit) => common.includes(edit)))
  if (alike.length < MANY_FILES) return []
  const shown = common.filter((edit) => alike.some(([, edits]) => edits.has(edit)))
  const others = pathsOf(pieces).filter((path) => !alike.some(([same]) => same === path))
  const rest = others.length ? ` These differ: ${others.join(', ')}.` : ''
  return [`Apart from imports, ${alike.length} files make only this edit: ${shown.join('; ')}.${rest}`]
}

/** The later parts that a part may need. A link is worth a person's look only if one piece names the other. */
export function choicesOf(slot: Slot, slots: readonly Slot[], unmet: readonly Link[]): NonNullable<Guide['choices']> {
  const own = new Set(piecesOf(slot))
  const open = new Map(
    unmet
      .filter(({ next, weight, isOverruled }) => own.has(next) && !isOverruled && weight >= WEIGHTS.uses)
      .map((link) => [link.first, link]),
  )
  return (open.size ? slots : []).flatMap((other) => {
    const [link] = piecesOf(other).flatMap((piece) => open.get(piece) ?? [])
    return link && other.kind !== 'remove-stubs' ? { partner: other.name, reason: link.evidence[0].reason } : []
  })
}

/** Whether a part's place in the order rests on names alone. */
export function basisOf(slot: Slot, links: Links): OrderBasis {
  const isInferred = (piece: Piece): boolean =>
    (!piece.file.language && !isDocument(piece.file.path)) ||
    [...links.into(piece).values()].some((link) => strengthOf(link) !== 'certain')
  return piecesOf(slot).some(isInferred) ? 'inferred' : 'resolved'
}
