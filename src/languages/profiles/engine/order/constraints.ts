import { mapInWindows } from '../../../../collections.js'
import type { Constraint, OpenChange } from '../../../constraints.js'
import type { Profile } from '../../profile.js'
import type { ReadSource } from '../lookup.js'
import type { Source } from '../source.js'
import { orderByBuildFiles } from './build-files.js'
import { orderByInheritance, orderSwitches } from './inheritance.js'
import { findOffers, tieDeclarations } from './offers.js'
import { Orders, type Side } from './orders.js'
import { orderBySurroundings } from './surroundings.js'
import { tieTestData } from './test-data.js'
import { orderPrivates, orderUsers, tieFields, tiePositionals } from './users.js'

/** The order that a compiler or loader asks for, from how the declarations of the changed files differ. */
export async function findConstraints(profile: Profile, change: OpenChange, read: ReadSource): Promise<Constraint[]> {
  const sourcesOn = async (side: Side): Promise<Map<string, Source>> => {
    const sources = await mapInWindows(change.changed, (path) => read(change[side], path))
    return new Map(sources.flatMap((source) => (source ? [[source.path, source]] : [])))
  }
  const orders = new Orders(profile, change, { before: await sourcesOn('before'), after: await sourcesOn('after') })
  const offers = findOffers(orders)
  tieDeclarations(orders, offers)
  orderUsers(orders, offers)
  orderPrivates(orders, offers)
  tieFields(orders, offers)
  tiePositionals(orders, offers)
  orderByInheritance(orders, offers)
  orderSwitches(orders, offers)
  orderBySurroundings(orders, offers)
  tieTestData(orders)
  await orderByBuildFiles(orders)
  return [...orders.constraints, ...((await profile.constraints?.(change)) ?? [])]
}
