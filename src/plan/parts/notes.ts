import { groupBy } from '../../collections.js'
import type { State } from '../checks/states.js'
import { isDocument } from '../changes/file-kinds.js'
import { labelOf, type Link, type Links } from '../links/links.js'
import { listed } from '../listing.js'
import { piecesOf, type Slot } from '../order/placement.js'
import { pathsOf, type Piece, type Swap } from '../pieces/piece.js'
import type { OrderBasis } from '../plan.js'

/** An edit is worth showing once where at least this many files make it. */
const MANY_FILES = 4
const LONGEST_EDIT = 120

/** Why each guest's file is in a part that it would not have chosen. */
export function explainGuests(slot: Slot, links: Links): string[] {
  const companions = new Set(piecesOf(slot))
  return [...groupBy(slot.guests, ({ file }) => file)].flatMap(([file, guests]) => {
    const isOther = (piece: Piece): boolean => companions.has(piece) && piece.file !== file
    const others = [...companions].filter(isOther)
    const reasons = guests.flatMap((guest) =>
      [others.map((next) => links.why(guest, next)), others.map((first) => links.why(first, guest))].flatMap(
        (whys) => whys.find(Boolean) ?? [],
      ),
    )
    return reasons[0] ? `${file.path} is here because ${reasons[0].reason}.` : []
  })
}

/** What keeps the largest cluster of a part over the limit. */
export function explainSize({ clusters }: Slot, links: Links, maxLines: number): string[] {
  const { members, lines } = clusters.reduce((a, b) => (b.lines > a.lines ? b : a), {
    members: [] as Piece[],
    lines: 0,
  })
  if (lines <= maxLines) return []
  const largest = members.reduce((a, b) => (b.lines > a.lines ? b : a))
  const opening = `This part is over ${maxLines} lines because`
  if (largest.lines > maxLines) {
    return [`${opening} ${labelOf(largest)} changes ${Math.round(largest.lines)} lines as one piece.`]
  }
  const inside = new Set(members)
  const ties = groupBy(
    links.ties().filter(({ first }) => inside.has(first)),
    ({ reason }) => reason,
  )
  const weightOf = (own: readonly Link[]): number =>
    own.reduce((sum, { first, next }) => sum + Math.min(first.lines, next.lines) + 1, 0)
  const [main, second] = [...ties].sort((a, b) => weightOf(b[1]) - weightOf(a[1])).map(([reason]) => reason)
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

/** The doubts that a part's branch goes against: it has a piece, and lacks one that the piece may need. */
export function explainRisk({ slot, needs }: State, overruled: readonly Link[]): string[] {
  const [own, present] = [new Set(piecesOf(slot)), new Set([slot, ...needs].flatMap(piecesOf))]
  const open = overruled.filter(({ first, next, faint }) => !faint && own.has(next) && !present.has(first))
  if (!open[0]) return []
  const later = listed(pathsOf(open.map(({ first }) => first)))
  return [`To stay within maxLines, this lands before changes to ${later} that it may need: ${open[0].reason}.`]
}

/** Whether a part's place in the order rests on names alone. */
export function basisOf(slot: Slot, links: Links): OrderBasis {
  const isInferred = (piece: Piece): boolean =>
    (!piece.file.language && !isDocument(piece.file.path)) ||
    [...links.into(piece).values()].some(({ inferred, doubt }) => inferred === true || doubt)
  return piecesOf(slot).some(isInferred) ? 'inferred' : 'resolved'
}
