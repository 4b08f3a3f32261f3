// One `/split`, and then nothing but CI's own events.
import { expect, test } from '@jest/globals'
import { reconcile, splitHosted, type HostedSplit } from '../../src/publish/index.js'
import { openShop, type Shop } from '../publish/hosted.js'
import { askedOn, ciOn, expectExact } from '../publish/proving.js'
import { expectLanded, openParts, playOut } from '../publish/team.js'
import { describeWith } from '../support/tools.js'
import { GENERATED, GO, JEST, KNIP, NOTES, PYTEST, RUFF, type Sample, TSC } from './couplings.js'

const CONFIG = `groups:
  - { name: billing, paths: billing/, reviewers: reviewer }
  - { name: search, paths: search/, reviewers: reviewer }
  - { name: rates, paths: rates/, reviewers: reviewer }
`

async function openSample({ files, refactor, check }: Sample, onlyStatus = false) {
  const codeOwners = { '': 'maintainer' }
  const shop = await openShop({ files, refactor: { ...refactor, ...NOTES }, config: CONFIG, codeOwners })
  const ci = ciOn(shop, check, { onlyStatus })
  ci.run()
  return { shop, ci }
}

function expectProved(shop: Shop, ci: ReturnType<typeof ciOn>) {
  const parts = openParts(shop.github)
  expect(ci.askedEarly).toEqual([])
  expect(parts.length).toBeGreaterThanOrEqual(2)
  expect(parts.map((pull) => [ci.hasPassed(pull.headSha), askedOn(pull).includes('reviewer')])).toEqual(
    parts.map(() => [true, true]),
  )
  expect(shop.dashboards()[0].body).toMatch(/### Mended\s+- .*, because the check of /)
  expect(parts.filter(({ body }) => body.includes('because the check of')).length).toBeGreaterThan(0)
  expect(shop.notices()).toEqual([])
}

async function expectMendedUnasked(sample: Sample, onlyStatus = false) {
  const { shop, ci } = await openSample(sample, onlyStatus)
  const { github } = shop
  await shop.say('/split')
  expect(shop.dashboards()[0].body).toMatch(/wait: CI is proving[^]*being proved/)
  const view = await ci.settle(() => shop.deliver())
  expectProved(shop, ci)
  expectExact(shop, view)
  expect(askedOn(shop.pull('search'))).toContain('maintainer')
  return { shop, github, ci, view }
}

test('tsc: the part is put after what it lacks, and all of it lands', async () => {
  const { shop, github, ci, view } = await expectMendedUnasked(TSC)
  expect(view.mends).toEqual([
    'billing now lands after rates, because the check of billing names “rateSpain” and “RATES”.',
  ])
  expect(ci.runs).toBe(4)
  for (const { number } of openParts(github))
    for (const by of ['reviewer', 'maintainer']) github.review(number, 'APPROVED', { by })
  await shop.say('/split land')
  await playOut(github, () => shop.deliver(), TSC.check)
  expectLanded(github, shop.number, TSC.check)
})

test('Jest: code and data that need each other end in one part', async () => {
  const { view } = await expectMendedUnasked(JEST)
  expect(view.parts.map(({ files }) => files)).toContainEqual(['billing/tax.js', 'rates/table.json'])
})

test('knip: an export lands with its first user', async () => {
  const { view } = await expectMendedUnasked(KNIP)
  expect(view.parts.map(({ files }) => files)).toContainEqual(['billing/tax.js', 'rates/table.js'])
})

test('a generated file lands with its source', async () => {
  const { view } = await expectMendedUnasked(GENERATED)
  expect(view.parts.map(({ files }) => files)).toContainEqual(['billing/mirror.out', 'rates/countries.txt'])
})

for (const [tool, sample] of [
  ['pytest', PYTEST],
  ['go', GO],
  ['ruff', RUFF],
] as const) {
  describeWith(tool)(tool, () => {
    test('a hidden coupling is mended', async () => {
      expect((await expectMendedUnasked(sample)).view.mends).toHaveLength(1)
    })
  })
}

test.each([
  ['one that is lacking', TSC, 3],
  ['two that need each other', GENERATED, 2],
  ['a first user', KNIP, 2],
])('CI that reports only a status finds %s', async (_, sample, parts) => {
  const { github } = await expectMendedUnasked(sample, true)
  expect(openParts(github)).toHaveLength(parts)
})

test.each([
  ['with a log', false],
  ['with only a status', true],
])(
  'a kill at any write, %s, loses nothing and doubles nothing',
  async (_, onlyStatus) => {
    /** Gives how many turns splitbot had, and whether it died: at the nth write of one of them. */
    async function play(fatalTurn: number, nth: number) {
      const { shop, ci } = await openSample(GENERATED, onlyStatus)
      const life = { turns: 0, died: false }
      const takeTurn = async (operation: (split: HostedSplit) => Promise<unknown>) => {
        if (life.turns++ === fatalTurn) life.died = await shop.crashes(operation, nth)
        ci.noteRequests()
        await shop.run(operation)
      }
      await takeTurn((split) => splitHosted(split))
      const view = await ci.settle(() => takeTurn(reconcile))
      expectProved(shop, ci)
      expectExact(shop, view)
      expect([shop.github.pulls.length, shop.dashboards().length]).toEqual([4, 1])
      expect(await shop.writesOf(() => shop.run(reconcile))).toEqual([])
      return { ...life, outcome: [ci.runs, view.mends] }
    }
    const { turns, outcome } = await play(-1, 1)
    // The first turn is the same with and without a log.
    for (let turn = Number(onlyStatus); turn < turns; turn++) {
      for (let nth = 1, died = true; died; nth++) {
        const life = await play(turn, nth)
        expect([turn, nth, life.outcome]).toEqual([turn, nth, outcome])
        died = life.died
      }
    }
  },
  600_000,
)
