import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { deprecate, port, splitHosted, status, type HostedSplit } from '../../src/publish/index.js'
import { landAll, openShop, type Shop } from '../publish/hosted.js'
import { AFTER, caller, changed, CONFIG, GROUPS, runCheck } from '../publish/shop.js'

const SEED = 1
const RUNS = Number(process.env.SPLITBOT_TEST_SEEDS ?? 4)

const pick = fc.nat(99)
const method = fc.constantFrom('merge', 'squash', 'rebase')
const step = fc.record({
  does: fc.constantFrom(
    ...([
      'land',
      'land',
      'land',
      'review',
      'update-branch',
      'merge-early',
      'push',
      'straggle',
      'change',
      'deprecate',
    ] as const),
  ),
  pick,
  method,
  webhooks: fc.constantFrom('sent', 'repeated', 'reversed', 'dropped', 'late'),
  crashAt: fc.option(fc.integer({ min: 1, max: 6 }), { freq: 2 }),
})
const history = fc.record({
  layout: fc.constantFrom('parallel', 'parallel', 'stack'),
  deletion: fc.constantFrom('never', 'automatic', 'by-git'),
  updateRefs: fc.boolean(),
  stacks: fc.boolean(),
  steps: fc.array(step, { minLength: 6, maxLength: 10 }),
})
type ValueOf<A> = A extends fc.Arbitrary<infer T> ? T : never

async function command(shop: Shop, text: string) {
  shop.github.comment(shop.number, text)
  await shop.deliver()
}

async function passOn(shop: Shop, { webhooks, crashAt }: ValueOf<typeof step>) {
  if (crashAt) await shop.crashes(status, crashAt)
  if (webhooks === 'sent') await shop.deliver()
  else if (webhooks === 'repeated') await shop.deliver((events) => [...events, ...events])
  else if (webhooks === 'reversed') await shop.deliver((events) => events.toReversed())
  else if (webhooks === 'dropped') {
    await shop.deliver(() => [])
    await command(shop, '/split status')
  }
}

async function play({ layout, deletion, steps, ...settings }: ValueOf<typeof history>) {
  const config = `${CONFIG}layout: ${layout}\n`
  const shop = await openShop({ ...settings, config, deleteBranchOnMerge: deletion === 'automatic' })
  const { github } = shop
  const expected: Record<string, string> = {}
  const peoplesCommits: string[] = []
  const isRemoval = ({ head }: { head: string }) => head.includes('remove-stubs')
  await command(shop, '/split')

  for (const [index, next] of steps.entries()) {
    const choose = <T>(items: T[]): T | undefined => items[next.pick % items.length]
    const open = github.pulls.filter(({ head, state }) => head.startsWith('split/') && state === 'open')
    const mergeable = open.filter((pull) => !pull.draft && !isRemoval(pull) && github.mergedTree(pull.base, pull.head))
    const file = { [`notes/${index}.md`]: `Step ${index}\n` }

    if (next.does === 'land' || next.does === 'merge-early') {
      const isNative = settings.stacks && layout === 'stack'
      const isEarly = next.does === 'merge-early' && !isNative
      const pull = choose(mergeable.filter(({ base }) => (base !== 'main') === isEarly))
      if (!pull) continue
      const isLinear = !github.git('rev-list', '--merges', `${pull.base}..${pull.head}`)
      const isCurrent = github.git('rev-list', '--count', `${pull.base}..${pull.head}`) === '1'
      github.merge(pull.number, next.method === 'rebase' && !(isLinear && isCurrent) ? 'squash' : next.method)
      if (deletion === 'by-git') github.deleteBranch(pull.head)
      expect(runCheck(github.files('main'))).toMatchObject({ passed: true })
    } else if (next.does === 'review') {
      const pull = choose(open)
      if (!pull) continue
      peoplesCommits.push(github.push(pull.head, file, { by: 'reviewer' }))
      Object.assign(expected, file)
    } else if (next.does === 'update-branch') {
      const pull = choose(mergeable.filter(({ base, head }) => github.git('rev-list', `${head}..${base}`)))
      if (pull) github.pressUpdateBranch(pull.number)
    } else if (next.does === 'push') {
      github.push('main', file, { by: 'maintainer' })
      Object.assign(expected, file)
    } else if (next.does === 'straggle') {
      github.push('main', { [`src/late${index}/page.js`]: caller('late', 'old') }, { by: 'maintainer' })
      expected[`src/late${index}/page.js`] = caller('late', 'new')
    } else if (next.does === 'change') {
      const path = choose([...GROUPS.map((group) => `src/${group}/page.js`), 'src/common/money.js'])!
      expected[path] = `${github.read('refactor', path)}// Changed at step ${index}.\n`
      github.push('refactor', { [path]: expected[path] })
      if (next.crashAt) await shop.crashes(splitHosted, next.crashAt)
      await command(shop, '/split')
    } else {
      if (next.crashAt) await shop.crashes(deprecate, next.crashAt)
      await command(shop, '/split deprecate')
    }
    await passOn(shop, next)
  }

  if ((await landAll(shop)).next.do === 'port') await shop.run(port)
  expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(github.files('main')).toEqual(changed(AFTER, expected))
  expect(github.pulls.filter(({ state }) => state === 'open')).toEqual([])
  expect(shop.partBranches()).toEqual([])
  expect(shop.dashboards()).toHaveLength(1)
  for (const commit of peoplesCommits) expect(github.git('for-each-ref', '--contains', commit)).not.toBe('')
}

test(
  'any history ends at the right tree, works after every landing, and loses no commit',
  () => fc.assert(fc.asyncProperty(history, play), { seed: SEED, numRuns: RUNS, endOnFailure: true, unbiased: true }),
  RUNS * 180_000,
)

test('a whole split is finished with no duplicate, though nearly every run dies at one of its first writes', async () => {
  const shop = await openShop({ updateRefs: false })
  const { github } = shop
  let deaths = 0
  async function persist(operation: (split: HostedSplit) => Promise<unknown>) {
    for (let attempt = 0; await shop.crashes(operation, [1, 4, 5][attempt % 3]); attempt++) {
      deaths++
      if (attempt === 40) throw new Error('No run gets any further')
    }
  }
  await persist(splitHosted)
  shop.land('foundation')
  github.deleteBranch(shop.branch('foundation'))
  await persist(status)
  for (const group of GROUPS) shop.land(group)
  await persist(status)
  shop.land('remove-stubs')
  await persist(status)

  expect(deaths).toBeGreaterThan(15)
  expect(github.files('main')).toEqual(AFTER)
  expect(github.pulls.map(({ state }) => state)).toEqual(Array(6).fill('closed'))
  expect(shop.pull('billing').reviewRequests).toEqual(['reviewer'])
  expect(github.comments(shop.number)).toHaveLength(2)
  expect(shop.partBranches()).toEqual([])
}, 360_000)
