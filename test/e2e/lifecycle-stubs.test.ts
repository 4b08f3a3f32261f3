import { expect, test } from '@jest/globals'
import {
  abort,
  deprecate,
  port,
  reconcile,
  restore,
  splitsConcerning,
  type SplitView,
} from '../../src/publish/index.js'
import { landAll, openShop, statesOf } from '../publish/hosted.js'
import { AFTER, BEFORE, caller, changed, CONFIG, REFACTOR, runCheck } from '../publish/shop.js'

const LATE = 'src/late/page.js'
const straggler = { [LATE]: caller('late', 'old') }
const ported = { [LATE]: caller('late', 'new') }

test('a straggler turns the removal back into a draft, and a port lets it go', async () => {
  const shop = await openShop()
  const { github, pull } = shop
  await shop.split()
  await landAll(shop, 'remove-stubs')
  await expect(shop.run(port)).rejects.toThrow('no stragglers')
  expect(pull('remove-stubs').draft).toBe(false)

  github.push('main', straggler)
  expect(await shop.status()).toMatchObject({
    stragglers: [
      { path: LATE, line: 1, uses: 'src/util.js#fmt' },
      { path: LATE, line: 2, uses: 'src/tax.js#withTax' },
    ],
    next: { do: 'port' },
  })
  expect(shop.dashboards()[0].body).toContain(`/blob/${github.tip('main')}/${LATE}#L2`)
  expect(pull('remove-stubs').draft).toBe(true)
  expect(github.checks(pull('remove-stubs').headSha)).toMatchObject([{ conclusion: 'failure' }])

  expect(statesOf(await shop.run(port))).toMatchObject({ port: 'ready', 'remove-stubs': 'waiting' })
  expect(await shop.writesOf(() => shop.run(port))).toEqual([])
  await landAll(shop)
  expect(github.files('main')).toEqual(changed(AFTER, ported))
})

test('a caller becomes a straggler when the original or a reviewer stops porting it', async () => {
  const extra = (group: string, place: 'old' | 'new') => ({ [`src/${group}/extra.js`]: caller('extra', place) })
  const shop = await openShop({
    files: changed(BEFORE, extra('admin', 'old'), extra('search', 'old')),
    refactor: { ...REFACTOR, ...extra('admin', 'new'), ...extra('search', 'new') },
  })
  const paths = ({ stragglers }: SplitView) => [...new Set(stragglers.map(({ path }) => path))]
  expect(paths(await shop.split())).toEqual([])
  shop.github.push('refactor', extra('admin', 'old'))
  expect(paths(await shop.split())).toEqual(['src/admin/extra.js'])
  shop.github.push(shop.branch('search'), extra('search', 'old'), { by: 'reviewer' })
  expect(paths(await shop.status())).toEqual(['src/admin/extra.js', 'src/search/extra.js'])
})

test('a port that comes before the foundation has landed works, and pushes no other part', async () => {
  const shop = await openShop()
  const { github, pull } = shop
  await shop.split()
  const billing = pull('billing').headSha
  github.push('main', straggler)
  await shop.run(port)
  expect(shop.shown('port')).toEqual([LATE])
  expect(runCheck(github.files(shop.branch('port')))).toMatchObject({ passed: true })
  expect(pull('billing').headSha).toBe(billing)
  await landAll(shop)
  expect(github.files('main')).toEqual(changed(AFTER, ported))
})

test.each(['parallel', 'stack'])('the removal is rebuilt on a deprecation and on later work (%s)', async (layout) => {
  const shop = await openShop({ stacks: true, config: `${CONFIG}layout: ${layout}\n` })
  const { github, branch } = shop
  const planned = (await shop.split()).parts.at(-1)!
  expect((await shop.run(deprecate)).parts.at(-1)!.lines).toBeGreaterThan(planned.lines)
  expect(await shop.writesOf(() => shop.run(deprecate))).toEqual([])
  expect(shop.pull('remove-stubs').base).toBe(branch('deprecate'))
  expect(github.files(branch('remove-stubs'))).toEqual(AFTER)
  expect(runCheck(changed(github.files(branch('deprecate')), straggler))).toEqual({
    passed: true,
    output: expect.stringMatching(/common\/money/),
  })

  await landAll(shop, 'remove-stubs')
  const later = (text: string) =>
    text.replace('Math.min(high, Math.max(low, value))', 'Math.max(low, Math.min(high, value))')
  github.push('main', { 'src/util.js': later(github.read('main', 'src/util.js')!) })
  await landAll(shop)
  expect(github.files('main')).toEqual({ ...AFTER, 'src/util.js': later(AFTER['src/util.js']) })
})

test('a deprecation that a person closes does not hold up the removal', async () => {
  const shop = await openShop()
  await shop.split()
  await shop.run(deprecate)
  shop.github.close(shop.pull('deprecate').number)
  await landAll(shop)
  expect(shop.github.files('main')).toEqual(AFTER)
  expect(shop.partBranches()).toEqual([])
})

