// Hidden links and flaky failures, planted in random changes, against CI on the stand-in.
import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { plantedChange } from '../plan/proof/planted.js'
import { openShop } from '../publish/hosted.js'
import { ciOn, expectExact } from '../publish/proving.js'
import { openParts } from '../publish/team.js'

const SEEDS = Number(process.env.SPLITBOT_TEST_SEEDS ?? 12)

test.each(Array.from({ length: SEEDS }, (_, seed) => seed + 1))('seed %i', async (seed) => {
  const [[change, onlyStatus]] = fc.sample(fc.tuple(plantedChange, fc.boolean()), { seed, numRuns: 1, unbiased: true })
  const { base, head, config, check, isFlaky } = change
  const shop = await openShop({ files: base, refactor: head, config, codeOwners: { '': 'reviewer' } })
  const ci = ciOn(shop, check(), { onlyStatus })
  ci.run()
  const first = await shop.split()
  const view = await ci.settle()

  expectExact(shop, view)
  expect(ci.runs).toBeLessThanOrEqual(7 * first.parts.length)
  expect(openParts(shop.github).length).toBeGreaterThanOrEqual(Math.min(2, first.parts.length))
  const notes = /### Not proved\n([^]*?)(\n#|$)/.exec(shop.dashboards()[0].body)?.[1] ?? ''
  for (const { name, commit, proof } of view.parts.filter(({ state }) => state !== 'dropped')) {
    const said = { name, proof: proof?.is, isExplained: notes.includes(`\`${name}\``) }
    if (ci.hasPassed(commit!)) expect(said).toEqual({ name, proof: 'proved', isExplained: false })
    else expect(said).toEqual({ name, proof: expect.stringMatching(/^(red|unproven)$/), isExplained: true })
  }
  if (!isFlaky) expect(ci.askedEarly).toEqual([])
})
