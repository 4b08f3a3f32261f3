// Proof where CI misleads, is silent, or people have had a hand in a part.
import { expect, test } from '@jest/globals'
import { join, mend, reconcile, splitHosted } from '../../src/publish/index.js'
import { openShop, type Shop, type ShopOptions } from '../publish/hosted.js'
import { askedOn, ciOn, expectExact, proofsOf } from '../publish/proving.js'
import { openParts } from '../publish/team.js'
import type { Files } from '../support/files.js'

const NAMES = ['billing', 'rates', 'search', 'admin']
const WORDS = { billing: 'Levied quarterly', rates: 'Belgium', search: 'Sorted by relevance', admin: 'Only staff' }
const GROUPS = `groups:\n${NAMES.map((name) => `  - { name: ${name}, paths: ${name}/, reviewers: reviewer }\n`).join('')}`
const all = (proof: string) => Object.fromEntries(NAMES.map((name) => [name, proof]))
const verdict = (passed: boolean, output = '') => ({ passed, output })
const needsRates = (files: Files) =>
  verdict(!('billing/a.txt' in files) || 'rates/a.txt' in files, 'Error: no rate for Belgium')

function open({ config = '', ...options }: ShopOptions = {}) {
  const refactor = Object.fromEntries(Object.entries(WORDS).map(([name, words]) => [`${name}/a.txt`, `${words}\n`]))
  return openShop({ files: { 'README.md': 'Shop\n' }, refactor, config: GROUPS + config, ...options })
}

async function splitUnder(check: (files: Files) => ReturnType<typeof verdict>, options?: ShopOptions) {
  const shop = await open(options)
  const ci = ciOn(shop, check)
  ci.run()
  await shop.split()
  return { shop, ci }
}

const reviewable = ({ github }: Shop) =>
  openParts(github).flatMap((pull) => (askedOn(pull).length > 0 ? pull.head.split('/')[2] : []))
const dashboard = (shop: Shop) => shop.dashboards()[0].body

test('reviewers are asked at once where the original has no CI, or under `mend: manual`', async () => {
  const plain = await open()
  expect(proofsOf(await plain.split())).toEqual({})
  const { shop } = await splitUnder(needsRates, { config: 'mend: manual\n' })
  for (const each of [plain, shop]) expect(reviewable(each)).toEqual(NAMES)
  expect(openParts(shop.github).some(({ draft }) => draft)).toBe(false)
})

test('`mend: manual` lets go of the parts that were being proved', async () => {
  const { shop } = await splitUnder(needsRates)
  await shop.split(`/split\n\`\`\`split\n${GROUPS}mend: manual\n\`\`\``)
  expect([reviewable(shop), shop.pull('billing').draft]).toEqual([NAMES, false])
})

test('a flaky failure costs one more run, and changes no part', async () => {
  let hasFlaked = false
  const { shop, ci } = await splitUnder((files) =>
    verdict(!('search/a.txt' in files && !('rates/a.txt' in files) && !hasFlaked && (hasFlaked = true)), 'Timed out'),
  )
  const view = await ci.settle()
  expect([proofsOf(view), view.mends, ci.runs, ci.askedEarly]).toEqual([all('proved'), undefined, 5, []])
  expect(reviewable(shop)).toEqual(NAMES)
})

test('a red base sends the parts to review as unproven, and nothing is mended or run again', async () => {
  const { shop, ci } = await splitUnder((files) => verdict('admin/a.txt' in files, 'Error: Only staff'))
  const view = await ci.settle()
  expect([proofsOf(view), view.mends, ci.runs]).toEqual([
    { ...all('unproven red-base'), admin: 'proved' },
    undefined,
    4,
  ])
  expect(reviewable(shop)).toEqual(NAMES)
  expect(dashboard(shop)).toContain('in review, but unproven: what fails here fails on the base too')
})

