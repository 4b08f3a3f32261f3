import { perObject } from '../../../../caches.js'
import { groupBy } from '../../../../collections.js'
import type { Spot } from '../../../constraints.js'
import { baseNameOf } from '../../../source-tree.js'
import { textOf } from '../../../spans.js'
import { mayMean } from '../lookup.js'
import { contains, type Entity, segmentsOf, type Import, type Mention, type Source } from '../source.js'
import type { Offer } from './offers.js'
import { type Orders, OTHER, type Side, SIDES, spotOf, spotOfImport } from './orders.js'

/** By the name of what they may mean, which an alias hides. */
const mentionsIn = perObject(({ mentions, imports }: Source) => {
  const meanings = new Map(imports.map(({ word, specifier }) => [word, specifier.split('.').at(-1)]))
  return groupBy(mentions, ({ name }) => meanings.get(name) ?? name)
})

/** Whether a file shows that it deals with a member's type, by name or through its header. */
function knowsOwner(source: Source, { path, owner = '', marks }: Entity): boolean {
  const leadsToIt = ({ specifier }: Import): boolean =>
    baseNameOf(specifier) === baseNameOf(path) || specifier.split('.').includes(owner)
  return (
    marks.has('free') ||
    source.path === path ||
    mentionsIn(source).has(owner) ||
    source.entities.some((entity) => entity.owner === owner) ||
    source.imports.some(leadsToIt)
  )
}

function canSee({ profile }: Orders, source: Source, { path, owner, marks }: Entity): boolean {
  if (source.path === path) return true
  if (profile.tests.test(path) && !profile.tests.test(source.path)) return false
  return !marks.has('private') || (owner !== undefined && source.entities.some((entity) => entity.owner === owner))
}

const entitiesIn = perObject(({ entities }: Source) => groupBy(entities, ({ name }) => name))

/** Whether a mention means something nearer than this member: one of its own type, or in C a variable. */
function isShadowed(source: Source, { start, name }: Mention, { owner, marks }: Entity): boolean {
  if (owner === undefined || marks.has('constructor') || marks.has('free')) return false
  const receiver = /(\w*)\W?(?:\.|->|::)\s*$/.exec(source.text.slice(Math.max(0, start - 20), start))?.[1]
  if (receiver !== undefined && !['this', 'self'].includes(receiver)) return false
  const around = source.entities.filter((found) => contains(found, { start, end: start }) && !found.isLocal)
  const types = around.flatMap((found) => (found.kind === 'type' ? found.name : (found.owner ?? [])))
  if (types.includes(owner) || around.some(({ parents }) => parents.includes(owner))) return false
  if (!types.length) return source.profile.lookup.by === 'include'
  // A named argument or an initialiser sets the member of another type.
  const isAssigned =
    receiver === undefined && /^\s*=[^=]/.test(source.text.slice(start + name.length, start + name.length + 4))
  const own =
    entitiesIn(source)
      .get(name)
      ?.filter((found) => types.includes(found.owner ?? '')) ?? []
  return own.some((found) => !isAssigned || around.includes(found))
}

/** The places in a file that name an entity, and the imports that let them. A constructor goes by its type's name. */
function usersIn(orders: Orders, side: Side, source: Source, entity: Entity): Spot[] {
  const { path } = source
  const isConstructor = entity.marks.has('constructor')
  const name = isConstructor ? (entity.owner ?? entity.name) : entity.name
  const isMeant = (mention: Mention): boolean =>
    (entity.owner !== undefined && !isConstructor) || path === entity.path || mayMean(source, mention, entity.namespace)
  const mayConstruct = ({ start, name: { length } }: Mention): boolean =>
    !/^(?:::(?!new)|[&*])/.test(source.text.slice(start + length, start + length + 5)) ||
    source.profile.lookup.by === 'import'
  const mentions = (mentionsIn(source).get(name) ?? []).filter(
    (found) => isMeant(found) && (isConstructor ? mayConstruct(found) : !isShadowed(source, found, entity)),
  )
  const heirs = source.entities.filter(
    ({ marks, parents, kind }) =>
      (isConstructor || entity.kind === 'type') &&
      kind !== 'type' &&
      marks.has('constructor') &&
      parents.includes(name),
  )
  const fullName = [entity.namespace, entity.owner, entity.name].filter(Boolean).join('.')
  const imports = SIDES.flatMap((at) =>
    orders
      .ownImports(at, path)
      .filter(({ specifier, word }) => {
        if (at === side && specifier === fullName) return true
        const bringsIt = word === undefined ? at === side && specifier === entity.namespace : word === name
        return bringsIt && mentions.length > 0 && entity.owner === undefined
      })
      .map((found) => spotOfImport(at, path, found)),
  )
  return [...[...mentions, ...heirs].map(({ start }) => spotOf(side, { path, start })), ...imports]
}

