import type { GroupConfig } from './config.js'
import { Mistake, nearest, quoted } from './mistake.js'
import { isReservedName, refSafeName } from './names.js'

/** The offset of the value at a path of keys and indexes. */
type Locate = (path: readonly PropertyKey[]) => number

/** Makes names safe for refs, and checks that they are distinct and that `after` gives an order. */
export function settleGroups(typed: readonly GroupConfig[], locate: Locate): GroupConfig[] {
  const names = new Map<string, string>()
  for (const [index, group] of typed.entries()) {
    const name = refSafeName(group.name)
    const fail = (cause: string, fix: string): never => {
      throw new Mistake(locate(['groups', index, 'name']), `The name ${quoted(group.name)} ${cause}.`, fix)
    }
    if (name === '') fail('has no letter or digit', 'Choose a name that can be part of a branch name.')
    if (isReservedName(name)) fail('is kept for a part that splitbot makes', reservedFix(name))
    if (names.has(name.toLowerCase())) fail('is a duplicate', 'Rename one of the two groups, or merge their paths.')
    names.set(name.toLowerCase(), name)
  }

  const groups = typed.map((group, index) => {
    const after = group.after.flatMap((wanted, position) => {
      const key = refSafeName(wanted).toLowerCase()
      // Every group waits for the foundation anyway.
      if (key === 'foundation') return []
      const name = names.get(key)
      if (name !== undefined) return [name]
      const meant = nearest(key, names.values())
      throw new Mistake(
        locate(['groups', index, 'after', position]),
        `"after" names an unknown group, ${quoted(wanted)}.`,
        meant ? `Did you mean "${meant}"?` : 'Name a group of this configuration, or remove it.',
      )
    })
    return { ...group, name: refSafeName(group.name), after: [...new Set(after)] }
  })

  const cycle = findCycle(groups)
  if (cycle) {
    throw new Mistake(
      locate(['groups', groups.findIndex(({ name }) => name === cycle[0]), 'after']),
      `"after" is circular: ${cycle.slice(0, 20).join(' after ')}.`,
      'Remove one link of the cycle, or merge these groups.',
    )
  }
  return groups
}

function reservedFix(name: string): string {
  return name.toLowerCase() === 'foundation'
    ? 'List these paths under the top-level key "foundation", or choose another name.'
    : `Choose another name, such as "${name}-code".`
}

function findCycle(groups: readonly GroupConfig[]): string[] | undefined {
  const unvisited = new Map(groups.map(({ name, after }) => [name, [...after]]))
  for (const { name } of groups) {
    const trail = [name]
    const onTrail = new Set(trail)
    for (let current = trail.at(-1); current !== undefined; current = trail.at(-1)) {
      const next = unvisited.get(current)?.pop()
      if (next === undefined) {
        onTrail.delete(current)
        trail.pop()
      } else if (onTrail.has(next)) {
        return [...trail.slice(trail.indexOf(next)), next]
      } else {
        onTrail.add(next)
        trail.push(next)
      }
    }
  }
  return undefined
}
