import { groupBy } from '../../collections.js'
import type { Place } from '../../languages/language.js'
import type { Link, Links } from '../links/links.js'
import type { Piece } from '../pieces/piece.js'
import type { Pieces } from '../pieces/pieces.js'
import type { Lessons, PlaceLink } from '../plan.js'

export const NO_LESSONS: Lessons = { links: [], unbridged: [] }

/** More pairs than this are stored as links to and from one piece between them. */
const MOST_PAIRS = 400

export const placeOf = ({ file, name }: Piece): Place => ({ path: file.path, ...(name !== undefined && { name }) })

/** Sets the links that checks have shown to be needless or needed. Those among the `doubted` are needless on trial. */
export function applyLessons(links: Links, pieces: Pieces, lessons: Lessons, doubted: readonly Place[] = []): void {
  const onTrial = doubted.flatMap((place) => pieces.at(place))
  links.lift(onTrial, onTrial)
  for (const { first, next } of lessons.needless ?? []) links.lift(pieces.at(first), pieces.at(next))
  for (const { first, next } of lessons.links) {
    const reason = `a check fails with the change to ${next.path} but not that to ${first.path}`
    links.order(pieces.at(first), pieces.at(next), { rule: 'check', reason })
  }
}

/** What all of them have shown, with nothing twice. Missing where that is nothing. */
export function mergeLessons(all: readonly (Partial<Lessons> | undefined)[]): Lessons | undefined {
  const each = <T>(listOf: (lessons: Partial<Lessons>) => T[] | undefined): T[] => {
    const items = all.flatMap((lessons) => (lessons && listOf(lessons)) ?? [])
    return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()]
  }
  const [links, unbridged] = [each((own) => own.links), each((own) => own.unbridged)]
  const [steps, needless] = [each((own) => own.steps), each((own) => own.needless)]
  if (links.length + unbridged.length + steps.length + needless.length === 0) return undefined
  return { links, unbridged, ...(steps.length && { steps }), ...(needless.length && { needless }) }
}

export const asPlaces = ({ first, next }: Link): PlaceLink => ({ first: placeOf(first), next: placeOf(next) })

/** Links by which all of `firsts` land no later than any of `nexts`. */
export function linksBetween(
  firsts: readonly Piece[],
  nexts: readonly Piece[],
  { pieces, links }: { pieces: Pieces; links: Links },
): PlaceLink[] {
  const placesOf = (some: readonly Piece[]): Place[] =>
    [...groupBy(some, ({ file }) => file.path)].flatMap(([path, own]) =>
      own.length === pieces.in(path).length ? { path } : own.map(placeOf),
    )
  const pairs = (these: Place[], those: Place[]): PlaceLink[] =>
    these.flatMap((first) => those.map((next) => ({ first, next })))
  const [before, after] = [placesOf(firsts), placesOf(nexts)]
  if (before.length * after.length <= MOST_PAIRS) return pairs(before, after)
  const later = new Set(nexts)
  const earliest = nexts.find((piece) => !links.before(piece).some((other) => later.has(other)))
  const hub = (earliest ? [earliest] : nexts.slice(0, 1)).map(placeOf)
  return [...pairs(before, hub), ...pairs(hub, after)]
}
