import { describe, expect, test } from '@jest/globals'
import { abort } from '../../src/publish/index.js'
import { landAll, openShop, statesOf } from '../publish/hosted.js'
import { AFTER, caller, changed, CONFIG, GROUPS, runCheck } from '../publish/shop.js'

const BILLING = 'src/billing/page.js'

test('opens one pull request a part, each with its own files on a branch that works', async () => {
  const shop = await openShop()
  const { github, pull, branch } = shop
  const view = await shop.split()

  expect(statesOf(view)).toEqual({
    foundation: 'ready',
    billing: 'waiting',
    search: 'waiting',
    admin: 'waiting',
    'remove-stubs': 'waiting',
  })
  for (const { name, files } of view.parts) {
    expect(runCheck(github.files(branch(name)))).toMatchObject({ passed: true })
    expect(shop.shown(name).sort()).toEqual(files)
    expect(github.commit(branch(name))).toMatchObject({
      signed: true,
      message: expect.stringContaining('Co-authored-by: author <'),
    })
    const texts = pull(name).body + github.git('log', '--format=%B', `${pull(name).base}..${branch(name)}`)
    expect(/(closes|fixes) #77/i.test(texts)).toBe(name === 'remove-stubs')
  }
  expect(pull('billing')).toMatchObject({ base: branch('foundation'), draft: false, reviewRequests: ['reviewer'] })
  expect(pull('remove-stubs')).toMatchObject({ base: branch('remove-stubs--base'), draft: true })
  expect(github.checks(branch('remove-stubs'))).toMatchObject([{ name: 'splitbot', conclusion: 'failure' }])
  expect(github.treeOf(branch('remove-stubs'))).toBe(github.treeOf('refactor'))
  expect(shop.dashboards()).toHaveLength(1)
  expect(await shop.writesOf(shop.split)).toEqual([])
})

describe.each([
  ['merge', false],
  ['squash', true],
  ['rebase', false],
] as const)('landing by %s, automatic deletion %s', (method, deleteBranchOnMerge) => {
  test('keeps the rest mergeable, pushes only what must move, and closes the original', async () => {
    const shop = await openShop({ deleteBranchOnMerge })
    const { github, pull } = shop
    await shop.split()
    const first = pull('billing').headSha

    shop.land('foundation', method)
    await shop.deliver()
    expect(pull('billing').headSha === first).toBe(method === 'merge')
    const heads = () => ['admin', 'remove-stubs'].map((name) => pull(name).headSha)
    const before = heads()
    for (const group of GROUPS) {
      expect(shop.shown(group)).toEqual([`src/${group}/page.js`])
      expect(heads()).toEqual(before)
      expect(pull('remove-stubs').draft).toBe(true)
      shop.land(group, method)
      await shop.deliver()
    }
    expect(pull('remove-stubs').draft).toBe(false)
    expect(github.checks(pull('remove-stubs').headSha)).toMatchObject([{ conclusion: 'success' }])
    shop.land('remove-stubs', method)
    await shop.deliver()

    expect(github.files('main')).toEqual(AFTER)
    expect(github.pull(shop.number)).toMatchObject({ state: 'closed', merged: false })
    expect(shop.notices()).toHaveLength(1)
    expect(github.branches()).toEqual(['main', 'refactor'])
    expect(pull('billing').reviewRequests).toEqual(['reviewer'])
    expect(await shop.writesOf(shop.status)).toEqual([])
  })
})

test('parts that were closed by the deletion of their base branch come back, but not one that a person closed', async () => {
  const shop = await openShop()
  const { github, pull } = shop
  await shop.split()
  github.close(pull('admin').number)
  await shop.status()
  shop.land('foundation')
  github.deleteBranch(shop.branch('foundation'))
  expect(pull('billing').state).toBe('closed')

  const view = await shop.split()
  expect(statesOf(view)).toMatchObject({ billing: 'ready', search: 'ready', admin: 'closed', 'remove-stubs': 'held' })
  expect(view.next).toEqual({ do: 'reopen', parts: ['admin'] })
  expect(github.pulls).toHaveLength(6)
  expect(pull('billing')).toMatchObject({ state: 'open', base: 'main' })
  expect(shop.shown('billing')).toEqual([BILLING])

  await landAll(shop)
  expect(pull('remove-stubs')).toMatchObject({ state: 'open', draft: true })
  github.reopen(pull('admin').number)
  expect((await landAll(shop)).phase).toBe('finished')
  expect(github.files('main')).toEqual(AFTER)
})

describe("people's commits", () => {
  test('reach the parts after them, and keep their author through a restack', async () => {
    const shop = await openShop()
    const { github, branch } = shop
    await shop.split()
    github.push(branch('foundation'), { 'NOTES.md': 'Money\n' }, { by: 'reviewer' })
    const pushed = github.push(branch('billing'), { 'BILLING.md': 'Pages\n' }, { by: 'reviewer', message: 'Explain' })
    await shop.status()
    expect(github.files(branch('remove-stubs'))).toMatchObject({ 'NOTES.md': 'Money\n', 'BILLING.md': 'Pages\n' })
    expect(github.refs.get(`refs/splitbot/1/kept/${pushed}`)).toBe(pushed)

    shop.land('foundation')
    await shop.status()
    expect(github.git('log', '--format=%an %s', '-1', branch('billing'))).toBe('reviewer Explain')
    expect(shop.shown('billing').sort()).toEqual(['BILLING.md', BILLING])
    await landAll(shop)
    expect(github.files('main')).toEqual({ ...AFTER, 'NOTES.md': 'Money\n', 'BILLING.md': 'Pages\n' })
  })

  test.each([true, false])('survive a push in the middle of a restack (updateRefs: %s)', async (updateRefs) => {
    const shop = await openShop({ updateRefs })
    const { github, branch } = shop
    await shop.split()
    shop.land('foundation')
    github.traffic.at(/^PATCH .*\/pulls\//, () =>
      github.push(branch('admin'), { 'late.md': 'Late\n' }, { by: 'reviewer' }),
    )
    await shop.status()
    expect(shop.shown('admin').sort()).toEqual(['late.md', 'src/admin/page.js'])
  })

  test('a conflict is reported on its part once, and a merge that resolves it is kept in a linear history', async () => {
    const shop = await openShop()
    const { github, branch, pull } = shop
    await shop.split()
    shop.land('foundation')
    const quoted = (text: string) => text.replaceAll("'", '"')
    github.push('main', { [BILLING]: quoted(caller('billing', 'old')) })
    const tip = pull('billing').headSha
    await shop.status()
    const view = await shop.status()
    expect(view.parts[1]).toMatchObject({ name: 'billing', state: 'held', conflicts: [BILLING] })
    expect(view.next).toEqual({ do: 'resolve-in-part', parts: ['billing'] })
    expect(statesOf(view).search).toBe('ready')
    expect(pull('billing').headSha).toBe(tip)
    expect(shop.shown('billing')).toEqual([BILLING])
    expect(shop.notices(pull('billing').number)).toHaveLength(1)

    const resolved = { [BILLING]: quoted(caller('billing', 'new')) }
    github.push('scratch', resolved)
    const identity = ['-c', 'user.name=reviewer', '-c', 'user.email=reviewer@example.com']
    const merge = github.git(
      ...identity,
      'commit-tree',
      github.treeOf('scratch'),
      '-p',
      tip,
      '-p',
      github.tip('main')!,
      '-m',
      'Merge',
    )
    github.setBranch(branch('billing'), merge, { by: 'reviewer' })
    await shop.status()
    shop.land('billing', 'rebase')
    await landAll(shop)
    expect(github.files('main')).toEqual(changed(AFTER, resolved))
    expect(github.pull(shop.number).state).toBe('closed')
  })

  test('a branch that someone updated from the base is not pushed again', async () => {
    const shop = await openShop()
    const { github, pull } = shop
    await shop.split()
    github.push('main', { 'README.md': 'Shop\n' })
    const tip = github.pressUpdateBranch(pull('foundation').number)
    await shop.status()
    expect(pull('foundation').headSha).toBe(tip)
    expect(shop.shown('billing')).toEqual([BILLING])
  })
})

describe('a part merged into another', () => {
  test('lands when that one does', async () => {
    const shop = await openShop()
    await shop.split()
    shop.github.merge(shop.pull('billing').number, 'squash')
    expect((await shop.status()).parts[1]).toMatchObject({ state: 'merged-into-part', mergedInto: 'foundation' })
    shop.land('foundation')
    expect(statesOf(await shop.status())).toMatchObject({ billing: 'landed', search: 'ready' })
    await landAll(shop)
    expect(shop.github.files('main')).toEqual(AFTER)
  })

  test('is opened again if that one had already landed', async () => {
    const shop = await openShop()
    await shop.split()
    shop.land('foundation')
    shop.github.merge(shop.pull('billing').number, 'squash')
    expect(statesOf(await shop.status())).toMatchObject({ billing: 'dropped', 'billing-2': 'ready' })
    expect(shop.shown('billing-2')).toEqual([BILLING])
    await landAll(shop)
    expect(shop.github.files('main')).toEqual(AFTER)
    expect(shop.partBranches()).toEqual([])
  })
})

test('a part whose change reached the base some other way counts as landed', async () => {
  const shop = await openShop()
  await shop.split()
  shop.land('foundation', 'merge')
  shop.github.push('main', { [BILLING]: caller('billing', 'new') })
  expect(statesOf(await shop.status()).billing).toBe('landed')
  expect(shop.pull('billing')).toMatchObject({ state: 'closed', merged: false })
})

test("follows CI and reviews: no check is not a pass, and the author's approval is not a review", async () => {
  const shop = await openShop()
  const { github, branch, pull } = shop
  await shop.split()
  github.reportCheck(branch('foundation'), 'success')
  github.review(pull('foundation').number, 'APPROVED', { by: 'author' })
  github.review(pull('billing').number, 'APPROVED')
  let view = await shop.status()
  expect(view.parts.map(({ ci }) => ci)).toEqual(['passed', 'none', 'none', 'none', 'none'])
  expect(view.parts.map(({ review }) => review)).toEqual(['none', 'approved', 'none', 'none', 'none'])
  expect(view.warnings).toEqual([expect.stringContaining('layout: stack')])

  github.reportStatus(branch('billing'), 'failure')
  view = await shop.status()
  expect(view.parts[1].ci).toBe('failed')
  expect(view.warnings).toEqual([])
})

test('without drafts, a title prefix and the check hold the removal back', async () => {
  const shop = await openShop({ drafts: false })
  const { parts } = await shop.split()
  expect(shop.pull('remove-stubs').title).not.toBe(parts.at(-1)!.title)
  expect(await shop.writesOf(shop.status)).toEqual([])
  await landAll(shop, 'remove-stubs')
  expect(shop.pull('remove-stubs').title).toBe(parts.at(-1)!.title)
})

test("abort closes the parts, keeps a branch with a person's commit, and the split can be taken up again", async () => {
  const shop = await openShop()
  const { github, branch } = shop
  await shop.split()
  shop.land('foundation')
  await shop.status()
  github.push(branch('search'), { 'SEARCH.md': 'Mine\n' }, { by: 'reviewer' })
  const original = { ...github.pull(shop.number) }

  expect((await shop.run(abort)).phase).toBe('aborted')
  expect(github.pulls.filter(({ state }) => state === 'open')).toMatchObject([{ number: 1, headSha: original.headSha }])
  expect(shop.partBranches()).toEqual([branch('search')])
  expect(await shop.writesOf(() => shop.run(abort))).toEqual([])

  await shop.split()
  await landAll(shop)
  expect(github.files('main')).toEqual({ ...AFTER, 'SEARCH.md': 'Mine\n' })
  expect(shop.dashboards()).toHaveLength(1)
})

test("spares a branch that someone else's pull request targets", async () => {
  const shop = await openShop()
  await shop.split()
  shop.github.push('feature', { 'feature.md': 'New\n' }, { from: shop.branch('foundation') })
  const other = shop.github.open('feature', { base: shop.branch('foundation') })
  expect((await landAll(shop)).warnings).toEqual([expect.stringContaining('split/1/foundation was kept')])
  expect(shop.github.pull(other).state).toBe('open')
  expect(shop.partBranches()).toEqual([shop.branch('foundation')])
})

test.each([true, false])('a stack is one chain (native stacks: %s)', async (stacks) => {
  const shop = await openShop({ stacks, config: `${CONFIG}layout: stack\n` })
  const { github, pull } = shop
  const names = (await shop.split()).parts.map(({ name }) => name)
  expect(names.map((name) => pull(name).base)).toEqual(['main', ...names.slice(0, -1).map(shop.branch)])
  expect(github.stacks.map(({ pulls }) => pulls)).toEqual(stacks ? [[2, 3, 4, 5, 6]] : [])
  expect(await shop.writesOf(shop.split)).toEqual([])

  shop.land('foundation')
  const rebased = pull(names[1]).headSha
  const writes = await shop.writesOf(shop.status)
  expect(pull(names[1]).headSha === rebased).toBe(stacks)
  expect(writes.includes('PATCH /repos/{owner}/{repo}/pulls/{pull_number}')).toBe(!stacks)
  await landAll(shop)
  expect(github.files('main')).toEqual(AFTER)
  expect(shop.partBranches()).toEqual([])
})
