import { expect, test } from '@jest/globals'
import { join, planHosted } from '../../src/publish/index.js'
import { lines } from '../plan/history/branch.js'
import { BASE, CASELESS, FEATURE, REDUCED, REFACTOR, TAX, TAXED, UNRELATED } from '../plan/history/shop.js'
import { caller } from '../plan/planning.js'
import { landAll, mergeBaseInto, openShop, type Shop } from '../publish/hosted.js'
import { BEFORE } from '../publish/shop.js'

const [SUM, CHARGE, IGNORE] = ['sum-prices-reduce', 'charge-tax-totals', 'ignore-case-searching']
const FILES = { ...BASE, 'check.js': BEFORE['check.js'] }

type Commits = [message: string, files: Record<string, unknown>, by?: string][]

/** Makes the original these commits, on top of the base's tip. */
function rewrite({ github }: Shop, commits: Commits) {
  github.setBranch('scratch', github.tip('main')!)
  for (const [message, files, by] of commits) github.push('scratch', files as Record<string, string>, { message, by })
  github.setBranch('refactor', github.tip('scratch')!)
}

async function splitShop(commits: Commits = [REFACTOR, FEATURE, UNRELATED]) {
  const shop = await openShop({ files: FILES, refactor: UNRELATED[1] as Record<string, string>, config: '' })
  rewrite(shop, commits)
  await shop.split()
  return shop
}

async function expectFinished(shop: Shop, pulls: number) {
  expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(shop.github.files('main')).toMatchObject(shop.github.files('refactor'))
  expect(shop.github.pulls).toHaveLength(1 + pulls)
}

const openParts = async (shop: Shop) =>
  (await shop.split()).parts.filter(({ state }) => state === 'ready' || state === 'waiting').map(({ name }) => name)

