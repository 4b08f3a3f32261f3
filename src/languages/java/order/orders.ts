import { groupBy, indexBy } from '../../../collections.js'
import type { Constraint, OpenChange, Spot } from '../../constraints.js'
import type { Offer } from './offers.js'
import type { Side, Unit } from './units.js'

interface Spotted {
  spots: readonly Spot[]
}

/** What the rules read, and the constraints that they have found. */
export class Orders {
  readonly constraints: Constraint[] = []
  readonly change: OpenChange
  /** Of the changed files, whether or not they change themselves. */
  readonly units: readonly Unit[]
  readonly offers: readonly Offer[]
  readonly unitsByPath: ReadonlyMap<string, Unit[]>
  readonly offersByUnit: ReadonlyMap<Unit, Offer>
  /** By the label of its unit, and by the name of each member and class that it has on either side. */
  readonly offersByName: ReadonlyMap<string, Offer[]>

  constructor(change: OpenChange, units: readonly Unit[], offers: readonly Offer[]) {
    this.change = change
    this.units = units
    this.offers = offers
    this.unitsByPath = groupBy(units, ({ path }) => path)
    this.offersByUnit = new Map(offers.map((offer) => [offer.unit, offer]))
    this.offersByName = indexBy(
      offers,
      ({ unit, own }) =>
        new Set([unit.label, ...[...own.before, ...own.after].map(({ name, owner }) => name || owner.name)]),
    )
  }

  /** What is on the new side comes before its user, and what is on the old side goes after it. */
  serve(side: Side, provider: Spotted, user: Spotted, reason: string, more: Partial<Constraint> = {}): void {
    const [first, next] = side === 'after' ? [provider, user] : [user, provider]
    if (first !== next && first.spots.length && next.spots.length)
      this.constraints.push({ firsts: first.spots, nexts: next.spots, reason, ...more })
  }

  tie([first, ...others]: readonly Spotted[], reason: string): void {
    const rest = { spots: others.flatMap(({ spots }) => spots) }
    for (const side of ['before', 'after'] as const) if (first && others.length) this.serve(side, first, rest, reason)
  }
}
