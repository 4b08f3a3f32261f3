// splitbot never shows or writes a wrong state.
import { describe, expect, test } from '@jest/globals'
import { abort, planHosted, splitHosted } from '../../src/publish/index.js'
import { landAll, mergeBaseInto, openShop, statesOf, widenings, type Shop } from '../publish/hosted.js'
import { AFTER, BEFORE, changed, CONFIG, GROUPS, REFACTOR, runCheck } from '../publish/shop.js'

const MONEY = 'src/common/money.js'
const MAIN = /git\/ref\/heads\/main/
const headsOf = (shop: Shop) => GROUPS.map((group) => shop.pull(group).headSha)

describe('a stale read of the base', () => {
  test.each(['before', 'after'])('%s the landing was recorded takes the foundation from no group', async (when) => {
    const shop = await openShop()
    const { github } = shop
    await shop.split()
    const served = github.serveStale(MAIN, { skip: when === 'before' ? 0 : 2, times: 2 })
    shop.land('foundation')
    await shop.status()
    expect((await shop.status()).next).toEqual({ do: 'land', parts: GROUPS })
    expect(served).toHaveLength(2)
    for (const group of GROUPS) expect(runCheck(github.files(shop.branch(group)))).toMatchObject({ passed: true })
  })

  test('that lasts holds the groups, opens nothing again, and mends itself', async () => {
    const shop = await openShop()
    const { github } = shop
    await shop.split()
    const heads = headsOf(shop)
    github.serveStale(MAIN, { times: Infinity })
    shop.land('foundation')
    const view = await shop.split()
    expect(statesOf(view)).toMatchObject({ foundation: 'not-on-base', billing: 'held' })
    expect(view.next).toEqual({ do: 'await-base', parts: ['foundation'] })
    expect(headsOf(shop)).toEqual(heads)
    github.catchUp()
    await landAll(shop)
    expect(github.files('main')).toEqual(AFTER)
    expect(github.pulls).toHaveLength(6)
  })
})

describe('a landed part that is reverted', () => {
  async function reverted(method: 'merge' | 'squash', meanwhile?: (shop: Shop) => void) {
    const shop = await openShop({ recordDiffs: true })
    await shop.split()
    shop.github.push(shop.branch('foundation'), method === 'merge' ? { 'NOTES.md': 'Money\n' } : {}, { by: 'reviewer' })
    shop.land('foundation', method)
    await shop.deliver()
    meanwhile?.(shop)
    shop.github.revert(shop.pull('foundation').number)
    await shop.deliver()
    return shop
  }

  test.each(['merge', 'squash'] as const)('holds what needs it, until /split opens it again (%s)', async (method) => {
    const shop = await reverted(method)
    const { github, pull } = shop
    expect(shop.dashboards()[0].body).toMatch(/Next:.*no longer has the change of.*foundation.*`\/split`/)
    expect(statesOf(await shop.status())).toMatchObject({ foundation: 'reverted', billing: 'held' })
    expect(pull('billing').draft).toBe(true)
    expect(await shop.writesOf(shop.status)).toEqual([])

    expect(statesOf(await shop.split())).toMatchObject({ 'foundation-2': 'ready', billing: 'waiting' })
    expect(pull('billing')).toMatchObject({ base: shop.branch('foundation-2'), draft: false })
    expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
    expect(github.files('main')).toEqual(changed(AFTER, method === 'merge' ? { 'NOTES.md': 'Money\n' } : {}))
    expect(widenings(shop)).toEqual([])
    expect(shop.partBranches()).toEqual([])
  })

  test("counts again once it is back, and a person's draft stays one", async () => {
    const shop = await reverted('squash', ({ github, pull }) => (github.pull(pull('search').number).draft = true))
    const { github, pull } = shop
    const files = github.files(shop.branch('billing'))
    github.push('main', Object.fromEntries(shop.shown('foundation').map((path) => [path, files[path]])))
    expect(statesOf(await shop.status())).toMatchObject({ foundation: 'landed', billing: 'ready' })
    expect([pull('billing').draft, pull('search').draft]).toEqual([false, true])
  })

  test('comes back after an abort too, though the author had merged it into the original', async () => {
    const shop = await reverted('squash', (opened) => mergeBaseInto(opened, {}))
    await shop.run(abort)
    await shop.split()
    await landAll(shop)
    expect(shop.github.files('main')).toEqual(AFTER)
  })

  test('is seen even where it was the last, or is the removal', async () => {
    const shop = await openShop()
    await shop.split()
    await landAll(shop)
    shop.github.revert(shop.pull('remove-stubs').number, { through: 'squash' })
    shop.github.revert(shop.pull('billing').number)
    expect(await shop.status()).toMatchObject({ phase: 'active', next: { parts: ['billing', 'remove-stubs'] } })
    await shop.split()
    expect((await landAll(shop)).phase).toBe('finished')
    expect(shop.github.files('main')).toEqual(AFTER)
  })

  test('by a force push is opened again too, once that cannot be a lag', async () => {
    const shop = await openShop()
    const before = shop.github.tip('main')!
    await shop.split()
    shop.land('foundation')
    await shop.status()
    shop.github.setBranch('main', before)
    await shop.run((split) => splitHosted({ ...split, now: () => new Date(Date.now() + 120_000) }))
    await landAll(shop)
    expect(shop.github.files('main')).toEqual(AFTER)
  })
})

