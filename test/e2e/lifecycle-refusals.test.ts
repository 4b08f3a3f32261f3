// One refusal never stops the rest.
import { describe, expect, test } from '@jest/globals'
import { landAll, openShop, statesOf, widenings, type Shop } from '../publish/hosted.js'
import { AFTER, caller, changed, CONFIG, GROUPS, REFACTOR } from '../publish/shop.js'

const MONEY = 'src/common/money.js'
const reworded = (group: string) => ({ [`src/${group}/page.js`]: `${caller(group, 'new')}// Reworded.\n` })
const dashboardOf = (shop: Shop) => shop.dashboards().at(-1)!.body

test('a label that does not exist is a warning, which events do not spend requests on', async () => {
  const shop = await openShop({ labels: ['split'], config: `${CONFIG}labels: [split, nowhere]\n` })
  shop.github.settings.appPermissions.issues = 'read'
  expect((await shop.split()).next).toEqual({ do: 'land', parts: ['foundation'] })
  expect(shop.pull('admin').labels).toEqual(['split'])
  expect(await shop.writesOf(() => shop.deliver())).toEqual([])
  expect(dashboardOf(shop)).toMatch(/Warnings[^]*admin did not get all its labels.*nowhere/)

  shop.github.settings.labels!.push('nowhere')
  expect((await shop.status()).warnings).toEqual([])
  expect(shop.pull('admin').labels).toEqual(['split', 'nowhere'])
})

describe('a locked pull request', () => {
  test('that is a part gets its notice later, and the dashboard says why', async () => {
    const shop = await openShop()
    const { github, pull } = shop
    await shop.split()
    shop.land('foundation')
    github.lock(pull('billing').number)
    github.push('main', { 'src/billing/page.js': caller('billing', 'old').replaceAll("'", '"') })
    expect(statesOf(await shop.status())).toMatchObject({ billing: 'held', search: 'ready' })
    expect(dashboardOf(shop)).toMatch(/Warnings[^]*locked/)
    github.lock(pull('billing').number, false)
    await shop.status()
    expect(shop.notices(pull('billing').number)).toHaveLength(1)
  })

  test('that is the original is split, carried through and closed all the same', async () => {
    const shop = await openShop()
    const { github } = shop
    github.comment(shop.number, '/split help')
    github.comment(shop.number, '/split')
    github.lock(shop.number)
    await shop.deliver()
    expect((await landAll(shop)).warnings).toContainEqual(expect.stringContaining('locked'))
    expect(github.files('main')).toEqual(AFTER)
    expect(github.pull(shop.number).state).toBe('closed')
  })
})

test('a passing "head invalid" costs nothing, and a lasting one holds only its part', async () => {
  const shop = await openShop({ headInvalidTimes: 1 })
  const isBilling = ({ name, body }) => name.endsWith('/pulls') && body?.head === shop.branch('billing')
  shop.github.traffic.refuse(isBilling, 422, { message: 'Validation Failed: head invalid' })
  const view = await shop.split()
  expect(statesOf(view)).toMatchObject({ foundation: 'ready', billing: 'held', search: 'waiting' })
  expect(view.next).toEqual({ do: 'retry', parts: ['billing'] })
  expect(dashboardOf(shop)).toMatch(/Held back\n\n- `billing`: .*head invalid/)
  shop.github.traffic.heal()
  await landAll(shop)
  expect(shop.github.files('main')).toEqual(AFTER)
})

test('a workflow file that may not be written holds only its part and those after it', async () => {
  const workflow = { '.github/workflows/admin.yml': 'on: push\n' }
  const config = CONFIG.replace('[src/admin/]', '[src/admin/, .github/]')
  const shop = await openShop({ config, refactor: { ...REFACTOR, ...workflow } })
  delete shop.github.settings.appPermissions.workflows
  const view = await shop.split()
  expect(statesOf(view)).toMatchObject({ billing: 'waiting', admin: 'held', 'remove-stubs': 'held' })
  expect(view.stragglers).toEqual([])
  expect(dashboardOf(shop)).toMatch(/Held back\n\n- `admin`: .*workflows/)

  await landAll(shop)
  shop.github.settings.appPermissions.workflows = 'write'
  await landAll(shop)
  expect(shop.github.files('main')).toEqual(changed(AFTER, workflow))
})

