import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { deprecate, port, splitHosted, status, type HostedSplit } from '../../src/publish/index.js'
import { expectReadyPartsSafe, landAll, openShop, type Shop } from '../publish/hosted.js'
import { AFTER, caller, changed, CONFIG, GROUPS, runCheck } from '../publish/shop.js'

const SEED = 1
const USUAL_RUNS = 4
const RUNS = Number(process.env.SPLITBOT_TEST_SEEDS ?? USUAL_RUNS)

const CHANGEABLE = [...GROUPS.map((group) => `src/${group}/page.js`), 'src/common/money.js']
const STALE_READS = [/git\/ref\/heads\/main/, /matching-refs\/heads/, /matching-refs\/splitbot/, 'query pullRequests']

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
      'revert',
      'queue',
      'queue',
    ] as const),
  ),
  pick,
  method,
  webhooks: fc.constantFrom('sent', 'repeated', 'reversed', 'dropped', 'late'),
  stale: fc.option(fc.constantFrom(...STALE_READS), { freq: 2 }),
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

/** What has really happened in some history, since a step does nothing where it does not apply. */
const seen = new Set<string>()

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
  let peoplesCommits: string[] = []
  const isKept = (commit: string) => github.git('for-each-ref', '--contains', commit) !== ''
  /** GitHub rebases a native stack itself, perhaps before splitbot has seen a commit. The change must still land. */
  const merge = (number: number, how: ValueOf<typeof method>) => {
    expect(peoplesCommits.filter((commit) => !isKept(commit))).toEqual([])
    const isRebased = github.stacks.some(({ pulls }) => pulls.includes(number))
    github.merge(number, how)
    if (isRebased) peoplesCommits = peoplesCommits.filter(isKept)
  }
  const isRemoval = ({ head }: { head: string }) => head.includes('remove-stubs')
  const changeOriginal = (path: string, index: number) => {
    expected[path] = `${github.read('refactor', path)}// Changed at step ${index}.\n`
    github.push('refactor', { [path]: expected[path] })
  }
  await command(shop, '/split')

  for (const [index, next] of steps.entries()) {
    const choose = <T>(items: T[]): T | undefined => items[next.pick % items.length]
    const parts = github.pulls.filter(({ head }) => head.startsWith('split/'))
    const open = parts.filter(({ state, queued }) => state === 'open' && !queued)
    const served = next.stale ? github.serveStale(next.stale) : []
    const mergeable = open.filter((pull) => !pull.draft && !isRemoval(pull) && github.mergedTree(pull.base, pull.head))
    const file = { [`notes/${index}.md`]: `Step ${index}\n` }

    if (next.does === 'land' || next.does === 'merge-early') {
      const isNative = settings.stacks && layout === 'stack'
      const isEarly = next.does === 'merge-early' && !isNative
      const pull = choose(mergeable.filter(({ base }) => (base !== 'main') === isEarly))
      if (!pull) continue
      const isLinear = !github.git('rev-list', '--merges', `${pull.base}..${pull.head}`)
      const isCurrent = github.git('rev-list', '--count', `${pull.base}..${pull.head}`) === '1'
      merge(pull.number, next.method === 'rebase' && !(isLinear && isCurrent) ? 'squash' : next.method)
      if (deletion === 'by-git') github.deleteBranch(pull.head)
      expect(runCheck(github.files('main'))).toMatchObject({ passed: true })
    } else if (next.does === 'queue') {
      // The original changes under a queued part, which then lands or is ejected.
      const pull = choose(mergeable.filter(({ base }) => base === 'main'))
      if (!pull || (settings.stacks && layout === 'stack')) continue
      github.enqueue(pull.number)
      const { headSha } = pull
      changeOriginal(github.changedFiles(pull.number).find((path) => CHANGEABLE.includes(path)) ?? CHANGEABLE[0], index)
      await command(shop, '/split')
      expect(pull.headSha).toBe(headSha)
      if (next.method === 'rebase') github.eject(pull.number)
      else github.landQueued(next.method)
      expect(runCheck(github.files('main'))).toMatchObject({ passed: true })
      seen.add('queued')
    } else if (next.does === 'revert') {
      // A part lands and is reverted. An earlier landing could not always be, without breaking the base.
      const pull = choose(mergeable.filter(({ base, head }) => base === 'main' && !head.includes('deprecate')))
      if (!pull) continue
      merge(pull.number, next.method === 'merge' ? 'merge' : 'squash')
      await passOn(shop, next)
      github.revert(pull.number)
      github.catchUp()
      await command(shop, '/split status')
      expectReadyPartsSafe(shop)
      await command(shop, '/split')
      seen.add('reverted')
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
      changeOriginal(choose(CHANGEABLE)!, index)
      if (next.crashAt) await shop.crashes(splitHosted, next.crashAt)
      await command(shop, '/split')
    } else {
      if (next.crashAt) await shop.crashes(deprecate, next.crashAt)
      await command(shop, '/split deprecate')
    }
    await passOn(shop, next)
    if (served.length > 0) seen.add('stale')
  }
  github.catchUp()

  if ((await landAll(shop)).next.do === 'port') await shop.run(port)
  expect(await landAll(shop)).toMatchObject({ phase: 'finished', leftOver: [] })
  expect(github.files('main')).toEqual(changed(AFTER, expected))
  expect(github.pulls.filter(({ state }) => state === 'open')).toEqual([])
  expect(shop.partBranches()).toEqual([])
  expect(shop.dashboards()).toHaveLength(1)
  expect(peoplesCommits.filter((commit) => !isKept(commit))).toEqual([])
}

test(
  'any history ends at the right tree, works after every landing, and loses no commit',
  async () => {
    await fc.assert(fc.asyncProperty(history, play), { seed: SEED, numRuns: RUNS, endOnFailure: true, unbiased: true })
    if (RUNS >= USUAL_RUNS) expect(seen).toEqual(new Set(['queued', 'reverted', 'stale']))
  },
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
