import { groupBy, reach } from '../../collections.js'
import { stronglyConnected } from './components.js'
import type { Precedences } from './precedences.js'

/** From each grouped file to its group. */
export type Assignment = Map<string, string>

interface Link {
  first: string
  next: string
}

/** Files to take from their groups: into another one, or with no `to` into the foundation. */
interface Transfer {
  paths: Set<string>
  to?: string | undefined
}

/** For each group, those that it must follow. */
export function prerequisitesOf(
  links: readonly Link[],
  groupOf: (path: string) => string | undefined,
  configured: ReadonlyMap<string, readonly string[]>,
): Map<string, string[]> {
  const needs = new Map([...configured].map(([name, after]) => [name, new Set(after)]))
  for (const { first, next } of links) {
    const [earlier, later] = [groupOf(first), groupOf(next)]
    if (earlier !== undefined && later !== undefined && earlier !== later) needs.get(later)?.add(earlier)
  }
  return new Map([...needs].map(([name, after]) => [name, [...after]]))
}

export function linksWithin(assignment: Assignment, precedences: Precedences): Link[] {
  return [...assignment.keys()].flatMap((next) =>
    precedences
      .before(next)
      .filter((first) => assignment.has(first))
      .map((first) => ({ first, next })),
  )
}

function linksInCycles(
  links: readonly Link[],
  groupOf: (path: string) => string | undefined,
  configured: ReadonlyMap<string, readonly string[]>,
): Link[] {
  const needs = prerequisitesOf(links, groupOf, configured)
  const cycleOf = new Map<string | undefined, string[]>()
  for (const cycle of stronglyConnected(needs.keys(), (name) => needs.get(name) ?? [])) {
    for (const name of cycle) cycleOf.set(name, cycle)
  }
  return links.filter(({ first, next }) => {
    const [earlier, later] = [groupOf(first), groupOf(next)]
    return earlier !== later && cycleOf.has(earlier) && cycleOf.get(earlier) === cycleOf.get(later)
  })
}

/** The ways to cut all links from one group to another. */
function transfersFor(links: readonly Link[], assignment: Assignment, precedences: Precedences): Transfer[] {
  const [needed, needing] = [links.map(({ first }) => first), links.map(({ next }) => next)]
  const [earlier, later] = [assignment.get(needed[0] ?? ''), assignment.get(needing[0] ?? '')]
  const within = (group: string | undefined) => (path: string) => assignment.get(path) === group
  return [
    { paths: reach(needed, (path) => precedences.before(path).filter(within(earlier))), to: later },
    { paths: reach(needing, (path) => precedences.after(path).filter(within(later))), to: earlier },
    { paths: reach(needed, (path) => precedences.before(path).filter((other) => assignment.has(other))) },
  ]
}

/**
 * Moves files until no groups wait for each other, and gives the files moved. Each round takes the move that removes
 * links from cycles at the lowest cost in files, and spares the foundation among equals.
 */
export function breakCycles(
  assignment: Assignment,
  precedences: Precedences,
  configured: ReadonlyMap<string, readonly string[]>,
): string[] {
  const links = linksWithin(assignment, precedences)
  const moved: string[] = []
  for (;;) {
    const cyclic = linksInCycles(links, (path) => assignment.get(path), configured)
    if (!cyclic.length) return moved
    const pairs = groupBy(cyclic, ({ first, next }) => `${assignment.get(first)}\0${assignment.get(next)}`)
    const bySize = groupBy(
      [...pairs.values()]
        .flatMap((between) => transfersFor(between, assignment, precedences))
        .sort((a, b) => a.paths.size - b.paths.size || Number(!a.to) - Number(!b.to)),
      (transfer) => transfer.paths.size,
    )
    const remainingAfter = ({ paths, to }: Transfer): number =>
      linksInCycles(links, (path) => (paths.has(path) ? to : assignment.get(path)), configured).length

    for (const equals of bySize.values()) {
      const [best] = equals
        .map((transfer) => ({ transfer, left: remainingAfter(transfer) }))
        .sort((a, b) => a.left - b.left)
      // A move into the foundation always removes links, so some size is sure to pass.
      if (!best || best.left >= cyclic.length) continue
      const { paths, to } = best.transfer
      for (const path of paths) {
        if (to === undefined) assignment.delete(path)
        else assignment.set(path, to)
        moved.push(path)
      }
      break
    }
  }
}
