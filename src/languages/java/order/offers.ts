import type { OpenChange } from '../../constraints.js'
import { resolverOf, type Resolver } from '../resolution/resolver.js'
import { shapeOf, spellOut } from '../resolution/shapes.js'
import { accessOf, ACCESS, CONSTRUCTOR, type JavaType, type Member } from '../syntax/model.js'
import { onSides, OTHER, type Side, type Sides, type Unit } from './units.js'

/** How a unit's declarations differ between the two sides. Each list holds what is true on its side alone. */
export interface Offer {
  unit: Unit
  /** The declarations that allow some use which the other side does not, even by inheritance. */
  own: Sides<Member[]>
  /** The declarations that the other side does not have in just this form. */
  redeclared: Sides<Member[]>
  /** For a heading, the supertypes that it has on this side alone. */
  supertypes: Sides<JavaType['supertypes']>
  /** A supertype has each of the declarations, in the same form. */
  overrides: Sides<boolean>
}

/** Each thing that a declaration lets other code do. */
async function allowances(resolver: Resolver, member: Member): Promise<string[]> {
  const { kind, modifiers, owner } = member
  const parts = [await shapeOf(resolver, member)]
  if (kind === 'heading') parts.push(owner.kind, await spellOut(resolver, member, owner.permits))
  // An annotation's elements are all given where its name is.
  const elements = kind === 'heading' && owner.kind === 'annotation' ? owner.members : []
  parts.push(...elements.flatMap(({ name, modifiers: own }) => (own.has('abstract') ? name : [])))
  const optional = await Promise.all(elements.map(async (element) => element.name + (await shapeOf(resolver, element))))
  const freedoms = ['final', 'abstract'].filter(
    (word) => !modifiers.has(word) && (kind === 'heading' || word === 'final'),
  )
  return [...ACCESS.slice(0, accessOf(member) + 1), ...freedoms, ...optional].map(
    (what) => `${what} ${parts.join(' ')}`,
  )
}

/** Missing where the declarations are the same on both sides. */
export async function offerOf(change: OpenChange, unit: Unit): Promise<Offer | undefined> {
  const { members, owner } = unit
  const { name } = (members.before[0] ?? members.after[0]) as Member
  const lineage = await onSides(async (side) => (owner[side] ? resolverOf(change[side]).ancestors(owner[side]) : []))
  const allowedBy = async (side: Side, list: readonly Member[]): Promise<string[]> =>
    (await Promise.all(list.map((member) => allowances(resolverOf(change[side]), member)))).flat()
  const onlyOn = async <T>(
    list: readonly T[],
    factsOf: (item: T) => Promise<string[]>,
    others: string[],
  ): Promise<T[]> => {
    const facts = await Promise.all(list.map(factsOf))
    return list.filter((_, index) => facts[index]?.some((fact) => !others.includes(fact)))
  }

  const inherited = await onSides((side) => {
    const above = name && name !== CONSTRUCTOR ? lineage[side].slice(1).flatMap((type) => type.members) : []
    return above.filter((member) => member.name === name && accessOf(member) > 0)
  })
  const beyond = (side: Side, others: string[]): Promise<Member[]> =>
    onlyOn(members[side], (member) => allowedBy(side, [member]), others)
  const own = await onSides(async (side) => {
    const other = OTHER[side]
    return beyond(side, await allowedBy(other, [...members[other], ...inherited[other]]))
  })
  const overrides = await onSides(async (side) => !(await beyond(side, await allowedBy(side, inherited[side]))).length)
  const form = async (side: Side, member: Member): Promise<string[]> => [
    `${member.modifiers.has('abstract')} ${member.kind === 'heading' && !member.stub} ${(await allowedBy(side, [member])).join()}`,
  ]
  const redeclared = await onSides(async (side) => {
    const others = await Promise.all(members[OTHER[side]].map((member) => form(OTHER[side], member)))
    return onlyOn(members[side], (member) => form(side, member), others.flat())
  })
  const supertypes = await onSides(async (side) => {
    const [type, other] = [owner[side], OTHER[side]]
    if (name || !type || !owner[other]) return []
    const others = lineage[other].flatMap((each) =>
      each.supertypes.map((span) => spellOut(resolverOf(change[other]), each.heading, span)),
    )
    return onlyOn(
      type.supertypes,
      async (span) => [await spellOut(resolverOf(change[side]), type.heading, span)],
      await Promise.all(others),
    )
  })
  const differs = [redeclared, supertypes].some(({ before, after }) => before.length + after.length > 0)
  return differs ? { unit, own, redeclared, supertypes, overrides } : undefined
}
