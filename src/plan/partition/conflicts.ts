import { remembered } from '../../caches.js'
import { groupBy, reach } from '../../collections.js'
import type { GroupConfig } from '../../config/config.js'
import { stronglyConnected } from '../components.js'
import type { Link, Links } from '../links/links.js'
import { strengthOf } from '../links/rules.js'
import { idOf, type Piece } from '../pieces/piece.js'
import type { PinChange, PinConflict } from '../pin-refusal.js'
import { type Claims, prerequisitesAmong } from './claims.js'
import type { Unit } from './units.js'

// Pins conflict where the groups have no order that every link and `after` allows. Any order can be made to work: each
// knot of pieces that goes against it is either pulled into the earliest group that needs it, or pushed into the latest
// group that it needs. The least change is that of the order which takes the fewest such moves.

/** An `after` says what the author means, so giving one up counts for more than moving two pieces. */
const AFTER_COST = 2.5
/** Among more groups than this on one cycle, no other order is tried. */
const MOST_REORDERED = 30

interface Repair {
  order: GroupConfig[]
  moves: { piece: Piece; to: GroupConfig }[]
  afters: [first: GroupConfig, next: GroupConfig][]
}

const costOf = ({ moves, afters }: Repair): number => moves.length + afters.length * AFTER_COST

/** `units` are in an order that can land. */
function repairFor(order: GroupConfig[], units: readonly Unit[], { pins }: Claims): Repair {
  const ranks = new Map(order.map((group, rank) => [group, rank]))
  const rankOf = (piece: Piece): number | undefined => ranks.get(pins.get(piece) as GroupConfig)
  const spread = (all: readonly Unit[], side: 'earlier' | 'later', pick: typeof Math.max): Map<Unit, number> => {
    const bounds = new Map<Unit, number>()
    for (const unit of all) {
      const known = [...unit.members.map(rankOf), ...[...unit[side]].map((other) => bounds.get(other))]
      bounds.set(
        unit,
        known.reduce<number>((bound, rank) => pick(bound, rank ?? bound), pick()),
      )
    }
    return bounds
  }
  const [pushed, pulled] = [spread(units, 'earlier', Math.max), spread(units.toReversed(), 'later', Math.min)]
  const tangled = new Set(units.filter((unit) => (pushed.get(unit) ?? 0) > (pulled.get(unit) ?? 0)))
  const moves: Repair['moves'] = []
  for (const start of tangled) {
    const knot = [...reach([start], ({ earlier, later }) => [...earlier, ...later].filter((unit) => tangled.has(unit)))]
    for (const unit of knot) tangled.delete(unit)
    const [pulls = [], pushes = []] = [pulled, pushed].map((bounds) =>
      knot.flatMap((unit) => {
        const to = order[bounds.get(unit) ?? 0] as GroupConfig
        return unit.members.filter((piece) => (pins.get(piece) ?? to) !== to).map((piece) => ({ piece, to }))
      }),
    )
    moves.push(...(pushes.length < pulls.length ? pushes : pulls))
  }
  const prerequisitesOf = prerequisitesAmong(order)
  const afters = order.flatMap((next, at) =>
    prerequisitesOf(next).flatMap((first): Repair['afters'] => ((ranks.get(first) ?? 0) > at ? [[first, next]] : [])),
  )
  return { order, moves, afters }
}

