import { append, indexBy } from '../../../collections.js'
import type { Meaning } from '../resolution/resolver.js'
import { accessOf, CONSTRUCTOR, fits, INITIALIZER, type Member, type Site } from '../syntax/model.js'
import type { Offer } from './offers.js'
import type { Orders } from './orders.js'
import { OTHER, SIDES, type Side, type Unit } from './units.js'

/** A stub serves the callers of its static members. Where it extends the new class, it serves all but tests of class. */
function isServedByStub({ unit }: Offer, site: Site): boolean | undefined {
  const stub = unit.owner.after
  if (!stub?.heading.stub || unit.owner.before?.heading.stub) return undefined
  return stub.supertypes.length ? site.use !== 'test' : site.use === 'qualifier'
}

/** Finds the changed declarations that a site needs as they are on one side. */
function needFinder(offers: readonly Offer[], side: Side): (user: Unit, site: Site, meaning: Meaning) => Offer[] {
  const byName = indexBy(offers, ({ unit }) =>
    unit.members[side].slice(0, 1).map(({ name, owner }) => name || owner.name),
  )
  return (user, site, { type, members, outside }) =>
    (byName.get(site.name) ?? []).filter((offer) => {
      const own = offer.own[side]
      if (type) {
        const isServed = side === 'before' ? isServedByStub(offer, site) : undefined
        return offer.unit.members[side].includes(type.heading) && (isServed === undefined ? own.length > 0 : !isServed)
      }
      // A new overload may make an old call ambiguous.
      const rivals = side === 'before' && site.isVague ? offer.own.after.filter((member) => fits(member, site)) : []
      if (members ?? outside)
        return (rivals.length ? offer.unit.members[side] : own).some((member) => members?.includes(member))
      // A value of a class that comes or goes is got through some declaration that names it.
      if (!offer.unit.owner[OTHER[side]]) return false
      // Code that never names a class calls its overrides through a supertype.
      if (offer.overrides[side] && !user.owner[side]?.file.text.includes(offer.unit.owner[side]?.name ?? ''))
        return false
      const isVisible = (member: Member): boolean =>
        accessOf(member) > 1 ||
        (accessOf(member)
          ? member.owner.file.packageName === user.owner[side]?.file.packageName
          : offer.unit.path === user.path)
      const isMeant = (member: Member): boolean =>
        site.use === 'label'
          ? member.kind === 'enum constant'
          : member.kind !== 'heading' && member.name !== CONSTRUCTOR
      return own.some((member) => fits(member, site) && isVisible(member) && isMeant(member))
    })
}

/** Code lands after the declarations that it needs, and leaves before they do. */
export function orderUsers(orders: Orders): void {
  for (const side of SIDES) {
    const needsOf = needFinder(orders.offers, side)
    const [writers, readers] = [new Map<Unit, Unit[]>(), new Map<Unit, Unit[]>()]
    for (const user of orders.units) {
      const rebinders = { spots: user.rebinders.filter((spot) => spot.side === side) }
      orders.serve(side, rebinders, { spots: user.edits }, `a name in ${user.label} comes to mean something else`)
      const needed = new Set<Unit>()
      for (const { site, meaning } of user.uses[side]) {
        for (const { unit } of needsOf(user, site, meaning)) {
          needed.add(unit)
          if (site.use === 'label' && user.members[OTHER[side]].length)
            orders.tie([unit, user], `${user.label} may need a case for each ${unit.owner[side]?.name}`)
          const isFresh = SIDES.some((at) => !unit.members[at].length)
          if (meaning.members && site.role === 'value' && isFresh)
            append(site.use === 'write' ? writers : readers, unit, user)
        }
      }
      if (!user.spots.length)
        orders.tie([...needed], `${user.label} does not change, and uses several declarations that do`)
      else
        for (const unit of needed)
          orders.serve(side, unit, user, `${user.label} uses ${unit.label}, which ${fateOf(unit)}`)
    }
    for (const [field, all] of writers) {
      for (const writer of new Set(all.filter(({ path }) => path === field.path)))
        for (const reader of new Set(readers.get(field)))
          orders.serve(side, writer, reader, `${writer.label} gives ${field.label} its value`)
    }
  }
}

function fateOf({ members }: Unit): string {
  return !members.before.length ? 'is new' : members.after.length ? 'changes' : 'goes away'
}

/** A constructor spells its class's name. It assigns each final field that has no value of its own, and no other. */
export function tieConstructors(orders: Orders): void {
  const isBlank = ({ kind, modifiers, body }: Member): boolean => kind === 'field' && modifiers.has('final') && !body
  const setters = orders.units.filter(({ label }) => label.endsWith(`.${CONSTRUCTOR}`) || label.endsWith(INITIALIZER))
  for (const unit of orders.units) {
    const { members, owner, label } = unit
    const isBound = (member: Member): boolean => isBlank(member) || member.kind === 'heading'
    if (members.before.some(isBound) === members.after.some(isBound)) continue
    const own = setters.filter((setter) => setter.owner.before === owner.before && setter.owner.after === owner.after)
    orders.tie([unit, ...own], `${label} must agree with the constructors of its class`)
  }
}
