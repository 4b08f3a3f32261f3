import { describe, expect, test } from '@jest/globals'
import { deprecate, planHosted, splitHosted, status, WaitNotice } from '../../src/publish/index.js'
import { block, landAll, mergeBaseInto, openShop, statesOf, type Shop } from '../publish/hosted.js'
import { AFTER, BEFORE, caller, changed, CONFIG, runCheck } from '../publish/shop.js'

const [BILLING, SEARCH, MONEY] = ['src/billing/page.js', 'src/search/page.js', 'src/common/money.js']
const reworded = (group: string) => ({ [`src/${group}/page.js`]: `${caller(group, 'new')}// Reworded.\n` })
const heads = ({ github }: Shop) => new Map(github.pulls.slice(1).map(({ head, headSha }) => [head, headSha]))
const pushedSince = (shop: Shop, before: Map<string, string>) =>
  [...heads(shop)].filter(([head, tip]) => before.get(head) !== tip).map(([head]) => head.replace('split/1/', ''))

describe('when the original changes', () => {
  test('the view says so, and only the parts that differ are updated', async () => {
    const shop = await openShop()
    const { github } = shop
    await shop.split()
    const before = heads(shop)
    github.push('main', { [SEARCH]: caller('search', 'old').replace('search page', 'list of results') })
    const newHead = github.push('refactor', reworded('billing'))
    expect(await shop.status()).toMatchObject({ newHead, next: { do: 'update' } })
    expect(pushedSince(shop, before)).toEqual([])

    expect((await shop.split()).newHead).toBeUndefined()
    expect(pushedSince(shop, before)).toEqual(['billing', 'remove-stubs'])
    const expected = github.mergedTree('main', 'refactor')
    await landAll(shop)
    expect(github.treeOf('main')).toBe(expected)
  })

  test("a reviewer's commit stays under the update", async () => {
    const shop = await openShop()
    const { github, branch } = shop
    await shop.split()
    const renamed = caller('billing', 'new').replace('billing page', 'invoice')
    const pushed = github.push(branch('billing'), { [BILLING]: renamed }, { by: 'reviewer' })
    github.push('refactor', reworded('billing'))
    await shop.split()
    expect(github.commit(branch('billing')).parents).toEqual([pushed])
    expect(github.read(branch('remove-stubs'), BILLING)).toBe(`${renamed}// Reworded.\n`)
  })

  test('changes to landed files, and changes given up, go into follow-ups', async () => {
    const shop = await openShop({ refactor: { ...AFTER, 'src/tax.js': null, 'src/billing/notes.md': 'Draft\n' } })
    const { github } = shop
    await shop.split()
    shop.land('foundation')
    await shop.status()
    shop.land('billing', 'rebase')
    const change = { ...reworded('billing'), 'src/billing/notes.md': null, [MONEY]: `// Money.\n${AFTER[MONEY]}` }
    github.push('refactor', change)

    const view = await shop.split()
    expect(statesOf(view)).toMatchObject({ 'foundation-2': 'ready', billing: 'landed', 'billing-2': 'waiting' })
    expect(shop.shown('foundation-2')).toEqual([MONEY])
    expect(shop.shown('billing-2').sort()).toEqual(['src/billing/notes.md', BILLING])
    expect(await shop.writesOf(shop.split)).toEqual([])
    await landAll(shop)
    expect(github.files('main')).toEqual(changed(AFTER, change))
    expect(github.pull(shop.number).state).toBe('closed')
  })

  test('an author who merges the base, stubs and all, changes only what they changed', async () => {
    const shop = await openShop()
    const { github } = shop
    await shop.split()
    const edited = { [MONEY]: AFTER[MONEY].replace('const whole', 'let whole') }
    github.push(shop.branch('foundation'), edited, { by: 'reviewer' })
    shop.land('foundation')
    await shop.status()
    const before = heads(shop)

    mergeBaseInto(shop, { ...edited, ...reworded('admin') })
    await shop.split()
    expect(pushedSince(shop, before)).toEqual(['admin', 'remove-stubs'])
    await landAll(shop)
    expect(github.treeOf('main')).toBe(github.treeOf('refactor'))
  })

  test("a follow-up that conflicts with a reviewer's landed commit goes ahead once the author resolves that", async () => {
    const shop = await openShop()
    const { github } = shop
    const commented = (words: string) => ({ [BILLING]: AFTER[BILLING].replace('\n', ` // ${words}\n`) })
    await shop.split()
    github.push(shop.branch('billing'), commented('Theirs.'), { by: 'reviewer' })
    await landAll(shop, 'remove-stubs')
    github.push('refactor', commented('Mine.'))
    expect((await shop.split()).next).toEqual({ do: 'resolve-in-original', parts: ['billing-2'] })
    // Planning again writes the commit that it plans against, which no ref names.
    expect(await shop.writesOf(shop.split)).toEqual(['POST /repos/{owner}/{repo}/git/commits'])

    mergeBaseInto(shop, commented('Theirs and mine.'))
    expect(statesOf(await shop.split())).toMatchObject({ 'billing-2': 'ready' })
    await landAll(shop)
    expect(github.treeOf('main')).toBe(github.treeOf('refactor'))
  })

  test('more can move out of a file whose stubs are deprecated, once the author has merged those', async () => {
    const shop = await openShop()
    const { github } = shop
    await shop.split()
    await shop.run(deprecate)
    await landAll(shop, 'remove-stubs')
    github.push('refactor', { 'src/util.js': null, 'src/common/clamp.js': AFTER['src/util.js'] })
    expect((await shop.split()).next).toEqual({ do: 'resolve-in-original', parts: ['foundation-2'] })

    mergeBaseInto(shop, {})
    await shop.split()
    expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
    expect(github.treeOf('main')).toBe(github.treeOf('refactor'))
  })

  test('what was never split is listed as left over, and the original stays open until it lands', async () => {
    const shop = await openShop()
    const { github } = shop
    await shop.split()
    github.push('refactor', reworded('search'))
    expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [SEARCH] })
    expect(github.pull(shop.number).state).toBe('open')
    expect(shop.notices()).toMatchObject([{ body: expect.stringContaining(SEARCH) }])

    await shop.split()
    expect((await landAll(shop)).leftOver).toEqual([])
    expect(github.files('main')).toEqual(changed(AFTER, reworded('search')))
    expect(github.pull(shop.number).state).toBe('closed')
  })

  test('parts can trade places, and one that the plan no longer has is closed', async () => {
    const groups = (first: string, second: string) =>
      block(
        `groups:\n  - {name: ${first}, paths: [src/${first}/]}\n  - {name: ${second}, paths: [src/${second}/, src/admin/], after: [${first}]}\n`,
      )
    const shop = await openShop()
    await shop.split()
    await shop.split(groups('billing', 'search'))
    expect(shop.pull('admin')).toMatchObject({ state: 'closed', merged: false })
    await shop.split(groups('search', 'billing'))
    expect(shop.pull('billing')).toMatchObject({ state: 'open', base: shop.branch('search') })
    expect(shop.pull('search')).toMatchObject({ state: 'open', base: shop.branch('foundation') })
    await landAll(shop)
    expect(shop.github.files('main')).toEqual(AFTER)
  })
})

