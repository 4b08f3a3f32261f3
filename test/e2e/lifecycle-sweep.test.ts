// Takes a split through its life once for each kind of request, with that kind refused or answered stale at every
// step, and compares what people see with an undisturbed life.
import { expect, test } from '@jest/globals'
import { block, expectReadyPartsSafe, openShop, widenings, type Shop, type ShopOptions } from '../publish/hosted.js'
import { matches, type LoggedRequest } from '../stand-in/traffic.js'
import { AFTER, BEFORE, REFACTOR } from '../publish/shop.js'

const MONEY = 'src/common/money.js'
const CONFIG = `labels: [split]
groups:
  - { name: billing, paths: [src/billing/], reviewers: [reviewer] }
  - { name: rest, paths: [src/search/, src/admin/] }
`
const REPOSITORY = '/repos/{owner}/{repo}'
const CAUSE = 'The sweep says no'

const SETTINGS = {
  usual: {},
  'without updateRefs': { updateRefs: false },
  'with native stacks': { stacks: true },
} satisfies Record<string, ShopOptions>
type Setting = keyof typeof SETTINGS

const WRITES: Record<Setting, string[]> = {
  usual: [
    'POST ~/issues/comments/{comment_id}/reactions',
    'POST ~/git/blobs',
    'POST ~/git/trees',
    'POST ~/git/commits',
    'mutation updateRefs',
    'POST ~/pulls',
    'PATCH ~/pulls/{pull_number}',
    'POST ~/pulls/{pull_number}/requested_reviewers',
    'POST ~/issues/{issue_number}/labels',
    'POST ~/check-runs',
    'mutation markPullRequestReadyForReview',
    'mutation convertPullRequestToDraft',
    'POST ~/issues/{issue_number}/comments',
    'PATCH ~/issues/comments/{comment_id}',
  ],
  'without updateRefs': ['POST ~/git/refs', 'PATCH ~/git/refs/{ref}', 'DELETE ~/git/refs/{ref}'],
  'with native stacks': ['POST ~/stacks'],
}
/** The reads whose answer can change. Objects and their ancestry cannot. */
const READS: [string, RegExp | string, Setting?][] = [
  ['the base', /git\/ref\/heads\/main/],
  ["the original's branch", /git\/ref\/heads\/refactor/],
  ["the parts' branches", /matching-refs\/heads/],
  ['one branch or state', /git\/ref\/(heads\/split|splitbot)/, 'without updateRefs'],
  ['the state', /matching-refs\/splitbot/],
  ['the original', `GET ${REPOSITORY}/pulls/{pull_number}`],
  ["the parts' pull requests", 'query pullRequests'],
  ['the open pull requests', `GET ${REPOSITORY}/pulls`],
  ['the comments', `GET ${REPOSITORY}/issues/{issue_number}/comments`],
]

/** The other reads: of objects, and of settings and issues that no step changes. */
const STEADY_READS =
  /^query (object|ref|viewer)$|git\/(blobs|trees|commits)|compare|tarball|codeload|\/(user|permission)$|\/branches\/|{repo}$|{issue_number}$/

/** Each does what people do, and gives the command that follows. */
const STEPS: ((shop: Shop) => string | void)[] = [
  ({ github }) => `/split\n${block(CONFIG + (github.settings.stacks ? 'layout: stack\n' : ''))}`,
  ({ github, pull }) => {
    github.push('refactor', { [MONEY]: `// Money.\n${AFTER[MONEY]}` })
    github.markReady(pull('remove-stubs').number)
    return '/split'
  },
  (shop) => shop.land('foundation'),
  (shop) => ['billing', 'rest'].forEach((name) => shop.land(name)),
  (shop) => shop.land('remove-stubs'),
]

/** A file that is not UTF-8, and that both sides change, is the only content that is sent as a blob. */
async function open(setting: Setting) {
  const menu = (first: string, last: string) => ({
    'src/billing/menu.txt': Buffer.from(`${first}\n\ncaf\xe9\n\n${last}\n`, 'latin1'),
  })
  const [files, refactor] = [
    { ...BEFORE, ...menu('a', 'z') },
    { ...REFACTOR, ...menu('a', 'Z') },
  ]
  const shop = await openShop({ ...SETTINGS[setting], files, refactor, config: '', recordDiffs: true })
  shop.github.push('main', menu('A', 'z'))
  return shop
}

function sight(shop: Shop) {
  const { github } = shop
  const pulls = github.pulls.map(({ number, head, base, state, draft, title, labels, reviewRequests, headSha }) => ({
    head,
    state,
    title,
    labels,
    reviewRequests,
    isStacked: state === 'open' && github.stacks.some((stack) => stack.pulls.includes(number)),
    ...(state === 'open' && { base, draft, tree: github.treeOf(headSha), files: github.changedFiles(number) }),
    checks: state === 'open' && github.checks(headSha).map(({ conclusion }) => conclusion),
  }))
  // A part that was held gets a later number.
  return { pulls: pulls.sort((a, b) => a.head.localeCompare(b.head)), branches: shop.partBranches() }
}