describe('a part in the merge queue', () => {
  async function withQueuedBilling() {
    const shop = await openShop()
    await shop.split()
    shop.land('foundation')
    await shop.deliver()
    shop.github.push('refactor', { ...reworded('billing'), ...reworded('search') })
    return { shop, queued: { ...shop.pull('billing') } }
  }

  test.each(['before', 'during'])('since %s the run is left alone, and gets its follow-up unasked', async (when) => {
    const { shop, queued } = await withQueuedBilling()
    const { github, branch } = shop
    if (when === 'before') github.enqueue(queued.number)
    else github.traffic.at('mutation updateRefs', () => github.enqueue(queued.number))
    expect(statesOf(await shop.split())).toMatchObject({ billing: 'queued', search: 'ready' })
    expect(shop.pull('billing')).toMatchObject({ headSha: queued.headSha, body: queued.body, queued: true })
    expect(github.files(branch('search'))).toMatchObject(reworded('search'))

    // Nobody has asked for this one.
    github.push('refactor', reworded('admin'))
    github.landQueued('squash')
    await shop.deliver()
    expect(shop.pull('billing-2')).toMatchObject({ state: 'open', base: 'main' })
    await landAll(shop)
    expect(github.files('main')).toEqual(changed(AFTER, reworded('billing'), reworded('search')))
  })

  test('is updated once it is ejected', async () => {
    const { shop, queued } = await withQueuedBilling()
    shop.github.enqueue(queued.number)
    await shop.split()
    await shop.deliver()
    shop.github.eject(queued.number)
    await shop.deliver()
    expect(shop.github.files(shop.branch('billing'))).toMatchObject(reworded('billing'))
  })

  test('that is the foundation makes the groups wait for its follow-up', async () => {
    const shop = await openShop()
    const { github } = shop
    await shop.split()
    github.enqueue(shop.pull('foundation').number)
    const change = { [MONEY]: `// Money.\n${AFTER[MONEY]}` }
    github.push('refactor', change)
    expect((await shop.split()).next).toEqual({ do: 'await-queue', parts: ['foundation'] })
    github.landQueued('squash')
    await shop.deliver()
    expect(shop.pull('billing').base).toBe(shop.branch('foundation-2'))
    await landAll(shop)
    expect(github.files('main')).toEqual(changed(AFTER, change))
  })
})

describe('where a rule', () => {
  test.each([
    ['a ruleset', 'parallel'],
    ['protection that cannot be read', 'parallel'],
    ['a ruleset', 'stack'],
  ])('in %s refuses force pushes, the base is merged into each part (%s)', async (where, layout) => {
    const rules = [{ type: 'non_fast_forward', branches: /^split/ } as const]
    const shop = await openShop({ rules, recordDiffs: true, config: `${CONFIG}layout: ${layout}\n` })
    const { github, pull } = shop
    if (where !== 'a ruleset') github.traffic.refuse(/rules\/branches/, 403)
    await shop.split()
    github.push('refactor', reworded('search'))
    await shop.split()
    const before = pull('billing').headSha
    shop.land('foundation')
    expect((await shop.status()).warnings).toEqual([])
    expect(github.commit(shop.branch('billing')).parents).toEqual([before, github.tip('main')])
    expect(await shop.writesOf(shop.status)).toEqual([])
    await landAll(shop)
    expect(github.files('main')).toEqual(changed(AFTER, reworded('search')))
    expect(widenings(shop)).toEqual([])
    expect(shop.partBranches()).toEqual([])
  })

  test.each([
    [/^split/, false],
    [/^main$/, false],
    [/^main$/, true],
  ])(
    "on %s needs signatures (as branch protection: %s), a reviewer's signed commit stays as it is",
    async (branches, classic) => {
      const shop = await openShop({ rules: [{ type: 'required_signatures', branches, classic }] })
      const { github, branch } = shop
      await shop.split()
      const signed = github.push(branch('billing'), { 'BILLING.md': 'Pages\n' }, { by: 'reviewer', signed: true })
      await shop.status()
      shop.land('foundation')
      await shop.status()
      expect(github.commit(branch('billing')).parents).toEqual([signed, github.tip('main')])
      expect(github.commit(branch('search')).parents).toEqual([github.tip('main')])
      await landAll(shop)
      expect(github.files('main')).toEqual({ ...AFTER, 'BILLING.md': 'Pages\n' })
    },
  )

  test('refuses any push to one branch, only that part is held', async () => {
    const shop = await openShop()
    const { github } = shop
    await shop.split()
    github.settings.rules.push({ type: 'update', branches: /\/search$/ })
    shop.land('foundation')
    expect(statesOf(await shop.status())).toMatchObject({ billing: 'ready', search: 'held', admin: 'ready' })
    expect(dashboardOf(shop)).toMatch(/- `search`: A rule of this repository/)
    expect(GROUPS.map(shop.shown)).toEqual(GROUPS.map((group) => [`src/${group}/page.js`]))
    github.settings.rules.length = 0
    await landAll(shop)
    expect(github.files('main')).toEqual(AFTER)
  })
})