test("a part's commit has its author's message, made inert, and credits only its own writers", async () => {
  const signed = `${REFACTOR[0]}\n\nFixes #5, as @ann asked. [skip ci]\n\nSigned-off-by: author <author@example.com>`
  const shop = await splitShop([[signed, REFACTOR[1]], [...FEATURE, 'reviewer'] as Commits[number]])
  const [first, second] = [SUM, CHARGE].map((name) => shop.github.git('log', '-1', '--format=%B', shop.branch(name)))
  expect(first).toContain('The loop hid how simple it is.\n\nrefs #5, as @\u200bann asked. [\u200bskip ci]')
  expect(first.match(/^[\w-]+-by: \w+/gm)).toEqual(['Co-authored-by: author', 'Signed-off-by: author'])
  expect(second.match(/^[\w-]+-by: \w+/gm)).toEqual(['Co-authored-by: reviewer'])
  expect(shop.pull(SUM).body).toContain('The loop hid how simple it is.')
  expect(shop.pull(SUM).body).not.toMatch(/fixes #5|@ann/i)
  expect(await shop.writesOf(shop.split)).toEqual([])
})

test("a reviewer's commit and a repair both reach a function that two parts change", async () => {
  const shop = await splitShop()
  const noted = `${REDUCED}// Checked.\n`
  shop.github.push(shop.branch(SUM), { 'src/cart.js': noted }, { by: 'reviewer', message: 'Note the check' })
  shop.github.push('refactor', { 'src/tax.js': TAX.replace('0.2', '0.25') }, { message: 'address review' })
  expect(await openParts(shop)).toEqual([SUM, CHARGE, IGNORE])
  expect(await landAll(shop)).toMatchObject({ phase: 'finished' })
  expect(shop.github.files('main')).toMatchObject({
    'src/cart.js': `${TAXED}// Checked.\n`,
    'src/tax.js': TAX.replace('0.2', '0.25'),
  })
})

test('a repair of a landed step is a follow-up, and a new commit a new part', async () => {
  const shop = await splitShop()
  shop.land(SUM)
  shop.github.push('refactor', { 'src/cart.js': TAXED.replace('a + b', 'b + a') }, { message: 'fix' })
  shop.github.push('refactor', { 'src/ship.js': lines('export const shipping = 5') }, { message: 'Price the shipping' })
  expect((await openParts(shop)).sort()).toEqual([CHARGE, IGNORE, 'price-shipping', `${SUM}-2`])
  expect(shop.github.files(shop.branch(`${SUM}-2`))['src/cart.js']).toBe(REDUCED.replace('a + b', 'b + a'))
  await expectFinished(shop, 5)
})

test('a repair under two landed steps is one follow-up', async () => {
  const shop = await splitShop()
  shop.land(SUM)
  await shop.status()
  shop.land(CHARGE)
  shop.github.push('refactor', { 'src/cart.js': TAXED.replace('a + b', 'b + a') }, { message: 'fix' })
  expect(await openParts(shop)).toHaveLength(2)
  await expectFinished(shop, 4)
})

test.each<[string, (shop: Shop) => void]>([
  ['rebases, which drops the landed commit', (shop) => rewrite(shop, [FEATURE, UNRELATED])],
  [
    'reorders and amends',
    (shop) => rewrite(shop, [[UNRELATED[0], { 'src/search.js': `${CASELESS}// Fast.\n` }], FEATURE]),
  ],
  ['merges the base', (shop) => mergeBaseInto(shop, {})],
])('the parts keep their names where, after a landing, the author %s', async (_, update) => {
  const shop = await splitShop()
  shop.land(SUM)
  await shop.status()
  const sha = shop.github.tip(shop.branch(CHARGE))
  update(shop)
  expect((await openParts(shop)).sort()).toEqual([CHARGE, IGNORE])
  expect(shop.github.tip(shop.branch(CHARGE))).toBe(sha)
  await expectFinished(shop, 3)
})

test('a step that is a move keeps its stubs and its parts through landings and a rebase', async () => {
  const teams = ['admin', 'billing', 'mail']
  const callers = (path: string) =>
    Object.fromEntries(teams.map((team) => [`src/${team}/page.js`, caller('taxOn', path, 'taxOn(10) === 2')]))
  const shop = await openShop({
    files: { ...FILES, ...callers('../tax.js'), 'src/tax.js': TAX },
    refactor: UNRELATED[1] as Record<string, string>,
    config: 'maxFiles: 1\n',
  })
  const moved = { 'src/tax.js': null, 'src/common/tax.js': TAX, ...callers('../common/tax.js') }
  rewrite(shop, [UNRELATED, ['Move tax to common', moved], REFACTOR])
  const { parts } = await shop.split()
  expect(parts.filter(({ kind }) => kind !== 'group').map(({ name }) => name)).toEqual(['foundation', 'remove-stubs'])
  for (const name of [IGNORE, 'foundation']) {
    shop.land(name)
    await shop.status()
  }
  const open = parts.map(({ name }) => name).filter((name) => name !== IGNORE && name !== 'foundation')
  shop.github.push('refactor', { 'src/cart.js': REDUCED.replace('a + b', 'b + a') }, { message: 'fix' })
  expect((await openParts(shop)).sort()).toEqual(open.sort())
  rewrite(shop, [['Move tax to common', moved], REFACTOR])
  expect((await openParts(shop)).sort()).toEqual(open)
  await expectFinished(shop, parts.length)
})

test('a split by steps is finished by inference once the author squashes', async () => {
  const shop = await splitShop()
  shop.land(SUM)
  rewrite(shop, [['Improve the shop', { ...FEATURE[1], ...UNRELATED[1] }]])
  await shop.split()
  expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(shop.github.treeOf('main')).toBe(shop.github.treeOf('refactor'))
})

test('joined steps stay joined in the next plan', async () => {
  const shop = await splitShop()
  await shop.run((split) => join(split, [SUM, CHARGE]))
  shop.github.push('refactor', { 'src/tax.js': TAX.replace('0.2', '0.25') }, { message: 'fix' })
  expect((await openParts(shop)).sort()).toEqual([IGNORE, SUM])
  await expectFinished(shop, 3)
})

test('a split that was inferred is not cut again by its history', async () => {
  const shop = await splitShop([REFACTOR])
  shop.github.push('refactor', UNRELATED[1] as Record<string, string>, { message: UNRELATED[0] })
  await shop.split()
  const { parts } = JSON.parse(shop.github.git('show', 'refs/splitbot/1/state:state.json'))
  expect(parts.filter(({ step }: { step?: string }) => step)).toEqual([])
})

test('30 commits of ten files each are read within 150 requests', async () => {
  const file = (area: number, index: number) => `src/area${area}/deep/part${index}.js`
  const areas = Array.from({ length: 30 }, (_, area) => area)
  const filesOf = (area: number, value: string) =>
    Object.fromEntries(
      Array.from({ length: 10 }, (_, index) => [file(area, index), `export const limit${area}x${index} = ${value}\n`]),
    )
  const shop = await openShop({
    files: Object.assign({ ...FILES }, ...areas.map((area) => filesOf(area, '1'))),
    refactor: filesOf(0, '2'),
    config: '',
  })
  rewrite(
    shop,
    areas.map((area) => [`Raise the limits of area${area}`, filesOf(area, '2')]),
  )
  shop.github.traffic.clear()
  const { parts } = await shop.run((split) => planHosted(split))
  expect(parts.map(({ title }) => title)).toEqual(areas.map((area) => `Raise the limits of area${area}`))
  expect(shop.github.traffic.reads.length).toBeLessThanOrEqual(150)
})
