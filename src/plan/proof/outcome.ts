import { commonest, groupBy, indexBy } from '../../collections.js'
import { series } from '../../series.js'
import { labelOf } from '../links/links.js'
import { listed } from '../listing.js'
import { idOf, type Piece } from '../pieces/piece.js'
import { asEarlier, type Branch, type Layout, revise } from './layout.js'
import type { Red } from './red.js'

const MOST_LABELS = 3

/** A piece that is in another part than it was. */
interface Transfer {
  piece: Piece
  from: Branch
  to: Branch
}

function transfersOf(old: Layout, revised: Layout): Transfer[] {
  const holders = indexBy(revised.branches, ({ pieces }) => pieces.map(idOf))
  return old.branches.flatMap((from) =>
    from.pieces.flatMap((piece) => {
      const now = holders.get(idOf(piece)) ?? []
      return now[0] && now.every(({ part }) => part.name !== from.part.name) ? { piece, from, to: now[0] } : []
    }),
  )
}

/** The branches of a revised layout that have what the red part had. */
export function heirsOf({ layout, branches }: Red, revised: Layout): Branch[] {
  const takers = transfersOf(layout, revised).flatMap(({ from, to }) => (branches.includes(from) ? to : []))
  return revised.branches.filter(
    (branch) => takers.includes(branch) || branches.some(({ part }) => part.name === branch.part.name),
  )
}

/** The revised layout, with a new title for each part that has gained or lost a piece. */
export async function retitled(old: Layout, revised: Layout): Promise<Layout> {
  const changed = namesOf(transfersOf(old, revised).flatMap(({ from, to }) => [from, to]))
  if (changed.length === 0) return revised
  const earlier = asEarlier(revised).map((part) => (changed.includes(part.name) ? { ...part, title: undefined } : part))
  const titled = await revise(revised, { earlier })
  // Only the revised trees have been checked.
  const treesOf = ({ branches }: Layout): string => branches.map(({ part, tree }) => part.name + tree).join()
  return treesOf(titled) === treesOf(revised) ? titled : revised
}

const namesOf = (branches: Iterable<Branch>): string[] => [...new Set(Array.from(branches, ({ part }) => part.name))]

/** What a mend has done, as a clause: the joins, else the moves, else the new order. */
export function describeOutcome(red: Red, revised: Layout): string {
  const transfers = transfersOf(red.layout, revised)
  const isGone = ({ from }: Transfer): boolean => !namesOf(revised.branches).includes(from.part.name)
  const joins = [...groupBy(transfers.filter(isGone), ({ from }) => from.part.name)].map(
    ([name, own]) => `${name} is now in ${commonest(own.map(({ to }) => to.part.name))}`,
  )
  const moves = [
    ...groupBy(
      transfers.filter((transfer) => !isGone(transfer)),
      ({ to }) => to.part.name,
    ),
  ].map(([name, own]) => {
    const labels = series([...new Set(own.map(({ piece }) => labelOf(piece)))], MOST_LABELS)
    return `${name} now has the change to ${labels} from ${listed(namesOf(own.map(({ from }) => from)))}`
  })
  if (transfers.length > 0) return listed([...joins, ...moves])
  const had = namesOf(red.branches.flatMap(({ needs }) => [...needs]))
  const gained = heirsOf(red, revised).flatMap(({ needs }) => namesOf(needs).filter((name) => !had.includes(name)))
  const { name } = red.last.part
  return gained.length > 0 ? `${name} now lands after ${listed([...new Set(gained)])}` : `${name} is cut anew`
}
