import { type Extent, isIdle, isOrphan } from './extent.js'

/**
 * What it costs a reviewer to get two parts as one. They are joined where that is less than nothing. Lines and affinity
 * count by their logarithms, so a few lines join whatever is nearest, and two large parts need much in common.
 */
export interface Costs {
  /** For any join. */
  base: number
  /** For the weight of the lighter part and of the heavier, and for the lines of code in the one that has fewer. */
  lighter: number
  heavier: number
  code: number
  /** For the lines of code that must land between the two, and so are taken in as well. */
  between: number
  /** Each has code and new tests, and could be sent alone. */
  bothTested: number
  /** Each could be sent alone, and no link joins them. */
  mixing: number

  /** For the topics that they share. */
  affinity: number
  /** The heavier part has more in common with no other. It counts in part where the other comes near to that. */
  closest: number
  /** One must land no later than the other. */
  linked: number
  /** One is new code with no test, and the other uses it. It is shared among the parts that do. */
  use: number
  /** One is new tests, and the other is code that they need. It is shared likewise. */
  test: number

  /** For a leftover: a few lines of code. */
  fragment: number
  /** The same for tests, docs or settings with no code. */
  companion: number

  /** For affinity again. It orders the joins that are worth making, and decides none. */
  precedence: number
}

/** Fitted to public changes. `npm run bench` shows what a change here does. */
export const COSTS: Record<'oneConcern' | 'unknown', Costs> = {
  // The title speaks of the change, or it is a branch. What is cut from it must be worth a pull request of its own.
  oneConcern: {
    base: -1.9,
    lighter: 0.48,
    heavier: 0.19,
    code: 0.65,
    between: 0.2,
    bothTested: 1.2,
    mixing: 0.5,
    affinity: -0.7,
    closest: -1.1,
    linked: -1.4,
    use: -0.6,
    test: -0.8,
    fragment: -2.2,
    companion: -Infinity,
    precedence: 0,
  },
  // The change may be several that have nothing to do with each other, and any of them may be small.
  unknown: {
    base: -5.31,
    lighter: 0.91,
    heavier: 0.88,
    code: 0,
    between: 0.78,
    bothTested: 0,
    mixing: 1,
    affinity: -0.72,
    closest: 0,
    linked: -0.3,
    use: -0.43,
    test: -0.5,
    fragment: -1.5,
    companion: -0.8,
    precedence: -1.28,
  },
}

/** One of two parts that might be joined. */
export interface Candidate {
  extent: Extent
  /** Its greatest affinity with any part. */
  closest: number
  /** Whether it must land no later than the other. */
  leads: boolean
  /** The number of parts with code that it is linked to in the same way as to the other. */
  peers: () => number
}

/** A part with fewer lines is seldom a change of its own. */
const FEWEST_LINES = 40

const standsAlone = ({ sources, lines, moved }: Extent): boolean => sources > 0 && (moved > 0 || lines >= FEWEST_LINES)

export function costOfJoin(ends: readonly [Candidate, Candidate], affinity: number, costs: Costs): number {
  const [lighter, heavier] = ends[0].extent.weight <= ends[1].extent.weight ? ends : [ends[1], ends[0]]
  const isLinked = lighter.leads || heavier.leads
  const use = ({ extent, leads, peers }: Candidate, user: Candidate): number =>
    leads && isIdle(extent) && user.extent.code > 0 ? 1 / peers() : 0
  const test = ({ extent, peers }: Candidate, tested: Candidate): number =>
    tested.leads && isOrphan(extent) && tested.extent.sources > 0 ? 1 / Math.max(1, peers()) : 0
  return (
    costs.base +
    costs.lighter * Math.log1p(lighter.extent.weight) +
    costs.heavier * Math.log1p(heavier.extent.weight) +
    costs.code * Math.log1p(Math.min(lighter.extent.code, heavier.extent.code)) +
    costs.bothTested * Number(ends.every(({ extent }) => extent.sources > 0 && extent.newTests > 0)) +
    costs.mixing * Number(!isLinked && ends.every(({ extent }) => standsAlone(extent))) +
    costs.affinity * Math.log1p(affinity) +
    costs.closest * (affinity && affinity / heavier.closest) +
    costs.linked * Number(isLinked) +
    costs.use * Math.max(use(lighter, heavier), use(heavier, lighter)) +
    costs.test * Math.max(test(lighter, heavier), test(heavier, lighter))
  )
}
