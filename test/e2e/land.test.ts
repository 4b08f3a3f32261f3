// One `/split land` from the first part to the closed original, with CI that runs the sample's own check.
import { expect, test } from '@jest/globals'
import { land, reconcile, type HostedSplit } from '../../src/publish/index.js'
import { openShop, statesOf, type Shop, type ShopOptions } from '../publish/hosted.js'
import { CONFIG } from '../publish/shop.js'
import { approveAll, expectLanded, openParts, playOut, runCi } from '../publish/team.js'

const TWO_GROUPS = 'groups:\n  billing: src/billing/\n  rest: [src/search/, src/admin/]\n'
const isMerge = ({ kind, name }: { kind: string; name: string }) => kind === 'write' && /merge|enqueue/.test(name)

async function landWhole(shop: Shop, afterEachTurn = () => {}) {
  shop.github.comment(shop.number, '/split')
  await shop.deliver()
  shop.github.comment(shop.number, '/split land')
  await playOut(shop.github, () => shop.deliver().then(afterEachTurn))
  expectLanded(shop.github, shop.number)
  expect(shop.partBranches()).toEqual([])
}

const strict = { type: 'required_status_checks', branches: /^main$/, checks: ['test'], strict: true } as const
const SETTINGS: [string, ShopOptions][] = [
  ['plainly', { config: CONFIG }],
  ['through a merge queue', { mergeQueue: true }],
  ['as a native stack', { stacks: true, config: `${TWO_GROUPS}layout: stack\n` }],
  [
    'by rebase, where branches must be up to date',
    { mergeMethods: ['rebase'], rules: [{ ...strict, checks: ['test'] }] },
  ],
  [
    'by merge commits, with no merges in the background',
    { asyncMerges: 'none', config: `${TWO_GROUPS}mergeMethod: merge\n` },
  ],
  ['through a queue, with no merges in the background', { asyncMerges: 'none', mergeQueue: true }],
]

test.each(SETTINGS)('lands a split %s', async (_, options) => {
  const shop = await openShop({ config: TWO_GROUPS, ...options })
  const { github } = shop
  await landWhole(shop)
  const parts = github.pulls.slice(1)
  expect(github.traffic.writes.filter((write) => isMerge(write) && write.status !== 404)).toHaveLength(parts.length)
  expect(new Set(parts.map(({ mergedBy }) => mergedBy))).toEqual(
    new Set([options.mergeQueue ? 'github-merge-queue[bot]' : github.bot]),
  )
  // Each was approved once, before any restack.
  expect(parts.map(({ reviews }) => reviews.length)).toEqual(parts.map(() => 1))
  const { parents, message } = github.commit(parts[0].mergeCommit!)
  const method = parents.length > 1 ? 'merge' : message.includes('(#2)') ? 'squash' : 'rebase'
  expect(method).toBe(options.mergeMethods?.[0] ?? /mergeMethod: (\w+)/.exec(options.config ?? '')?.[1] ?? 'squash')
})

test('with maxOpen: 2, opens later parts as earlier ones land', async () => {
  const shop = await openShop({ config: `${CONFIG}maxOpen: 2\n` })
  const { github } = shop
  expect(statesOf(await shop.split())).toEqual({
    foundation: 'ready',
    billing: 'waiting',
    search: 'unopened',
    admin: 'unopened',
    'remove-stubs': 'unopened',
  })
  expect(shop.dashboards()[0].body).toMatch(/`search`.*not opened yet/)
  expect(await shop.writesOf(shop.status)).toEqual([])
  await landWhole(shop)

  let [open, most] = [-1, 0]
  for (const { event, payload } of github.webhooks.all) {
    if (event === 'pull_request') open += { opened: 1, closed: -1 }[payload.action as string] ?? 0
    most = Math.max(most, open)
  }
  expect([most, github.pulls.length]).toEqual([2, 6])
})

test('maxOpen gives way where every open part waits for one that is not', async () => {
  const shop = await openShop({ config: `${TWO_GROUPS}maxOpen: 1\n` })
  await shop.split()
  for (const name of ['foundation', 'billing', 'rest']) {
    expect(openParts(shop.github)).toEqual([shop.pull(name)])
    shop.land(name)
    await shop.status()
  }
  await shop.say('/split deprecate')
  expect(openParts(shop.github)).toEqual([shop.pull('remove-stubs'), shop.pull('deprecate')])
})

test.each([false, true])(
  'a kill at every write merges each part once (merge queue: %s)',
  async (mergeQueue) => {
    const shop = await openShop({ config: TWO_GROUPS, mergeQueue })
    await shop.split()
    let kills = 0
    /** Each run dies at its first write. Where that only repeats an earlier one, the next run gets one write further. */
    async function survive(operation: (split: HostedSplit) => Promise<unknown>) {
      const seen = new Set<string>()
      for (let nth = 1; await shop.crashes(operation, nth);) {
        expect(++kills).toBeLessThan(120)
        const { path, body } = shop.github.traffic.writes.at(-1)!
        const write = path + (JSON.stringify(body).match(/refs\/[^"]+/g) ?? []).join()
        nth = seen.has(write) ? nth + 1 : 1
        seen.add(write)
      }
    }
    await survive(land)
    await playOut(shop.github, () => survive(reconcile))
    expectLanded(shop.github, shop.number)
    expect([shop.github.pulls.length, shop.dashboards().length, shop.notices().length]).toEqual([5, 1, 1])
    expect(kills).toBeGreaterThan(30)
  },
  600_000,
)

test.each(['quick', 'none'] as const)(
  'a lost answer merges nothing twice (background merges: %s)',
  async (asyncMerges) => {
    const shop = await openShop({ config: TWO_GROUPS, asyncMerges })
    await shop.split()
    runCi(shop.github)
    approveAll(shop.github)
    shop.github.traffic.fail(asyncMerges === 'none' ? /PUT .*merge$/ : isMerge, { when: 'after', status: 0 })
    const view = await shop.run(land)
    expect(view.parts[0].obstacle).toBe('merging')
    expect(shop.github.git('rev-list', '--count', 'main')).toBe('2')
  },
)
