import { groupBy } from '../../../../collections.js'
import type { Spot } from '../../../constraints.js'
import { compareSignatures } from '../../../kit/signatures.js'
import { projectOf } from '../lookup.js'
import { spell } from '../outline.js'
import type { Entity } from '../source.js'
import { type Orders, OTHER, type Side, SIDES, spotOf } from './orders.js'

/** A name whose declarations differ between the two sides, in whichever files they stand. */
export interface Offer {
  /** Any one of the declarations. */
  entity: Entity
  label: string
  /** The declarations that the other side lacks, in that form or in that file. */
  own: Record<Side, Entity[]>
  spots: Spot[]
  /** The sides on which it has a form that the other side cannot stand in for. */
  sides: Side[]
  /** Its type comes or goes with it. */
  withType: boolean
  /** The projects that declare the name for themselves, and mean their own. */
  hiddenFrom: ReadonlySet<string | undefined>
}

interface Version {
  side: Side
  entity: Entity
}

/** Two projects may each have a name of one namespace. One that only goes from one project to another is a move. */
function byProject(orders: Orders, versions: Version[]): { versions: Version[]; hiddenFrom: Offer['hiddenFrom'] }[] {
  const isShared = orders.profile.lookup.by === 'namespace' && versions.length > 1
  const projects = groupBy(isShared ? versions : [], ({ side, entity }) =>
    projectOf(orders.change[side], orders.profile, entity.path),
  )
  const hasTwins = (side: Side): boolean =>
    [...projects.values()].filter((own) => own.some((version) => version.side === side)).length > 1
  if (!SIDES.some(hasTwins)) return [{ versions, hiddenFrom: new Set() }]
  return [...projects].map(([project, own]) => ({
    versions: own,
    hiddenFrom: new Set([...projects.keys()].filter((other) => other !== project)),
  }))
}

function keyOf({ profile: { lookup } }: Orders, entity: Entity): string {
  const { path, namespace, owner, name, marks, isLocal } = entity
  const isOfFile = isLocal || (marks.has('private') && owner === undefined) || name === 'main'
  // A source file may leave out the namespace in which its header declares a name.
  return [isOfFile ? path : '', lookup.by === 'include' ? '' : namespace, owner, name].join('\0')
}

function isServedBy(entity: Entity, other: Entity, side: Side): boolean {
  if (entity.marks.has('abstract') !== other.marks.has('abstract')) return false
  const [old, next] = side === 'before' ? [entity, other] : [other, entity]
  const verdict = compareSignatures(old.signature, next.signature, (a, b) => a === b)
  return verdict === 'same' || (verdict === 'wider' && side === 'before')
}

export function findOffers(orders: Orders): Offer[] {
  const all = SIDES.flatMap((side) =>
    [...orders.sources[side].values()].flatMap(({ entities }) => entities.map((entity) => ({ side, entity }))),
  )
  const owners = new Set(all.map(({ side, entity }) => [side, entity.namespace, entity.owner].join()))
  for (const { side, entity } of all) owners.add([side, entity.namespace, entity.name].join())
  const formOf = ({ path, signature }: Entity): string => `${path}\0${spell(signature)}`

  const names = [...groupBy(all, ({ entity }) => keyOf(orders, entity)).values()]
  return names
    .flatMap((versions) => byProject(orders, versions))
    .flatMap(({ versions, hiddenFrom }): Offer[] => {
      const on = (side: Side): Entity[] => versions.flatMap((found) => (found.side === side ? found.entity : []))
      const ownOn = (side: Side): Entity[] => {
        const others = new Set(on(OTHER[side]).map(formOf))
        return on(side).filter((entity) => !others.has(formOf(entity)))
      }
      const own = { before: ownOn('before'), after: ownOn('after') }
      const entity = own.after[0] ?? own.before[0]
      if (!entity) return []
      const spots = SIDES.flatMap((side) =>
        own[side].map((found): Spot => {
          // Where the namespace of the file changes, the declaration's own text need not.
          const [old, next] = SIDES.map((at) => orders.sources[at].get(found.path)?.namespaces[0])
          return old && next && old !== next ? { path: found.path, side } : spotOf(side, found)
        }),
      )
      const sides = SIDES.filter((side) =>
        own[side].some((found) => !on(OTHER[side]).some((other) => isServedBy(found, other, side))),
      )
      const { namespace, owner, name } = entity
      const withType = owner !== undefined && !SIDES.every((side) => owners.has([side, namespace, owner].join()))
      return [
        { entity, label: owner === undefined ? name : `${owner}.${name}`, own, spots, sides, withType, hiddenFrom },
      ]
    })
}

/** A declaration and its definition, `expect` and `actual`, and the two ends of a move each land together. */
export function tieDeclarations(orders: Orders, offers: readonly Offer[]): void {
  for (const { label, spots, entity } of offers) {
    if (entity.isLocal || spots.length < 2) continue
    orders.serve('after', spots, spots, `the declarations of ${label} must agree`)
  }
}