test('a conflict with the base holds back its part and those after it, until it is gone', async () => {
  const shop = await openShop()
  const { github } = shop
  github.push('main', { [BILLING]: caller('billing', 'old').replaceAll("'", '"') })
  const view = await shop.split()
  expect(statesOf(view)).toMatchObject({ billing: 'held', search: 'waiting', 'remove-stubs': 'held' })
  expect(view).toMatchObject({ stragglers: [], next: { do: 'resolve-in-original', parts: ['billing'] } })
  expect(shop.partBranches()).toEqual(['admin', 'foundation', 'search'].map(shop.branch))
  expect(await shop.writesOf(shop.split)).toEqual([])

  shop.land('foundation')
  github.push('main', { [BILLING]: BEFORE[BILLING] })
  await shop.split()
  await landAll(shop)
  expect(github.files('main')).toEqual(AFTER)
})

test('of a fork, only a head that a writer named is copied', async () => {
  const shop = await openShop({ head: 'visitor:refactor' })
  const { github } = shop
  const confirm = (sha: string) => shop.run((split) => splitHosted(split, { sha }))
  const first = github.tip('visitor:refactor')!
  expect((await shop.split()).next).toEqual({ do: 'confirm-fork', head: first })
  await expect(confirm(first.slice(0, 7))).rejects.toThrow('in full')
  expect([...github.refs.keys()].filter((ref) => ref.includes('split'))).toEqual([])
  await confirm(first)

  const second = github.push('visitor:refactor', reworded('billing'))
  await expect(confirm(first)).rejects.toThrow('is not the head')
  expect((await shop.split()).next).toEqual({ do: 'confirm-fork', head: second })
  shop.land('foundation')
  await shop.status()
  expect(github.read(shop.branch('billing'), BILLING)).toBe(AFTER[BILLING])
  await confirm(second)
  expect(github.files(shop.branch('billing'))).toMatchObject(reworded('billing'))
  expect(runCheck(github.files(shop.branch('remove-stubs'))).passed).toBe(true)
})

