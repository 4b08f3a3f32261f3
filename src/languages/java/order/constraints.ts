import type { Constraint, OpenChange } from '../../constraints.js'
import { orderImports } from './imports.js'
import { orderByInheritance } from './inheritance.js'
import { offerOf } from './offers.js'
import { Orders } from './orders.js'
import { tieRetyped } from './retyping.js'
import { unitsOf } from './units.js'
import { orderUsers, tieConstructors } from './users.js'

/** The order that the compiler asks for, from how the declarations of the changed files differ. */
export async function constraints(change: OpenChange): Promise<Constraint[]> {
  const units = (await Promise.all(change.changed.map((path) => unitsOf(change, path)))).flat()
  const offers = await Promise.all(units.filter(({ spots }) => spots.length).map((unit) => offerOf(change, unit)))
  const orders = new Orders(
    change,
    units,
    offers.filter((offer) => offer !== undefined),
  )
  orderUsers(orders)
  tieConstructors(orders)
  await orderByInheritance(orders)
  await tieRetyped(orders)
  await orderImports(orders)
  return orders.constraints
}
