import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { planVerifiedSplit } from '../../../src/plan/index.js'
import { reach } from '../../../src/collections.js'
import { filesOf, inspect, requestFor } from '../planning.js'
import { plantedChange } from './planted.js'

const SEEDS = Number(process.env.SPLITBOT_TEST_SEEDS ?? 30)

test.each(Array.from({ length: SEEDS }, (_, seed) => seed + 1))(
  'seed %i: what --verify gives has passed, is exact, and took no more runs than allowed',
  async (seed) => {
    const limits = fc.oneof(fc.constant(60), fc.integer({ min: 2, max: 14 }))
    const [[change, mostRuns]] = fc.sample(fc.tuple(plantedChange, limits), { seed, numRuns: 1, unbiased: true })
    const request = await requestFor(change)
    const [check, verdicts] = [change.check(), new Map<string, boolean>()]
    const { plan, failure } = await planVerifiedSplit(
      request,
      async (tree) => {
        expect(verdicts.has(tree)).toBe(false)
        const result = check(await filesOf(request.store, tree))
        verdicts.set(tree, result.passed)
        return result
      },
      mostRuns,
    )
    expect(verdicts.size).toBeLessThanOrEqual(mostRuns)
    expect(failure).toBeUndefined()
    const split = inspect(request.store, plan)
    expect(await split.treeAfter(plan.parts.flatMap(({ commits }) => commits))).toBe(plan.tree)
    for (const { name } of plan.parts) {
      const present = reach([name], (other) => split.part(other).after)
      const tree = await split.treeAfter(plan.parts.flatMap((part) => (present.has(part.name) ? part.commits : [])))
      expect([name, verdicts.get(tree)]).toEqual([name, true])
    }
  },
)
