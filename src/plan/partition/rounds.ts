import { perObject } from '../../caches.js'
import { costOfJoin, COSTS } from './cost.js'
import { type Extent, isData, isIdle, isPassive, joined } from './extent.js'
import { fits, type Limits, SLACK } from './fitting.js'
import { type FormingParts, type Node, wholesOf } from './forming-parts.js'

/** One round of the search: which joins it makes. */
export interface Round {
  /** Whether a part can gain from it. Any can, unless this says otherwise. */
  concerns?: (node: Node) => boolean
  /** The cheapest are joined first, with the code that lies between them. Missing where two parts are better apart. */
  costOf: (a: Node, b: Node, affinity: number, codeBetween: number) => number | undefined
  /** Whether the ends, and all that lies between them, are small enough for one part. */
  allows: (nodes: readonly Node[]) => boolean
}

/** Shares of `maxLines`. */
export const SHARES = {
  /** Less code than this is a fragment. */
  fragment: 0.1,
  /** So is this much new code with no test, apart from its use. */
  unused: 0.25,
  /** With this much code, and tests of its own, a part is a step. */
  step: 0.15,
  /** So few lines of settings or docs find room in any part. */
  trifle: 0.05,
  /** The same for code, which is more likely the missing half of something than a change of its own. */
  tiny: 0.015,
}
/** A change is about its code while it has at most this many lines of tests for each line of that. */
const TESTS_TO_CODE = 15
/** New tests that are this many times as long as the code of their part are about other code. */
const LOPSIDED = 10

const extentsOf = (nodes: readonly Node[]): Extent[] => nodes.map(({ extent }) => extent)

/**
 * What belongs together by construction is joined first, so that the rest is ordered around it. Leftovers are told last,
 * since at first every part is a fragment. `isOneConcern` where the change is most likely about one thing.
 */
export function roundsOf(parts: FormingParts, limits: Limits, isOneConcern: boolean): Round[] {
  const { maxLines } = limits
  const costs = isOneConcern ? COSTS.oneConcern : COSTS.unknown
  const costOf = (a: Node, b: Node, affinity: number, codeBetween: number): number =>
    costOfJoin([parts.candidate(a, b), parts.candidate(b, a)], affinity, costs) +
    costs.between * Math.log1p(codeBetween)
  const ifWorthIt = (cost: number, affinity: number, relief = 0): number | undefined =>
    cost + relief < 0 ? cost + costs.precedence * Math.log(affinity) : undefined
  // Where a change is nearly all tests, they are what it is about, and no companions of its code.
  const whole = joined(extentsOf(parts.all()))
  const areOwn = isOneConcern && whole.tests - whole.data <= whole.code * TESTS_TO_CODE

  /** A new module is divided only where it does not fit. Its code is joined first, and then its tests join that. */
  const wholes = perObject(wholesOf)
  const modules: Round = {
    concerns: (node) => wholes(node).length > 0,
    costOf: (a, b, affinity, codeBetween) => {
      if (!wholes(a).some(({ holders }) => holders.has(b)) || (!a.extent.code && !b.extent.code)) return undefined
      const isCode = a.extent.code > 0 && b.extent.code > 0
      // Its tests may need the few lines that register it.
      if (codeBetween > (isOneConcern && !isCode ? maxLines * SHARES.fragment : 0)) return undefined
      return isCode ? -affinity : Math.exp(costOf(a, b, affinity, 0))
    },
    allows: (nodes) => fits(extentsOf(nodes), limits, { areOwn: true }),
  }

  /** Two parts that each have code and tests of their own are steps, and are not joined past the limit. */
  const isStep = ({ extent }: Node): boolean => extent.newTests > 0 && extent.code >= maxLines * SHARES.step
  const areSteps = (nodes: readonly Node[]): boolean =>
    nodes.filter(isStep).length > 1 && joined(extentsOf(nodes)).lines > maxLines

  /** In one concern, docs wait until there are parts to be about. */
  const concerns: Round = {
    costOf: (a, b, affinity, codeBetween) =>
      isOneConcern && isPassive(a.extent) !== isPassive(b.extent)
        ? undefined
        : ifWorthIt(costOf(a, b, affinity, codeBetween), affinity),
    allows: (nodes) => !areSteps(nodes) && fits(extentsOf(nodes), limits, { areOwn, slack: isOneConcern ? SLACK : 1 }),
  }

  const isTrifle = ({ extent: { sources, lines } }: Node): boolean =>
    isOneConcern && lines <= maxLines * (sources ? SHARES.tiny : SHARES.trifle)
  /** What it saves to be rid of a part that means nothing alone. */
  const reliefOf = (node: Node): number => {
    const { extent } = node
    const { code, edits, tests, newTests, sources, moved } = extent
    // A document that fills a part is a review of its own.
    if (!code && !tests && extent.indivisible.lines > maxLines) return 0
    if (isTrifle(node)) return -Infinity
    if (!sources || (isOneConcern && newTests > code * LOPSIDED)) return costs.companion
    // A small fix with its own test stands alone.
    return !moved && code + (edits ? tests : newTests) * 2 < maxLines * SHARES.fragment ? costs.fragment : 0
  }
  const isReadBy = (data: Node, reader: Node): boolean =>
    isData(data.extent) && !isData(reader.extent) && parts.leadsTo(data, reader)

  const isUnused = ({ extent }: Node): boolean =>
    isOneConcern && isIdle(extent) && extent.code <= maxLines * SHARES.unused
  const isDueTo = (node: Node, user: Node): boolean =>
    isReadBy(node, user) || (isUnused(node) && user.extent.code > 0 && parts.leadsTo(node, user))

  /** Test data always joins its test, and does not count. A little unused code joins its use wherever that fits. */
  const leftovers: Round = {
    costOf: (a, b, affinity, codeBetween) => {
      const relief = isDueTo(a, b) || isDueTo(b, a) ? -Infinity : Math.min(reliefOf(a), reliefOf(b))
      return relief ? ifWorthIt(costOf(a, b, affinity, codeBetween), affinity, relief) : undefined
    },
    allows: (nodes) => {
      const counted = nodes.filter((node) => !isTrifle(node) && !nodes.some((reader) => isReadBy(node, reader)))
      return !areSteps(nodes) && fits(extentsOf(counted), limits, { areOwn, slack: isOneConcern ? SLACK ** 2 : SLACK })
    },
  }
  // A leftover may have kept two parts apart by lying between them.
  return [modules, concerns, leftovers, concerns]
}
