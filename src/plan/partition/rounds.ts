import { perObject } from '../../caches.js'
import {
  costOf,
  COSTS,
  type Extent,
  fits,
  isData,
  isIdle,
  isMostlyTests,
  isOrphan,
  isPassive,
  isTrifling,
  joined,
  leftoverCost,
  type Limits,
  mixingCost,
} from './cost.js'
import { type FormingParts, type Node, wholesOf } from './forming-parts.js'

/** One round of the search: which joins it makes. */
export interface Round {
  /** Whether a part can gain from it. Any can, unless this says otherwise. */
  concerns?: (node: Node) => boolean
  /** The closest are joined first. Missing where two parts are better apart, for now. */
  closeness: (a: Node, b: Node, affinity: number) => number | undefined
  /** Whether the ends may take in all that lies between them, which is in `nodes` too. */
  allows: (nodes: readonly Node[], ends: readonly Node[]) => boolean
}

/** How much more small parts are drawn to others than large ones, which have something in common with everything. */
const EAGERNESS = 0.3

const extentsOf = (nodes: readonly Node[]): Extent[] => nodes.map(({ extent }) => extent)
const isTestOf = (test: Node, code: Node): boolean => isOrphan(test.extent) && code.extent.sources > 0
/** The lines of code that lie between the ends of a join. */
const codeBetween = (nodes: readonly Node[], ends: readonly Node[]): number =>
  nodes.reduce((sum, node) => sum + (ends.includes(node) ? 0 : node.extent.code), 0)

/**
 * What belongs together by construction is joined first, so that the rest is ordered around it. Leftovers are told last,
 * since at first every part is a fragment. `isOneConcern` where the change is most likely about one thing.
 */