test('lists another pull request that adds a use of the old place, and not one that only touches a caller', async () => {
  const shop = await openShop()
  const { github } = shop
  await shop.split()
  github.push('feature', straggler)
  const feature = github.open('feature')
  github.push('touch', { 'src/admin/page.js': `${caller('admin', 'old')}// Touched.\n` })
  github.open('touch')
  expect((await shop.status()).otherPulls).toMatchObject([
    { number: feature, stragglers: [{ path: LATE }, { path: LATE }] },
  ])
  expect(shop.notices(feature)).toEqual([])
  github.close(feature)
  expect((await shop.status()).otherPulls).toEqual([])
})

test('after removal each new use gets one notice, and the stubs can come back and go again', async () => {
  const shop = await openShop()
  const { github } = shop
  await shop.split()
  await expect(shop.run(restore)).rejects.toThrow('have not been removed')
  await landAll(shop)

  github.push('feature', { 'src/feature/page.js': caller('feature', 'old') })
  const feature = github.open('feature')
  const later = { 'src/util.js': `${AFTER['src/util.js']}\nexport const ZERO = 0\n` }
  github.push('main', { ...straggler, ...later })
  await shop.deliver()
  github.merge(feature)
  await shop.deliver()
  expect(shop.notices(feature)).toMatchObject([{ body: expect.stringContaining('src/common/money.js') }])
  expect(shop.notices().slice(1)).toMatchObject([{ body: expect.stringContaining(LATE) }])
  expect(runCheck(github.files('main')).passed).toBe(false)

  github.comment(shop.number, '/split restore')
  await shop.deliver()
  expect(await shop.writesOf(() => shop.run(restore))).toEqual([])
  shop.land('restore')
  expect(await shop.status()).toMatchObject({ next: { do: 'port' }, watchUntil: undefined })
  await shop.run(port)
  expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(github.files('main')).toEqual(
    changed(AFTER, ported, later, { 'src/feature/page.js': caller('feature', 'new') }),
  )
  expect(shop.partBranches()).toEqual([])
})

test('restored stubs are still removed after an abort and a new split', async () => {
  const shop = await openShop()
  await shop.split()
  await landAll(shop)
  await shop.run(restore)
  shop.land('restore')
  await shop.run(abort)
  expect(shop.partBranches()).toEqual([])
  expect(statesOf(await shop.split())).toMatchObject({ 'remove-stubs-2': 'ready' })
  await landAll(shop)
  expect(shop.github.files('main')).toEqual(AFTER)
})

test.each([false, true])("a reviewer's edits to the stubs go with them (deprecated: %s)", async (deprecated) => {
  const shop = await openShop()
  const { github, branch } = shop
  await shop.split()
  const reworded = (path: string) => github.read(branch('foundation'), path)!.replace(/^\/\/.*/m, '// See common/.')
  const fixed = (text: string) => text.replace('clamp(value, low, high)', 'clamp(value, low = 0, high = 1)')
  const edits = { 'src/tax.js': reworded('src/tax.js'), 'src/util.js': fixed(reworded('src/util.js')) }
  github.push(branch('foundation'), edits, { by: 'reviewer' })
  expect(statesOf(await shop.status())).toMatchObject({ 'remove-stubs': 'waiting' })
  expect(shop.pull('remove-stubs').body).toMatch(/stubs in src\/tax.js go with them[^]*stubs in src\/util.js go with/)
  expect(await shop.writesOf(shop.status)).toEqual([])
  if (deprecated) await shop.run(deprecate)
  expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(github.files('main')).toEqual({ ...AFTER, 'src/util.js': fixed(AFTER['src/util.js']) })
})

test('code added beside a stub, or to one on the base, is a conflict for a person to resolve', async () => {
  const shop = await openShop()
  const { github, branch } = shop
  await shop.split()
  const grown = (on: string, path: string) => ({ [path]: `${github.read(on, path)}export const ZERO = 0\n` })
  github.push(branch('foundation'), grown(branch('foundation'), 'src/util.js'), { by: 'reviewer' })
  await landAll(shop)
  github.push('main', grown('main', 'src/tax.js'))
  expect((await shop.status()).parts.at(-1)).toMatchObject({ state: 'held', conflicts: ['src/tax.js', 'src/util.js'] })
})

test('the watch ends after 30 days', async () => {
  const shop = await openShop()
  await shop.split()
  await landAll(shop)
  const concerned = () => shop.run(({ store }) => splitsConcerning(store, { branch: 'main' }))
  const reconcileIn = (days: number) =>
    shop.run((split) => reconcile({ ...split, now: () => new Date(Date.now() + days * 86_400_000) }))
  await reconcileIn(29)
  expect(await concerned()).toEqual([shop.number])
  shop.github.push('main', straggler)
  await reconcileIn(31)
  expect(shop.notices()).toHaveLength(1)
  expect(await concerned()).toEqual([])
})
