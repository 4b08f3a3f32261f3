import { groupBy, indexBy, reach } from '../../../../collections.js'
import type { Entity } from '../source.js'
import type { Offer } from './offers.js'
import { type Orders, SIDES } from './orders.js'

const hasMark = ({ own }: Offer, mark: 'abstract' | 'override'): boolean =>
  SIDES.some((side) => own[side].some(({ marks }) => marks.has(mark)))

/** A member agrees with those that it overrides or implements, and a new type with all that its supertypes require. */
export function orderByInheritance(orders: Orders, offers: readonly Offer[]): void {
  const entities = SIDES.flatMap((side) => [...orders.sources[side].values()].flatMap((source) => source.entities))
  const byOwner = indexBy(entities, ({ kind, name }) => (kind === 'type' ? [name] : []))
  const ancestorsOf = (type: string | undefined): Set<string> => {
    const parentsOf = (name: string): string[] => byOwner.get(name)?.flatMap(({ parents }) => parents) ?? []
    return reach(parentsOf(type ?? ''), parentsOf)
  }
  const isMember = ({ owner, isLocal, marks }: Entity): boolean =>
    (owner !== undefined || isLocal) && !marks.has('constructor') && !marks.has('private')
  const members = offers.filter(({ entity }) => isMember(entity))

  for (const namesakes of groupBy(members, ({ entity }) => entity.name).values()) {
    for (const base of namesakes.filter(({ withType, entity }) => !withType && !entity.isLocal)) {
      for (const heir of namesakes.filter((other) => other !== base && other.entity.kind !== 'type')) {
        const isRelated = ancestorsOf(heir.entity.owner).has(base.entity.owner ?? '')
        // The line of descent may run through files that do not change.
        const mayDescend = heir.entity.isLocal
          ? heir.entity.kind === 'function'
          : ancestorsOf(heir.entity.owner).size > 0
        const isBound = hasMark(base, 'abstract') || (hasMark(heir, 'override') && !hasMark(base, 'override'))
        if (!isRelated && !(mayDescend && isBound)) continue
        const reason = `${heir.label} must agree with ${base.label}`
        if (!heir.withType) orders.tie(base.spots, heir.spots, reason)
        else for (const side of heir.sides) orders.serve(side, base.spots, heir.spots, reason)
      }
    }
  }

  const requirements = members.filter((offer) => !offer.withType && hasMark(offer, 'abstract'))
  for (const type of offers.filter(({ entity }) => entity.kind === 'type')) {
    const ancestors = ancestorsOf(type.entity.name)
    for (const { entity, spots, label } of requirements) {
      if (!ancestors.has(entity.owner ?? '')) continue
      for (const side of type.sides) orders.serve(side, spots, type.spots, `${type.label} must fit ${label}`)
    }
  }
}