export function roundsOf(parts: FormingParts, limits: Limits, isOneConcern: boolean): Round[] {
  const areLinked = (a: Node, b: Node): boolean => parts.leadsTo(a, b) || parts.leadsTo(b, a)
  const isTested = (a: Node, b: Node): boolean => (isTestOf(a, b) || isTestOf(b, a)) && areLinked(a, b)
  const isUsedBy = (idle: Node, user: Node): boolean =>
    isIdle(idle.extent) && user.extent.code > 0 && parts.leadsTo(idle, user)
  const isReadBy = (data: Node, reader: Node): boolean => isData(data.extent) && parts.leadsTo(data, reader)
  // Where a change is nearly all tests, they are what it is about, and no companions of its code.
  const whole = joined(extentsOf(parts.all()))
  const areOwn = isOneConcern && whole.tests - whole.data <= whole.code * COSTS.testsToCode

  /** The lines by which a leftover may take a part over the limit. */
  const spare = limits.maxLines * (COSTS.slack - 1)

  /** Two parts that each have code and tests of their own are steps, and are not joined past the limit. */
  const isStep = ({ extent }: Node): boolean => extent.newTests > 0 && extent.code >= limits.maxLines * COSTS.stepShare
  const areSteps = (nodes: readonly Node[]): boolean =>
    nodes.filter(isStep).length > 1 && joined(extentsOf(nodes)).lines > limits.maxLines

  /** What joining saves in leftovers. */
  const reliefOf = (nodes: readonly Node[]): number => {
    const apart = nodes.reduce((sum, { extent }) => sum + leftoverCost(extent, limits, isOneConcern), 0)
    const idle = nodes.some((node) => nodes.some((user) => isUsedBy(node, user))) ? COSTS.idle : 0
    return apart + idle - leftoverCost(joined(extentsOf(nodes)), limits, isOneConcern)
  }
  const growthOf = (a: Node, b: Node): number =>
    costOf(joined([a.extent, b.extent]), limits) -
    a.cost -
    b.cost +
    (areLinked(a, b) ? 0 : mixingCost([a.extent, b.extent], limits))
  const pull = (a: Node, b: Node, affinity: number, bulk = Math.min(a.extent.weight, b.extent.weight)): number =>
    (affinity * (isTested(a, b) ? COSTS.tested : 1)) / bulk ** EAGERNESS

  /** A new module is divided only where it does not fit. Its code is joined first, and then its tests join that. */
  const wholes = perObject(wholesOf)
  const modules: Round = {
    concerns: (node) => wholes(node).length > 0,
    closeness: (a, b, affinity) => {
      if (!wholes(a).some(({ holders }) => holders.has(b)) || (!a.extent.code && !b.extent.code)) return undefined
      return a.extent.code && b.extent.code ? affinity : -1 / pull(a, b, affinity)
    },
    // Its tests may need the few lines that register it.
    allows: (nodes, ends) =>
      fits(extentsOf(nodes), limits, { areOwn: true }) &&
      codeBetween(nodes, ends) <=
        (isOneConcern && ends.some(({ extent }) => !extent.code) ? limits.maxLines * COSTS.fragmentShare : 0),
  }

  /** New tests go to the code that they need. */
  const tests: Round = {
    closeness: (a, b, affinity) => (isTested(a, b) ? pull(a, b, affinity) : undefined),
    allows: (nodes, ends) =>
      fits(extentsOf(nodes), limits, { areOwn }) && (!codeBetween(nodes, ends) || parts.saving(nodes) > 0),
  }

  /** New code with no test of its own goes to its first use. */
  const uses: Round = {
    closeness: (a, b, affinity) => {
      const idle = isUsedBy(a, b) ? a : isUsedBy(b, a) ? b : undefined
      return idle && idle.extent.code <= limits.maxLines * COSTS.smallShare
        ? pull(a, b, affinity, idle.extent.weight)
        : undefined
    },
    allows: (nodes, ends) => fits(extentsOf(nodes), limits, { areOwn }) && !codeBetween(nodes, ends),
  }

  /** A part that is filled to the brim would have no room for its leftovers. Docs wait until there are parts to be about. */
  const roomy = { ...limits, maxLines: limits.maxLines * (1 - COSTS.reserve) }
  const concerns: Round = {
    closeness: (a, b, affinity) =>
      affinity <= growthOf(a, b) || (isOneConcern && isPassive(a.extent) !== isPassive(b.extent))
        ? undefined
        : pull(a, b, affinity, a.extent.weight * b.extent.weight),
    allows: (nodes) =>
      !areSteps(nodes) && fits(extentsOf(nodes), roomy) && (nodes.length === 2 || parts.saving(nodes) > 0),
  }

  /** Test data does not count, and a little new code may take the part that it belongs to over the limit. */
  const leftoversFit = (nodes: readonly Node[]): boolean => {
    const isRead = (data: Node): boolean => nodes.some((reader) => !isData(reader.extent) && isReadBy(data, reader))
    const counted = extentsOf(
      nodes.filter((node) => !isRead(node) && !(isOneConcern && isTrifling(node.extent, limits))),
    )
    const isSlight = ({ code, edits, sources }: Extent): boolean => code > 0 && code <= spare && !(edits && sources)
    const stretched = isOneConcern && nodes.length === 2 && counted.some(isSlight) ? spare : 0
    return (
      fits(counted, limits, { areOwn, slack: COSTS.slack }) ||
      fits(counted, { ...limits, maxLines: limits.maxLines + stretched }, { areOwn })
    )
  }

  /** In one concern, a leftover joins the part that it belongs to whatever that costs. Test data always does. */
  const leftovers: Round = {
    closeness: (a, b, affinity) => {
      const isTrifle = isOneConcern && [a, b].some(({ extent }) => isTrifling(extent, limits))
      const relief = areLinked(a, b) || affinity >= COSTS.kinship || isTrifle ? reliefOf([a, b]) : 0
      const isDue = (isOneConcern && relief > 0) || isReadBy(a, b) || isReadBy(b, a)
      return isDue || affinity + relief > growthOf(a, b) ? pull(a, b, affinity) : undefined
    },
    allows: (nodes, ends) => {
      const isOrphaned = isOneConcern && ends.some(({ extent }) => isMostlyTests(extent))
      const isWorthIt = nodes.length === 2 || isOrphaned || parts.saving(nodes) + reliefOf(ends) > 0
      return isWorthIt && !areSteps(nodes) && leftoversFit(nodes)
    },
  }

  /** To cut a few untested edits from a part that is over the limit anyway buys little, and they may be its missing half. */
  const isRemnantOf = ({ extent }: Node, { extent: host }: Node): boolean =>
    host.code > limits.maxLines && extent.edits > 0 && !extent.newTests && !extent.moved && extent.code <= spare
  const remnants: Round = {
    closeness: (a, b, affinity) =>
      (isRemnantOf(a, b) || isRemnantOf(b, a)) && affinity >= COSTS.kinship ? pull(a, b, affinity) : undefined,
    allows: (nodes, ends) =>
      !codeBetween(nodes, ends) && fits(extentsOf(nodes), limits, { areOwn: true, slack: COSTS.slack ** 2 }),
  }

  if (isOneConcern) return [modules, tests, uses, concerns, leftovers, remnants]
  return [modules, uses, concerns, leftovers]
}