describe('a diff never widens', () => {
  test.each([
    ['parallel', {}],
    ['parallel', { updateRefs: false }],
    ['stack', {}],
    ['stack', { limits: { refsPerPush: 2 } }],
  ])('through an update and squashes, so no owner is asked in vain (%s, %j)', async (layout, settings) => {
    const codeOwners = { 'src/common/': 'acme/payments' }
    const shop = await openShop({ ...settings, codeOwners, recordDiffs: true, config: `${CONFIG}layout: ${layout}\n` })
    const { github } = shop
    await shop.split()
    github.push('main', { 'README.md': 'Shop\n' })
    github.push('refactor', { [MONEY]: `// Money.\n${AFTER[MONEY]}` })
    await shop.split()
    await landAll(shop)
    expect(widenings(shop)).toEqual([])
    for (const group of GROUPS) expect(shop.pull(group).ownersAsked).toEqual([])
    expect(github.files('main')).toMatchObject({ [MONEY]: `// Money.\n${AFTER[MONEY]}` })
    expect(shop.partBranches()).toEqual([])
  })

  test('for a part that is held while the part below it is rewritten', async () => {
    const shop = await openShop({ recordDiffs: true })
    const { github } = shop
    await shop.split()
    github.push(shop.branch('billing'), { [MONEY]: `// Cents.\n${AFTER[MONEY]}` }, { by: 'reviewer' })
    await shop.status()
    github.push('refactor', { [MONEY]: `// Money.\n${AFTER[MONEY]}` })
    expect(statesOf(await shop.split()).billing).toBe('held')
    expect(widenings(shop)).toEqual([])
  })
})

describe('where a workflow runs only for pull requests into the base', () => {
  const files = {
    ...BEFORE,
    '.github/workflows/test.yml': 'on:\n  pull_request:\n    branches: [main]\n',
    '.github/workflows/lint.yml': 'on: pull_request\n',
  }
  const workflows = [
    { file: 'test.yml', branches: /^main$/ },
    { file: 'lint.yml', job: 'lint' },
  ]

  test.each([
    ['merge', 'parallel', false],
    ['merge', 'stack', true],
    ['squash', 'parallel', false],
    ['squash', 'parallel', true],
  ] as const)(
    'a part gets a run after a %s (%s, automatic deletion %s)',
    async (method, layout, deleteBranchOnMerge) => {
      const shop = await openShop({ files, workflows, deleteBranchOnMerge, config: `${CONFIG}layout: ${layout}\n` })
      const { github, pull } = shop
      await shop.split()
      let view = await shop.status()
      expect(view.parts.map(({ ci }) => ci)).toEqual(['passed', 'partial', 'partial', 'partial', 'partial'])
      expect(view.warnings).toEqual([expect.stringContaining('.github/workflows/test.yml runs only')])

      shop.land('foundation', method)
      await shop.status()
      expect(
        github
          .checks(pull('billing').headSha)
          .map(({ name }) => name)
          .sort(),
      ).toEqual(['lint', 'test'])
      const heads = headsOf(shop)
      view = await shop.status()
      expect(view.parts[1]).toMatchObject({ name: 'billing', ci: 'passed' })
      expect(headsOf(shop)).toEqual(heads)
      await landAll(shop)
      expect(github.files('main')).toEqual(changed(files, REFACTOR))
    },
  )

  test('the plan warns of each such workflow', async () => {
    const triggers = {
      glob: 'pull_request: { branches: ["*"] }',
      ignore: 'pull_request: { branches-ignore: ["split/**"] }',
      negated: 'pull_request: { branches: ["**", "!split/**"] }',
      'fine-all': 'pull_request: { branches: [main, "split/**"] }',
      'fine-push': 'pull_request: { branches: [main] }, push: null',
      'fine-other': 'pull_request: { branches: [release] }',
    }
    const more = Object.entries(triggers).map(([name, on]) => [`.github/workflows/${name}.yml`, `on: { ${on} }\n`])
    const shop = await openShop({ files: { ...files, ...Object.fromEntries(more) } })
    const { warnings } = await shop.run(planHosted)
    expect(warnings.map((warning) => /(\w+)\.yml/.exec(warning)?.[1])).toEqual(['glob', 'ignore', 'negated', 'test'])
  })
})

test("a failed check shows beside a later one of its name, and a job named like splitbot's readies no draft", async () => {
  const shop = await openShop()
  const { github, branch, pull } = shop
  await shop.split()
  github.pull(pull('foundation').number).draft = true
  github.reportCheck(branch('foundation'), 'failure', 'splitbot', { workflow: 'splitbot.yml' })
  github.reportCheck(branch('billing'), 'failure', 'test', { workflow: 'unit.yml' })
  github.reportCheck(branch('billing'), 'success', 'test', { workflow: 'browser.yml' })
  expect((await shop.status()).parts[1].ci).toBe('failed')
  expect(pull('foundation').draft).toBe(true)
})
