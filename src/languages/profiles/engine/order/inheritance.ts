import { groupBy, indexBy, reach } from '../../../../collections.js'
import { textOf } from '../../../spans.js'
import type { Entity } from '../source.js'
import type { Offer } from './offers.js'
import { type Orders, OTHER, SIDES, spotOf } from './orders.js'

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

/** A switch that covers an enum or a sealed type lacks a case that is on the other side alone. */
export function orderSwitches(orders: Orders, offers: readonly Offer[]): void {
  for (const side of SIDES) {
    const sources = [...orders.sources[OTHER[side]].values()]
    const labels = sources.flatMap(({ path, text, cases }) =>
      cases.flatMap((span) =>
        (textOf(text, span).match(/\w+/g) ?? []).map((name) => ({ name, path, start: span.start })),
      ),
    )
    const labelled = groupBy(labels, ({ name }) => name)
    const familiesOf = ({ kind, owner, parents }: Entity): readonly string[] =>
      kind === 'type' ? parents : kind === 'value' && owner !== undefined ? [owner] : []
    const relatives = indexBy(
      sources.flatMap(({ entities }) => entities),
      familiesOf,
    )
    // Only a name that some switch has is known to be a case.
    const isCase = ({ name }: Entity): boolean =>
      [...orders.sources[side].values()].some(({ text, cases }) =>
        cases.some((span) => textOf(text, span).includes(name)),
      )
    for (const { entity, own, spots, label } of labels.length ? offers : []) {
      if (own[OTHER[side]].length || entity.isLocal || !(entity.marks.has('free') || isCase(entity))) continue
      const siblings = familiesOf(entity).flatMap((family) => relatives.get(family) ?? [])
      const switches = siblings
        .flatMap(({ name }) => labelled.get(name) ?? [])
        .map((found) => spotOf(OTHER[side], found))
      orders.serve(side, switches, spots, `a switch must cover ${label}`)
    }
  }
}