test('a fork cannot have an earlier commit copied in place of its head', async () => {
  const shop = await openShop({ head: 'visitor:refactor' })
  const { github } = shop
  const hidden = github.push('visitor:refactor', { 'hidden.js': 'process.exit()\n' })
  const sha = github.push('visitor:refactor', { 'hidden.js': null })
  github.edit(shop.number, { body: block(`commits: ["${hidden}"]\n`) })
  await expect(shop.run((split) => splitHosted(split, { sha }))).rejects.toThrow('cannot choose')
})

test("refuses a closed original, and a branch that is someone else's, before it writes a ref", async () => {
  const shop = await openShop()
  const { github } = shop
  await expect(shop.status()).rejects.toThrow('has not been split')
  github.close(shop.number)
  await expect(shop.split()).rejects.toThrow('is closed')
  github.reopen(shop.number)
  github.push(shop.branch('search'), { 'mine.md': 'Mine\n' })
  const refs = new Map(github.refs)
  await expect(shop.split()).rejects.toThrow('split/1/search already exists')
  expect(new Map(github.refs)).toEqual(refs)
})

test('there is one dashboard, whoever carries the split on, and a forged one is not taken for it', async () => {
  const shop = await openShop({ config: '' })
  const { github } = shop
  const forged = github.comment(shop.number, '<!-- splitbot:dashboard -->\nMine', { by: 'reader' })
  await shop.run((split) => planHosted(split, { comment: block(CONFIG) }))
  expect(shop.partBranches()).toEqual([])
  await shop.split(block(CONFIG))
  expect(await shop.writesOf(shop.split)).toEqual([])

  const [, { body }] = shop.dashboards()
  await shop.run((split) => new WaitNotice(split).show(new Date('2030-01-01T12:00:00Z')))
  expect(shop.dashboards()[1].body).toMatch(/12:00[^]*billing/)
  await shop.status()
  expect(shop.dashboards()[1].body).toBe(body)

  shop.land('foundation')
  await shop.run(status, { token: github.actionsToken() })
  await shop.run(status, { token: github.tokenFor('maintainer') })
  expect(shop.dashboards()).toMatchObject([
    { id: forged.id, body: expect.stringMatching(/Mine$/) },
    { user: github.bot },
  ])
  expect(shop.dashboards()[1].body).not.toBe(body)
  expect(shop.pull('billing').base).toBe('main')
})
