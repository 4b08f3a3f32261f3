import { append } from '../../../collections.js'
import { resolverOf } from '../resolution/resolver.js'
import { classesIn, idOf } from '../resolution/shapes.js'
import { accessOf } from '../syntax/model.js'
import type { Orders } from './orders.js'
import { onSides, type Unit } from './units.js'

/**
 * Unchanged code may hand a value from one signature to another, so all that give up one class for another do so at
 * once. A stub is a subclass of the new class, so code that makes the new one waits for them.
 */
export async function tieRetyped(orders: Orders): Promise<void> {
  const { change, offers, units } = orders
  const stubs = new Set(units.flatMap(({ owner }) => (owner.after?.heading.stub ? owner.after.id : [])))
  const losers = new Map<string, Unit[]>()
  for (const { unit, redeclared } of offers) {
    const { before, after } = await onSides(async (side) => {
      const shared = redeclared[side].filter((member) => accessOf(member) > 0)
      return (await Promise.all(shared.map((member) => classesIn(resolverOf(change[side]), member)))).flat().map(idOf)
    })
    const isExchange = after.some((id) => !before.includes(id))
    for (const id of new Set(before)) {
      if (id.includes('.') && !after.includes(id) && (isExchange || stubs.has(id))) append(losers, id, unit)
    }
  }
  for (const [id, group] of losers) {
    const reason = `values of ${id} pass between the signatures that name it`
    orders.tie(group, reason)
    const namers = stubs.has(id)
      ? units.filter(({ uses }) =>
          uses.before.some(({ site, meaning }) => meaning.type?.id === id && site.use !== 'qualifier'),
        )
      : []
    for (const namer of namers.filter(({ owner }) => owner.before?.id !== id))
      orders.serve('after', group[0] as Unit, namer, reason)
  }
}
