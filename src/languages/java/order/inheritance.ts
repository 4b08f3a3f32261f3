import { indexBy } from '../../../collections.js'
import { resolverOf } from '../resolution/resolver.js'
import { classesIn, idOf, shapeOf } from '../resolution/shapes.js'
import { accessOf, CONSTRUCTOR, type JavaType, type Member } from '../syntax/model.js'
import type { Offer } from './offers.js'
import type { Orders } from './orders.js'
import { onSides, OTHER, SIDES, type Side, type Unit } from './units.js'

const isAbstract = ({ modifiers }: Member): boolean => modifiers.has('abstract')
const isInherited = (member: Member): boolean =>
  member.name !== CONSTRUCTOR && member.kind !== 'heading' && accessOf(member) > 0

/** The changes to the members that a class inherits. */
type Inherited = (type: JavaType) => Promise<Offer[]>

/** An override agrees with what it overrides, and a class implements all that is abstract above it. */
async function orderOverrides(orders: Orders, unit: Unit, side: Side, inheritedBy: Inherited): Promise<void> {
  const [type, [member]] = [unit.owner[side], unit.members[side]]
  if (!type) return
  const offer = orders.offersByUnit.get(unit)
  const name = (member ?? unit.members[OTHER[side]][0])?.name
  const takesOnAll = name === '' && (!unit.owner[OTHER[side]] || !!offer?.supertypes[side].length)
  for (const { unit: above, redeclared } of await inheritedBy(type)) {
    const declarations = [...redeclared.before, ...redeclared.after]
    const reason = `${unit.label} must agree with ${above.label}`
    if (takesOnAll && declarations.some(isAbstract)) orders.serve(side, above, unit, reason)
    if (declarations[0]?.name !== name) continue
    // An edit may only add or drop the mark of an override.
    if (!offer || !unit.owner[OTHER[side]] || !above.owner[OTHER[side]]) {
      if (redeclared[side].length || offer) orders.serve(side, above, unit, reason)
    } else orders.tie([above, unit], reason)
  }
  for (const local of unit.members[side].flatMap(({ locals }) => locals)) {
    for (const { unit: above, redeclared } of await inheritedBy(local)) {
      const declarations = [...redeclared.before, ...redeclared.after]
      if (declarations.some((found) => isAbstract(found) || local.members.some((own) => own.name === found.name)))
        orders.serve(side, above, unit, `a class in ${unit.label} must agree with ${above.label}`)
    }
  }
}

/** The full names of the classes that a unit spells, or that the members which it uses belong to, take or give. */
async function classesMet({ change }: Orders, unit: Unit, side: Side): Promise<Map<string, JavaType | undefined>> {
  const members = [...new Set(unit.uses[side].flatMap(({ meaning }) => meaning.members ?? []))]
  const inSignatures = await Promise.all(members.map((member) => classesIn(resolverOf(change[side]), member)))
  const meanings = [
    ...unit.uses[side].flatMap(({ meaning }) => [meaning, { type: meaning.from }]),
    ...inSignatures.flat(),
  ]
  const owners = members.map(({ owner }) => ({ type: owner }))
  const own = unit.members[side].some(({ kind }) => kind !== 'heading') ? [{ type: unit.owner[side] }] : []
  return new Map([...meanings, ...owners, ...own].map((meaning) => [idOf(meaning), meaning.type]))
}

/** Code may pass a value as one of its supertypes, or write a lambda for an interface, and name neither. */
async function orderConversions(orders: Orders, unit: Unit, side: Side, concerned: readonly Offer[]): Promise<void> {
  const resolver = resolverOf(orders.change[side])
  const met = await classesMet(orders, unit, side)
  const lineages = await Promise.all([...met.values()].map(async (type) => (type ? resolver.ancestors(type) : [])))
  const above = new Set(lineages.flat())
  const isRedeclared = !!orders.offersByUnit.get(unit)?.own[OTHER[side]].length
  const inSignature = await Promise.all(unit.members[side].map((member) => classesIn(resolver, member)))
  const taken = new Set(isRedeclared && unit.members[side][0]?.name ? inSignature.flat().map(idOf) : [])
  for (const { unit: provider, supertypes, redeclared } of concerned) {
    const type = provider.owner[side] as JavaType
    if (!supertypes[side].length) {
      const writesLambda = met.has(type.id) && unit.members[side].some(({ hasLambda }) => hasLambda)
      if (writesLambda && redeclared[side].length)
        orders.serve(side, provider, unit, `a lambda in ${unit.label} may implement ${provider.label}`)
      continue
    }
    const gained = await Promise.all(supertypes[side].map(({ site }) => resolver.classOf(site, type.file)))
    const bases = await Promise.all(gained.map(async (base) => (base.type ? resolver.ancestors(base.type) : [])))
    const meetsBase = gained.some((base) => !base.type) || bases.flat().some(({ id }) => met.has(id))
    const reason = `${unit.label} may count on what ${type.name} extends`
    if (above.has(type)) orders.serve(side, provider, unit, reason, { doubt: !meetsBase && side === 'before' })
    // Unchanged code may hand such a value to a signature that comes to take the supertype.
    else if (gained.some((base) => taken.has(idOf(base)))) orders.serve(side, provider, unit, reason)
  }
}

/** Whether the unit's interface takes lambdas on one side that it does not on the other. A rename changes none. */
async function changesLambdas({ change }: Orders, { owner }: Unit, side: Side): Promise<boolean> {
  const shapes = await onSides(async (at) => {
    const [only, ...others] = owner[at]?.kind === 'interface' ? owner[at].members.filter(isAbstract) : []
    return only && !others.length ? shapeOf(resolverOf(change[at]), only) : undefined
  })
  return shapes[side] !== undefined && shapes.before !== shapes.after
}

export async function orderByInheritance(orders: Orders): Promise<void> {
  const { change, offers, units } = orders
  const ofMembers = offers.filter(({ redeclared }) => [...redeclared.before, ...redeclared.after].some(isInherited))
  for (const side of SIDES) {
    const byOwner = indexBy(ofMembers, ({ unit }) => (unit.owner[side] ? [`${unit.path} ${unit.owner[side].id}`] : []))
    const inheritedBy: Inherited = async (type) =>
      (await resolverOf(change[side]).ancestors(type))
        .slice(1)
        .flatMap(({ id, file }) => byOwner.get(`${file.path} ${id}`) ?? [])

    const concerned: Offer[] = []
    for (const offer of offers) {
      const { unit, supertypes, redeclared } = offer
      const gainsBase = supertypes[side].length > 0 && !unit.owner.after?.heading.stub
      if (gainsBase || (redeclared[side].some(isAbstract) && (await changesLambdas(orders, unit, side))))
        concerned.push(offer)
    }
    for (const unit of units.filter(({ spots }) => spots.length)) {
      await orderOverrides(orders, unit, side, inheritedBy)
      if (concerned.length) await orderConversions(orders, unit, side, concerned)
    }
  }
}