/** What a name needs comes before the code that spells it, and goes after. A name that may mean several links to all. */
export function orderUsers(orders: Orders, offers: readonly Offer[]): void {
  const namesakes = groupBy(offers, ({ entity }) => entity.name)
  for (const { entity: sample, own, spots, sides, label, withType, hiddenFrom } of offers) {
    // A type's first constructor takes the default one away, and its last brings that back.
    const displaces = !withType && own.before.length !== own.after.length && sample.marks.has('constructor')
    for (const side of displaces ? SIDES : sides) {
      const declared = own[side].length ? own[side] : [sample]
      const entity = declared[0] as Entity
      if (entity.isLocal) continue
      const isMember = entity.owner !== undefined && !entity.marks.has('constructor')
      const isFamiliar =
        sides.length === 1 &&
        [...orders.sources[OTHER[side]].values()].some((other) => mentionsIn(other).has(entity.name))
      const rivals = namesakes.get(entity.name)?.flatMap((offer) => offer.own[side].filter(({ isLocal }) => !isLocal))
      for (const source of orders.sourcesOutside(side, hiddenFrom)) {
        if (!declared.some((found) => canSee(orders, source, found))) continue
        const isKnown = (found: Entity): boolean => knowsOwner(source, found)
        // Where a file never names a new type, a plain word means its member only if it is selected from a value.
        const isChance = isMember && withType && !declared.some(isKnown) && /^[a-z]+$/.test(entity.name)
        // A variable with a sigil is never selected.
        if (isChance && orders.sources[side].get(entity.path)?.text[entity.start] === '@') continue
        const users = usersIn(orders, side, source, entity).filter(
          ({ offset = 0 }) => !isChance || /[.>]/.test(source.text[offset - 1] ?? ''),
        )
        // A member of a type that the file never names is probably not meant, if the name has another meaning.
        const doubt = users.length > 0 && isMember && !declared.some(isKnown) && (isFamiliar || !!rivals?.some(isKnown))
        // Whatever hands the file a value of a new type names that type.
        if (doubt && withType) continue
        orders.serve(side, spots, users, `${source.path} uses ${label}${side === 'before' ? ' as it was' : ''}`, {
          doubt,
          isGuess: isMember && source.path !== entity.path,
        })
      }
    }
  }
}

/** A compiler rejects a private definition that nothing uses, so its first user is one that every build with it has. */
export function orderPrivates(orders: Orders, offers: readonly Offer[]): void {
  for (const { own, spots, label } of offers) {
    for (const side of SIDES.filter((at) => !own[OTHER[at]].length)) {
      const entity = own[side][0] as Entity
      const source = orders.sources[side].get(entity.path) as Source
      if (!entity.marks.has('private') || entity.isLocal) continue
      const conditionsAt = (start: number): string[] =>
        source.conditionals.filter((span) => contains(span, { start, end: start })).map(({ condition }) => condition)
      const shared = conditionsAt(entity.start)
      // To give a field its value is not to use it.
      const setters = source.entities.filter(({ marks }) => entity.kind === 'value' && marks.has('constructor'))
      const users = (mentionsIn(source).get(entity.name) ?? [])
        .filter(({ start }) => ![...own[side], ...setters].some((found) => contains(found, { start, end: start })))
        .map(({ start }) => ({ start, isSure: conditionsAt(start).every((found) => shared.includes(found)) }))
      const isChoice = users.some(({ isSure }) => isSure)
      const needed = users
        .filter(({ isSure }) => isSure === isChoice)
        .map(({ start }) => spotOf(side, { ...entity, start }))
      orders.serve(side, needed, spots, `${label} is private, and must not be unused in any build`, { isChoice })
    }
  }
}

/** A field comes and goes with the constructors that give it a value. */
export function tieFields(orders: Orders, offers: readonly Offer[]): void {
  for (const { own, spots, label, withType, hiddenFrom } of offers.filter(({ entity }) => entity.kind === 'value')) {
    for (const side of SIDES.filter((at) => !withType && !own[OTHER[at]].length)) {
      const { name, owner } = own[side][0] as Entity
      const setters = orders.sourcesOutside(side, hiddenFrom).flatMap((source) =>
        source.entities.filter(
          (found) =>
            found.marks.has('constructor') &&
            found.owner === owner &&
            mentionsIn(source)
              .get(name)
              ?.some(({ start }) => contains(found, { start, end: start })),
        ),
      )
      orders.tie(
        spots,
        setters.map((found) => spotOf(side, found)),
        `${label} must be given a value`,
      )
    }
  }
}

/** A value that lists its fields by position changes with any field that its type gains or loses. */
export function tiePositionals(orders: Orders, offers: readonly Offer[]): void {
  const values = SIDES.flatMap((side) =>
    [...orders.sources[side].values()].flatMap(({ path, text, positionals }) =>
      positionals.map((span) => ({
        type: segmentsOf(textOf(text, span)).at(-1),
        spot: spotOf(side, { path, ...span }),
      })),
    ),
  )
  const byType = groupBy(values, ({ type }) => type)
  for (const { entity, own, spots, label, withType } of offers) {
    if (withType || entity.owner === undefined || entity.isLocal) continue
    // A struct also goes by the name of the typedef around it.
    const around = orders.sources[own.after.length ? 'after' : 'before'].get(entity.path)?.entities ?? []
    const types = around.filter((other) => other !== entity && contains(other, entity))
    const users = types.flatMap(({ name }) => byType.get(name) ?? []).map(({ spot }) => spot)
    orders.tie(spots, users, `${label} shifts the fields that are given by position`)
  }
}
