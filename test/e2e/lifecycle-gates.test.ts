// What a repository's own checks and its people expect of a part's title, commits and description.
import { describe, expect, test } from '@jest/globals'
import { abort, deprecate, planHosted } from '../../src/publish/index.js'
import { block, landAll, openShop, statesOf, type Shop } from '../publish/hosted.js'
import { AFTER, BEFORE, caller, CONFIG, GROUPS } from '../publish/shop.js'

const BILLING = 'src/billing/page.js'
const SIGN_OFF = 'Signed-off-by: author <author@example.com>'
const CLOSES = /(closes|fixes) #77/i

const logOf = ({ github, pull }: Shop, name: string, format = '%B') =>
  github.git('log', `--format=${format}`, `${pull(name).base}..${pull(name).head}`)
const subjectsOf = (shop: Shop, name: string) => [shop.pull(name).title, ...logOf(shop, name, '%s').split('\n')]

describe('titles and commits', () => {
  test("keep the original's conventional type, its case and its author's sign-off, and take no label", async () => {
    const shop = await openShop()
    const { github } = shop
    github.edit(shop.number, { title: 'refactor(@acme/core): move money' })
    github.pull(shop.number).labels.push('deploy')
    const message = `Add notes\n\n${SIGN_OFF}\nSigned-off-by: maintainer <maintainer@example.com>\n`
    github.push('refactor', { 'src/billing/notes.md': 'Notes\n' }, { message })
    for (const { name } of (await shop.split()).parts) {
      for (const subject of subjectsOf(shop, name)) expect(subject).toMatch(/^refactor\(@acme\/core\): [a-z]/)
      expect(new Set(logOf(shop, name, '%(trailers:key=Signed-off-by)').split(/\n+/))).toEqual(new Set([SIGN_OFF]))
      expect(shop.pull(name).labels).toEqual([])
    }

    github.push(shop.branch('search'), { 'SEARCH.md': 'Mine\n' }, { by: 'reviewer' })
    github.push('refactor', { 'src/search/notes.md': 'Notes\n' })
    await shop.split()
    expect(github.commit(shop.branch('search')).message).toMatch(/^refactor\(@acme\/core\): bring[^]*Signed-off-by/)
    await shop.run(deprecate)
    expect(logOf(shop, 'deprecate')).toMatch(/^refactor\(@acme\/core\): (?![^]*Signed-off-by)/)
  })

  test("give no author's sign-off to the work of one who gave none", async () => {
    const shop = await openShop()
    shop.github.push('refactor', { 'src/billing/notes.md': 'Notes\n' }, { message: `Add notes\n\n${SIGN_OFF}\n` })
    shop.github.push('refactor', { 'src/search/notes.md': 'Notes\n' }, { by: 'maintainer' })
    expect((await shop.split()).warnings).toEqual([expect.stringMatching(/No part is signed off.*maintainer/)])
    expect(logOf(shop, 'search')).not.toContain('Signed-off-by')
    expect(await shop.writesOf(shop.split)).toEqual([])
  })

  test('have no sign-off that nobody gave, and take a prefix that is configured later', async () => {
    const shop = await openShop()
    await shop.split()
    expect(logOf(shop, 'billing')).not.toContain('Signed-off-by')
    for (const { name } of (await shop.split(block(`${CONFIG}titlePrefix: "SHOP-481: "\n`))).parts) {
      for (const subject of subjectsOf(shop, name)) expect(subject).toMatch(/^SHOP-481: [A-Z][a-z]/)
    }
    expect(shop.github.pulls).toHaveLength(6)
  })
})