function leastRepair(units: readonly Unit[], claims: Claims): Repair | undefined {
  const { groups, pins } = claims
  const prerequisitesOf = prerequisitesAmong(groups)
  const pinsOf = ({ members }: Unit): GroupConfig[] => [...new Set(members.flatMap((piece) => pins.get(piece) ?? []))]
  const held = groupBy(
    units.flatMap((unit) => pinsOf(unit).map((group) => ({ unit, group }))),
    ({ group }) => group,
  )
  const cycles = stronglyConnected<GroupConfig | Unit>(groups, (node) =>
    'members' in node
      ? [...node.earlier, ...pinsOf(node)]
      : [...prerequisitesOf(node), ...(held.get(node)?.map(({ unit }) => unit) ?? [])],
  )
    .filter((nodes) => nodes.some((node) => !('members' in node)))
    .map((nodes) => groups.filter((group) => nodes.includes(group)))
  if (cycles.every(({ length }) => length === 1)) return undefined

  let best = repairFor(cycles.flat(), units, claims)
  for (const cycle of cycles.filter(({ length }) => length > 1 && length <= MOST_REORDERED)) {
    const start = cycles.flat().indexOf(cycle[0] as GroupConfig)
    for (const group of cycle) {
      const others = best.order.filter((other) => other !== group)
      const tried = cycle.map((_, at) => repairFor(others.toSpliced(start + at, 0, group), units, claims))
      best = tried.reduce((a, b) => (costOf(b) < costOf(a) ? b : a), best)
    }
  }
  return best
}

/** The shortest chain of links from some pieces to one that is sought, in landing order. */
function chainTo(links: Links, starts: Piece[], side: 'before' | 'after', isSought: (piece: Piece) => boolean): Link[] {
  const chains = new Map(starts.map((piece): [Piece, Link[]] => [piece, []]))
  for (const [piece, chain] of chains) {
    if (isSought(piece)) return side === 'after' ? chain : chain.toReversed()
    for (const other of links[side](piece)) {
      const link = side === 'after' ? links.between(piece, other) : links.between(other, piece)
      if (link && !chains.has(other)) chains.set(other, [...chain, link])
    }
  }
  return []
}

/** The links by which the second of two groups must land no later than the first, in words. */
function reversalOf(links: Links, { pins }: Claims, [first, next]: readonly string[]): string | undefined {
  const starts = [...pins].flatMap(([piece, { name }]) => (name === next ? piece : []))
  const chain = chainTo(links, starts, 'after', (piece) => pins.get(piece)?.name === first)
  const [from, to] = [chain[0]?.first, chain.at(-1)?.next]
  const reasons = [...new Set(chain.map(({ evidence }) => evidence[0].reason))]
  return from && to && `${idOf(from)} must land no later than ${idOf(to)}: ${reasons.join('; ')}`
}

/** Every conflict among the pins, each with its share of the least change that settles them all. */
export function findConflicts(units: readonly Unit[], links: Links, claims: Claims): PinConflict[] {
  const { pins } = claims
  const repair = pins.size ? leastRepair(units, claims) : undefined
  if (!repair) return []
  const { order } = repair
  const conflictOf = (chain: readonly Link[], change: PinChange, groups: GroupConfig[] = []): PinConflict => {
    const ends = [chain[0]?.first, chain.at(-1)?.next]
    const names = ends.map((piece, at) => (piece ? pins.get(piece) : groups[at])?.name ?? '') as [string, string]
    const reasons = [...new Set(chain.map(({ evidence }) => evidence[0].reason))]
    const against = reversalOf(links, claims, names)
    return {
      ...(against && { against }),
      pieces: ends.map((piece, at) => (piece ? idOf(piece) : names[at])) as [string, string],
      groups: names,
      strength: chain.map(strengthOf).find((strength) => strength !== 'certain') ?? 'certain',
      why: reasons.join('; ') || 'the links and "after" of other groups lead from one to the other',
      change,
    }
  }
  const changes = new Map<GroupConfig, PinChange & { do: 'move' }>()
  const moves = repair.moves.map(({ piece, to }) => {
    const change = remembered(changes, to, () => ({ do: 'move' as const, pieces: [], to: to.name }))
    change.pieces.push(idOf(piece))
    const side = order.indexOf(to) < order.indexOf(pins.get(piece) ?? to) ? 'after' : 'before'
    return conflictOf(
      chainTo(links, [piece], side, (other) => pins.get(other) === to),
      change,
    )
  })
  const afters = repair.afters.map(([first, next]) => {
    const own = [...pins].flatMap(([piece, group]) => (group === next ? piece : []))
    const chain = chainTo(links, own, 'after', (other) => pins.get(other) === first)
    return conflictOf(chain, { do: 'remove-after', group: next.name, after: first.name }, [next, first])
  })
  return [...moves, ...afters]
}
