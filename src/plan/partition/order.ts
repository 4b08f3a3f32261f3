import { perObject, remembered } from '../../caches.js'
import { reach } from '../../collections.js'
import { stronglyConnected } from '../components.js'
import { isBinding, type Link, type Links } from '../links/links.js'
import type { Piece } from '../pieces/piece.js'
import type { Block, PartGraph } from './pins.js'
import type { Unit } from './units.js'

/** Orders the parts by the possible links, the weightiest first, where that joins none. Gives the links left unmet. */
export function followPossibleLinks(graph: PartGraph, links: Links, unitOf: (piece: Piece) => Unit): Link[] {
  const refused = new Map<Block, Set<Block>>()
  const follow = (first: Unit, next: Unit): boolean => {
    const [a, b] = [graph.of(first), graph.of(next)]
    if (a === b || a.later.has(b)) return true
    if (refused.get(a)?.has(b) || graph.mergedByOrder(first, next).length) {
      remembered(refused, a, () => new Set<Block>()).add(b)
      return false
    }
    graph.order(first, next)
    return true
  }
  const possible = links.all().filter((link) => !isBinding(link))
  const unmet = possible
    .sort((a, b) => b.weight - a.weight)
    .filter(({ first, next }) => !follow(unitOf(first), unitOf(next)))

  // Where the tests of two parts each reach the other's code, that says nothing about their order.
  const blocksOf = perObject((pieces: readonly Piece[]) => graph.clusters(pieces.map(unitOf)))
  const reached = new Map<Block, Set<Block>>(graph.clusters().map((block) => [block, new Set()]))
  for (const { firsts, nexts } of links.diffuse)
    for (const next of blocksOf(nexts)) for (const first of blocksOf(firsts)) reached.get(next)?.add(first)
  for (const [next, firsts] of reached)
    for (const first of firsts)
      if (!reached.get(first)?.has(next)) follow(first.members[0] as Unit, next.members[0] as Unit)
  return unmet
}

interface Ordered {
  name: string
  after: string[]
  files: readonly string[]
}

/**
 * Prerequisites first, and otherwise as given. Parts that share a file form a chain, and each is left with only the
 * prerequisites that no other one implies.
 */
export function inLandingOrder<T extends Ordered>(parts: readonly T[], isStack: boolean): T[] {
  const byName = new Map(parts.map((part) => [part.name, part]))
  const needs = new Map(parts.map(({ name, after }) => [name, after.filter((other) => byName.has(other))]))
  const direct = (name: string): string[] => needs.get(name) ?? []
  const names = stronglyConnected(byName.keys(), direct).flat()
  const lastWriter = new Map<string, string>()
  return names.map((name, at) => {
    const part = byName.get(name) as T
    const wanted = isStack
      ? names.slice(Math.max(0, at - 1), at)
      : [...direct(name), ...part.files.flatMap((path) => lastWriter.get(path) ?? [])]
    for (const path of part.files) lastWriter.set(path, name)
    const implied = reach(wanted.flatMap(direct), direct)
    const after = [...new Set(wanted)].filter((other) => !implied.has(other))
    needs.set(name, after)
    return { ...part, after }
  })
}
