import { indexStubs } from '../../kit/stub-index.js'
import type { ChangeContext, Precedence } from '../../language.js'
import { packagesOf } from '../resolution/packages.js'
import { orderCompanions } from './companions.js'
import { orderCycles } from './cycles.js'
import { orderDeclarations, orderDependents } from './declarations.js'
import { orderIdentities } from './identity.js'
import { orderMembers } from './member-users.js'
import { Orders } from './orders.js'

export async function precedences(change: ChangeContext): Promise<Precedence[]> {
  const ends = {
    before: packagesOf(change.before),
    after: packagesOf(change.after),
    index: indexStubs(change.stubs, '.go'),
  }
  const files = await Promise.all(
    change.changed.map(async (path) => {
      const [old, now] = await Promise.all([ends.before.file(path), ends.after.file(path)])
      return { path, old, now }
    }),
  )
  const orders = new Orders()
  orderDeclarations(files, orders)
  orderCompanions(ends, files, orders)
  const [cycles] = await Promise.all([
    orderCycles(change),
    orderIdentities(ends, files, orders),
    orderMembers(ends, files, orders),
    Promise.all(files.map((file) => orderDependents(ends, file, orders))),
  ])
  return [...orders.list(), ...cycles]
}