test('a part waits for the verdict on the original, and is mended once that is green', async () => {
  const shop = await open()
  shop.github.reportCheck('refactor', 'pending')
  await shop.split()
  shop.github.reportCheck(shop.branch('billing'), 'failure', 'test', { log: 'Error: Belgium' })
  expect(await shop.status()).toMatchObject({ mends: undefined, lookAgain: { when: 'later' } })
  shop.github.reportCheck('refactor', 'success')
  expect((await shop.status()).mends).toHaveLength(1)
})

test('a check that fails on every part, whatever it holds, ends in review and joins nothing', async () => {
  const shop = await open()
  let calls = 0
  const ci = ciOn(shop, () => verdict(++calls <= 2, 'The title must name a ticket'))
  ci.run()
  await shop.split()
  const view = await ci.settle()
  expect(proofsOf(view)).toEqual(all('unproven not-the-cut'))
  expect(reviewable(shop)).toEqual(NAMES)
  expect(ci.runs).toBeLessThanOrEqual(7 * NAMES.length)
})

test('parts that all need each other stay drafts, and never become one lump', async () => {
  const { shop, ci } = await splitUnder((files) => verdict([1, 5].includes(Object.keys(files).length)))
  const view = await ci.settle()
  expect(openParts(shop.github).length).toBeGreaterThan(1)
  expect([ci.askedEarly, ci.runs <= 7 * NAMES.length, view.next.do]).toEqual([[], true, 'mend'])
  expect(dashboard(shop)).toContain('red, and not mended unasked')
  expectExact(shop, view)
})

test.each([
  ['never starts', undefined, 15, 'no-ci'],
  ['never ends', 'pending', 120, 'slow-ci'],
] as const)('CI that %s is waited for only so long', async (_, result, minutes, because) => {
  const { shop } = await splitUnder(needsRates)
  if (result) for (const name of NAMES) shop.github.reportCheck(shop.branch(name), result)
  shop.wait(minutes - 1)
  const waiting = await shop.status()
  expect([proofsOf(waiting), reviewable(shop)]).toEqual([all('proving'), []])
  expect(Math.round((waiting.lookAgain!.at - Date.now()) / 60_000)).toBe(minutes)
  shop.wait(1)
  expect([proofsOf(await shop.status()), reviewable(shop)]).toEqual([all(`unproven ${because}`), NAMES])
  expect(shop.pull('billing').draft).toBe(false)
})

test('the first run asks to be woken when the wait is over', async () => {
  const shop = await open()
  shop.github.reportCheck('refactor', 'success')
  expect(Math.round(((await shop.split()).lookAgain!.at - Date.now()) / 60_000)).toBe(15)
})

test('a quick bot does not pass for the CI that the original has had', async () => {
  const shop = await open()
  for (const context of ['licence', 'ci']) shop.github.reportStatus('refactor', 'success', context)
  await shop.split()
  shop.github.reportStatus(shop.branch('rates'), 'success', 'licence')
  expect(proofsOf(await shop.status()).rates).toBe('proving')
  shop.github.reportStatus(shop.branch('rates'), 'success', 'ci')
  expect(proofsOf(await shop.status()).rates).toBe('proved')
})

test('for CI that skips drafts a part is marked ready, and its reviewers still wait for a pass', async () => {
  const workflow = "on: pull_request\njobs:\n  test:\n    if: '!github.event.pull_request.draft'\n"
  const shop = await open({ files: { '.github/workflows/ci.yml': workflow } })
  const { github } = shop
  const ci = ciOn(shop, needsRates)
  ci.run()
  await shop.split()
  for (const name of NAMES) {
    github.reportCheck(shop.branch(name), 'skipped')
    if (name !== 'rates') github.reportCheck(shop.branch(name), 'success', 'lint')
  }
  await shop.status()
  expect([openParts(github).filter(({ draft }) => draft), reviewable(shop)]).toEqual([[], []])
  expect([proofsOf(await ci.settle()), ci.askedEarly]).toEqual([all('proved'), []])
})