describe('descriptions', () => {
  const TEMPLATE = 'Fixes #77, thanks to @reviewer.\n\n## Testing\n\n- [x] Unit tests\n- [ ] Tried on staging\n\n'

  test("carry the original's, folded and defused, and keep what people write in them", async () => {
    const shop = await openShop()
    const { github, pull } = shop
    github.edit(shop.number, { body: TEMPLATE + block(CONFIG) })
    await shop.split()
    const { number, body } = pull('billing')
    expect(body).toMatch(/<details>[^]*#77[^]*## Testing\n\n- \[x\] Unit tests[^]*<\/details>/)
    expect(body).not.toMatch(/fixes #77|@reviewer/i)

    const edited = `Deploy with care.\n\n${body.replace('- [ ] Tried', '- [x] Tried')}\n\nSee the runbook.`
    github.edit(number, { body: edited.replaceAll('\n', '\r\n'), title: 'My title', by: 'reviewer' })
    expect(await shop.writesOf(shop.split)).toEqual([])
    github.push('refactor', { 'src/billing/notes.md': 'Notes\n' })
    github.edit(shop.number, { title: 'feat: more', body: `More words.\n${TEMPLATE}${block(CONFIG)}` })
    await shop.split()
    expect(pull('billing').title).toBe('My title')
    expect(pull('billing').body).toMatch(/^Deploy with care\.\n[^]*2 files[^]*More words[^]*\[x\] Tried[^]*runbook/)
    expect(pull('billing').body).not.toContain('1 file,')
    expect(await shop.writesOf(shop.split)).toEqual([])
  })
})

test('a description that an earlier release wrote keeps what a person added to it', async () => {
  const shop = await openShop()
  const { github, pull } = shop
  await shop.split()
  const body = pull('billing').body.replace(/\s*<!-- splitbot:lines .*/, '')
  github.edit(pull('billing').number, { body: `Above.\n\n${body}\n\nBelow.`, by: 'reviewer' })
  github.push('refactor', { 'src/billing/notes.md': 'Notes\n' })
  await shop.split()
  expect(pull('billing').body).toMatch(/^Above\.\n[^]*2 files[^]*Below\./)
  expect(pull('billing').body).not.toContain('1 file,')
})

describe('with no removal, what the original closes', () => {
  const notes = (groups: string[]) => Object.fromEntries(groups.map((group) => [`src/${group}/notes.md`, `${group}\n`]))
  const closers = (shop: Shop) =>
    GROUPS.filter((name) => shop.pull(name)?.state === 'open' && CLOSES.test(shop.pull(name).body + logOf(shop, name)))

  test('is closed only by the part that is left last', async () => {
    const shop = await openShop({ refactor: notes(GROUPS) })
    await shop.split()
    expect(closers(shop)).toEqual([])
    await landAll(shop, 'search')
    expect(closers(shop)).toEqual(['search'])
    await landAll(shop)
    expect(shop.notices()[0].body).not.toContain('#77')
  })

  test('is taken off a part that is no longer the last, and named where the last parts land together', async () => {
    const shop = await openShop({ refactor: notes(['billing']) })
    await shop.split()
    expect(closers(shop)).toEqual(['billing'])
    shop.github.push(shop.branch('billing'), { 'BILLING.md': 'Mine\n' }, { by: 'reviewer' })
    shop.github.push('refactor', notes(['search']))
    await shop.split()
    expect(closers(shop)).toEqual([])
    await landAll(shop)
    expect(shop.notices()[0].body).toContain('#77')
  })
})

describe('an original that is squashed by mistake', () => {
  test('leads to abort, and no part is told of conflicts or pushed to', async () => {
    const shop = await openShop()
    const { github } = shop
    await shop.split()
    const heads = github.pulls.map(({ headSha }) => headSha)
    github.merge(shop.number, 'squash')
    for (const view of [await shop.status(), await shop.split()]) {
      expect(view.next).toEqual({ do: 'abort' })
      expect(view.parts.map(({ state, conflicts }) => [state, conflicts])).toEqual(Array(5).fill(['held', []]))
    }
    expect(shop.dashboards()[0].body).toMatch(/Next:.*\/split abort/)
    expect(shop.notices(shop.pull('foundation').number)).toEqual([])
    expect(github.pulls.map(({ headSha }) => headSha)).toEqual(heads)
    await shop.run(abort)
    expect(shop.partBranches()).toEqual([])
    expect(github.files('main')).toEqual(AFTER)
  })

  test('lets the split carry on once that is reverted', async () => {
    const shop = await openShop()
    await shop.split()
    shop.github.merge(shop.number, 'squash')
    await shop.status()
    shop.github.revert(shop.number)
    expect(shop.github.read('main', BILLING)).toBe(BEFORE[BILLING])
    expect(statesOf(await shop.status())).toMatchObject({ foundation: 'ready', billing: 'waiting' })
    await landAll(shop)
    expect(shop.github.read('main', BILLING)).toBe(caller('billing', 'new'))
  })
})

test('the plan warns where GitHub would widen diffs, and not of a workflow that no push starts', async () => {
  const workflow = 'on:\n  pull_request: { types: [closed], branches: [main] }\n'
  const shop = await openShop({ files: { ...BEFORE, '.github/workflows/release.yml': workflow } })
  expect((await shop.run(planHosted)).warnings).toEqual([])
  shop.github.settings.deleteBranchOnMerge = true
  expect((await shop.run(planHosted)).warnings).toEqual([expect.stringContaining('deletes merged branches')])
})