const dashboardsOf = (shop: Shop) =>
  shop.dashboards().map(({ body }) => body.replaceAll(/(?<=127\.0\.0\.1:|#|pull\/)\d+/g, ''))

const lives = new Map<Setting, { writes: Set<string>; reads: LoggedRequest[]; sight: object; dashboards: string[] }[]>()

async function undisturbed(setting: Setting) {
  if (lives.has(setting)) return lives.get(setting)!
  const shop = await open(setting)
  const life = []
  for (const step of STEPS) {
    const command = step(shop) ?? '/split status'
    shop.github.traffic.clear()
    await shop.say(command)
    const writes = new Set(shop.github.traffic.writes.map(({ name }) => name.replace(REPOSITORY, '~')))
    life.push({ writes, reads: shop.github.traffic.reads, sight: sight(shop), dashboards: dashboardsOf(shop) })
  }
  expect(shop.github.pull(shop.number).state).toBe('closed')
  lives.set(setting, life)
  return life
}

async function expectStatusFinishes(shop: Shop, expected: { sight: object; dashboards: string[] }) {
  await shop.say('/split status')
  expect(sight(shop)).toEqual(expected.sight)
  expect(dashboardsOf(shop)).toEqual(expected.dashboards)
  expect(widenings(shop)).toEqual([])
}

test('the sweep has every kind of write that these lives make', async () => {
  const made = new Set<string>()
  for (const setting of Object.keys(SETTINGS) as Setting[]) {
    for (const { writes } of await undisturbed(setting)) for (const kind of writes) made.add(kind)
  }
  expect(made).toEqual(new Set(Object.values(WRITES).flat()))
})

test('the sweep has every kind of read whose answer can change', async () => {
  for (const setting of Object.keys(SETTINGS) as Setting[]) {
    const reads = (await undisturbed(setting)).flatMap((step) => step.reads)
    const others = reads.filter(
      (read) => !STEADY_READS.test(read.name) && !READS.some(([, match]) => matches(match, read)),
    )
    expect(others.map(({ path, name }) => `${name} ${path}`)).toEqual([])
  }
})

const refusals = Object.entries(WRITES).flatMap(([setting, kinds]) =>
  kinds.flatMap((kind) => ([403, 422] as const).map((status) => [kind, status, setting as Setting] as const)),
)

test.each(refusals)('%s refused with %d (%s)', async (kind, status, setting) => {
  const life = await undisturbed(setting)
  const shop = await open(setting)
  const { traffic } = shop.github
  const last = life.findLastIndex(({ writes }) => writes.has(kind))
  expect(last).toBeGreaterThanOrEqual(0)
  for (const [index, step] of STEPS.slice(0, last + 1).entries()) {
    const command = step(shop) ?? '/split status'
    traffic.refuse(kind.replace('~', REPOSITORY), status, { message: CAUSE })
    await shop.say(command)
    traffic.heal()
    if (!life[index].writes.has(kind)) continue

    // Where comments are refused, no dashboard can say so, and so nothing else may be wrong.
    if (kind.includes('comments')) expect(sight(shop)).toEqual(life[index].sight)
    else {
      expectReadyPartsSafe(shop)
      const isRight = JSON.stringify(sight(shop)) === JSON.stringify(life[index].sight)
      // One name that cannot be asked fails a request for reviews, so there the name is given and not GitHub's words.
      const cause = kind.endsWith('reviewers') ? `${CAUSE}|reviewer could not be asked to review billing` : CAUSE
      if (!isRight) expect(dashboardsOf(shop)).toEqual([expect.stringMatching(cause)])
    }
    await expectStatusFinishes(shop, life[index])
  }
})

test.each(READS.map(([what, match, setting = 'usual']) => ({ what, match, setting })))(
  'a stale read of $what',
  async ({ match, setting }) => {
    const life = await undisturbed(setting)
    const shop = await open(setting)
    const served = []
    for (const [index, step] of STEPS.entries()) {
      // A lag that its own step does not meet lasts into the next, and hides what splitbot itself wrote.
      if (served.at(-1)?.length !== 0) served.push(shop.github.serveStale(match))
      await shop.say(step(shop) ?? '/split status')
      expectReadyPartsSafe(shop)
      expect(shop.dashboards()).toHaveLength(1)
      await expectStatusFinishes(shop, life[index])
    }
    expect(served.flat().length).toBeGreaterThan(0)
  },
)