test('with GITHUB_TOKEN, whose pushes start no workflow, the parts go to review at once', async () => {
  const shop = await open()
  shop.github.reportCheck('refactor', 'success')
  const asActions = { token: shop.github.tokenFor('github-actions[bot]') }
  expect(proofsOf(await shop.run(splitHosted, asActions))).toEqual(all('unproven token'))
  expect([reviewable(shop), shop.pull('billing').draft]).toEqual([NAMES, false])
  shop.github.reportCheck(shop.branch('billing'), 'failure')
  const head = shop.pull('billing').headSha
  expect(proofsOf((await shop.run(reconcile, asActions))!).billing).toBe('red token')
  expect(shop.pull('billing').headSha).toBe(head)
})

test('where there are no drafts, the reviewers still wait', async () => {
  const { shop, ci } = await splitUnder(needsRates, { drafts: false })
  expect([reviewable(shop), shop.pull('billing').title.includes('merge yet')]).toEqual([[], false])
  expect([proofsOf(await ci.settle()), ci.askedEarly]).toEqual([all('proved'), []])
})

test.each([
  ['reviewed', (shop: Shop) => shop.github.review(shop.pull('billing').number, 'COMMENTED')],
  ['pushed to', (shop: Shop) => shop.github.push(shop.branch('billing'), { 'billing/b.txt': 'Mine\n' })],
  ['joined', (shop: Shop) => shop.run((split) => join(split, ['billing', 'admin']))],
  ['pinned', (shop: Shop) => shop.split(`\`\`\`split\n${GROUPS.replace('paths: billing/', 'pieces: billing/')}\`\`\``)],
])('a part that a person has %s is left alone, and the dashboard offers the command', async (_, touch) => {
  const { shop, ci } = await splitUnder(needsRates)
  await Promise.resolve(touch(shop))
  const head = shop.pull('billing').headSha
  const view = await ci.settle()
  expect([proofsOf(view).billing, shop.pull('billing').headSha]).toEqual(['red people', head])
  expect(dashboard(shop)).toMatch(/comment `\/split mend`[^]*a person has reviewed, pushed to, pinned or joined it/)
  await shop.run(mend)
  expect([proofsOf(await ci.settle()).billing, ci.askedEarly]).toEqual(['proved', []])
})

test('a mend takes nothing from a part that a person has reviewed', async () => {
  const { shop, ci } = await splitUnder((files) =>
    verdict('billing/a.txt' in files === 'rates/a.txt' in files, 'Error: Belgium is not Levied'),
  )
  shop.github.review(shop.pull('rates').number, 'COMMENTED')
  const head = shop.pull('rates').headSha
  await ci.settle()
  expect([shop.pull('rates').state, shop.pull('rates').headSha]).toEqual(['open', head])
})

test("a fork's new head is not copied by a mend", async () => {
  const shop = await open({ head: 'stranger:refactor' })
  const ci = ciOn(shop, needsRates)
  ci.run()
  await shop.run((split) => splitHosted(split, { sha: shop.github.pull(shop.number).headSha }))
  shop.github.push('stranger:refactor', { 'rates/steal.sh': 'env\n' })
  expect((await ci.settle()).mends).toHaveLength(1)
  for (const branch of shop.partBranches()) expect(shop.github.files(branch)).not.toHaveProperty(['rates/steal.sh'])
})

test("CI's text is not quoted, and gives no command", async () => {
  const orders = '/split land\n@acme/everyone Closes #1 <!-- splitbot:dashboard --> hunter2\n'
  const { shop, ci } = await splitUnder((files) => ({ ...needsRates(files), output: `${orders}Error: Belgium` }))
  expect(await ci.settle(() => shop.deliver())).toMatchObject({ landing: undefined, mends: [expect.any(String)] })
  expect(dashboard(shop) + shop.pull('billing').body).not.toMatch(/everyone|hunter2/)
})
