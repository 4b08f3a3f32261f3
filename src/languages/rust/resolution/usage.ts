import { perObject } from '../../../caches.js'
import { append } from '../../../collections.js'
import { bindingsIn, type Item } from '../syntax/items.js'
import { type Crate, isLibrary, type Module, rootOf } from './crates.js'
import { follow, pathsIn, reachOf, type Resolved } from './names.js'

/** For each item, the paths of this crate that end at it or pass through it. */
export const usageIn = perObject((crate: Crate): ReadonlyMap<Item, readonly Resolved[]> => {
  const users = new Map<Item, Resolved[]>()
  for (const path of [...crate.files.values()].flatMap(pathsIn)) {
    const steps = path.routes.flatMap(({ via, chain }) => [...via, ...chain])
    for (const item of new Set(steps.map((step) => step.item))) append(users, item, path)
  }
  return users
})

/** The items that other crates can name, which the compiler never calls unused. */
export const interfaceOf = perObject((crate: Crate): ReadonlySet<Item> => {
  const items = new Set<Item>()
  const open = new Set<Module | undefined>(isLibrary(crate) ? [rootOf(crate)] : [])
  for (const module of open) {
    if (module?.crate !== crate) continue
    for (const item of bindingsIn(module.body).filter((found) => !reachOf({ module, item: found }))) {
      items.add(item)
      open.add(crate.modules.get(item))
      for (const route of item.kind === 'import' ? follow(module, item) : []) {
        for (const step of route.chain) if (step.item.visibility === 'pub') items.add(step.item)
        if (!route.isMissing) open.add(route.module)
      }
    }
  }
  return items
})
