import { perObject } from '../../../../caches.js'
import { groupBy } from '../../../../collections.js'
import type { Spot } from '../../../constraints.js'
import { baseNameOf } from '../../../source-tree.js'
import { mayMean } from '../lookup.js'
import { contains, type Entity, type Mention, type Source } from '../source.js'
import type { Offer } from './offers.js'
import { type Orders, OTHER, type Side, SIDES, spotOf, spotOfImport } from './orders.js'

/** By the name of what they may mean, which an alias hides. */
const mentionsIn = perObject(({ mentions, imports }: Source) => {
  const meanings = new Map(imports.map(({ word, specifier }) => [word, specifier.split('.').at(-1)]))
  return groupBy(mentions, ({ name }) => meanings.get(name) ?? name)
})

/** Whether a file shows that it deals with a member's type, by name or through its header. */
function knowsOwner(source: Source, { path, owner }: Entity): boolean {
  return (
    source.path === path ||
    mentionsIn(source).has(owner ?? '') ||
    source.entities.some((entity) => entity.owner === owner) ||
    source.imports.some(({ specifier }) => baseNameOf(specifier) === baseNameOf(path))
  )
}

function canSee({ profile }: Orders, source: Source, { path, owner, marks }: Entity): boolean {
  if (source.path === path) return true
  if (profile.tests.test(path) && !profile.tests.test(source.path)) return false
  return !marks.has('private') || (owner !== undefined && source.entities.some((entity) => entity.owner === owner))
}

/** The places in a file that name an entity, and the imports that let them. A constructor goes by its type's name. */
function usersIn(orders: Orders, side: Side, source: Source, entity: Entity): Spot[] {
  const { path } = source
  const isConstructor = entity.marks.has('constructor')
  const name = isConstructor ? (entity.owner ?? entity.name) : entity.name
  const isMeant = (mention: Mention): boolean =>
    (entity.owner !== undefined && !isConstructor) || path === entity.path || mayMean(source, mention, entity.namespace)
  const mentions = mentionsIn(source).get(name)?.filter(isMeant) ?? []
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
  for (const { own, spots, sides, label, withType } of offers) {
    for (const side of sides) {
      const entity = own[side][0] as Entity
      if (entity.isLocal) continue
      const hasNamesake = [...orders.sources[OTHER[side]].values()].some((other) => mentionsIn(other).has(entity.name))
      for (const source of orders.sources[side].values()) {
        if (!own[side].some((found) => canSee(orders, source, found))) continue
        // A member's name that is in use on the other side too may well be another type's.
        const isVague = entity.owner !== undefined && hasNamesake && sides.length === 1
        if (isVague && withType) continue
        const doubt = isVague && !own[side].some((found) => knowsOwner(source, found))
        const reason = `${source.path} uses ${label}${side === 'before' ? ' as it was' : ''}`
        orders.serve(side, spots, usersIn(orders, side, source, entity), reason, { doubt })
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
      const users = (mentionsIn(source).get(entity.name) ?? [])
        .filter(({ start }) => !own[side].some((found) => contains(found, { start, end: start })))
        .map(({ start }) => ({ start, isSure: conditionsAt(start).every((found) => shared.includes(found)) }))
      const isChoice = users.some(({ isSure }) => isSure)
      const needed = users
        .filter(({ isSure }) => isSure === isChoice)
        .map(({ start }) => spotOf(side, { ...entity, start }))
      orders.serve(side, needed, spots, `${label} is private, and must not be unused in any build`, { isChoice })
    }
  }
}
