import { describe, expect, test } from '@jest/globals'
import { Refusal } from '../../src/refusal.js'
import { connect, start } from './connect.js'

const REPORT = { passed: false, title: 'Not yet', summary: 'Two groups have not landed.' }

async function setUp(options = {}) {
  const connection = await start(options)
  const { standIn, forge } = connection
  const open = (headBranch, { baseBranch = 'main', draft = false, title = 'Part' } = {}) => {
    standIn.push(headBranch, { [headBranch]: 'text' }, { from: baseBranch })
    return forge.createPullRequest({ title, body: 'Body', headBranch, baseBranch, draft })
  }
  return { ...connection, open }
}

describe('pull requests', () => {
  test('read the same one by one and by branch, in every state, without those of forks', async () => {
    const { standIn, forge, open } = await setUp()
    const [merged, closed, draft] = [await open('a'), await open('b'), await open('c"}', { draft: true })]
    standIn.push('outsider:a', { forked: 'text' })
    const forked = standIn.open('outsider:a', { by: 'outsider' })
    const mergeCommit = standIn.merge(merged.number, 'squash')
    await forge.updatePullRequest(closed.number, { state: 'closed', title: 'Closed' })

    const single = await Promise.all([merged, closed, draft].map(({ number }) => forge.pullRequest(number)))
    expect(single).toMatchObject([
      { state: 'merged', mergeCommit, author: standIn.bot, closedAt: expect.any(String), fromFork: false },
      { state: 'closed', mergeCommit: undefined, title: 'Closed', body: 'Body' },
      { state: 'open', mergeCommit: undefined, draft: true, head: standIn.tip('c"}') },
    ])
    standIn.traffic.clear()
    expect(await forge.pullRequestsFrom(['a', 'b', 'c"}', 'none'])).toMatchObject(single)
    expect(standIn.traffic.reads).toHaveLength(1)
    expect(await forge.openPullRequests()).toContainEqual(expect.objectContaining({ number: forked, fromFork: true }))
  })

  test('come with labels, reviewers, reviews and the latest of each check', async () => {
    const { standIn, forge, open } = await setUp()
    const { number, head } = await open('a')
    await forge.requestReviewers(number, ['maintainer', 'acme/payments'])
    await forge.addLabels(number, ['split'])
    standIn.review(number)
    standIn.reportCheck('a', 'failure')
    standIn.reportCheck('a', 'success')
    standIn.reportCheck('a', 'skipped', 'deploy')
    standIn.reportStatus('a', 'pending')
    await forge.setCheck(head, REPORT)
    const [part] = await forge.pullRequestsFrom(['a'])
    expect(part).toMatchObject({
      labels: ['split'],
      requestedReviewers: ['maintainer', 'acme/payments'],
      reviews: [{ author: 'reviewer', state: 'approved' }],
    })
    expect(Object.fromEntries(part.checks.map(({ name, state }) => [name, state]))).toEqual({
      test: 'passed',
      ci: 'running',
      splitbot: 'failed',
    })
  })

  test('are all found behind many of forks, with all their checks', async () => {
    const { standIn, forge, open } = await setUp()
    for (let n = 0; n < 6; n++) {
      standIn.push(`outsider${n}:a`, { forked: 'text' })
      standIn.open(`outsider${n}:a`, { by: `outsider${n}` })
    }
    const { number } = await open('a')
    for (let n = 0; n < 101; n++) standIn.reportStatus('a', 'success', `shard ${n}`)
    const parts = await forge.pullRequestsFrom(['a'])
    expect(parts.map((part) => [part.number, part.checks.length])).toEqual([[number, 101]])
  })

  test('become drafts and ready again, or say that the repository has none', async () => {
    const { standIn, forge, open } = await setUp()
    const { number } = await open('a')
    for (const draft of [true, false]) {
      expect(await forge.setDraft(number, draft)).toBe(true)
      expect((await forge.pullRequest(number)).draft).toBe(draft)
    }
    standIn.settings.drafts = false
    expect(await (await connect(standIn)).forge.setDraft(number, true)).toBe(false)
    expect(await open('b', { draft: true })).toMatchObject({ draft: false })
  })

  test('get every good reviewer despite bad ones', async () => {
    const { standIn, forge, open } = await setUp()
    const { number } = await open('a')
    const names = ['stranger', 'reviewer', 'acme/nobody', 'acme/payments', 'other/payments', 'maintainer']
    expect(await forge.requestReviewers(number, names)).toEqual(['stranger', 'acme/nobody', 'other/payments'])
    expect(standIn.pull(number).reviewers).toEqual(['reviewer', 'maintainer'])
  })

  test('have an overlong title cut, and a base that is gone refused', async () => {
    const { forge, open } = await setUp()
    const { number, title } = await open('a', { title: '😀'.repeat(300) })
    expect(title).toBe(`${'😀'.repeat(255)}…`)
    await expect(forge.updatePullRequest(number, { baseBranch: 'gone' })).rejects.toThrow(Refusal)
  })

  test.each([true, false])('stack where the repository has stacks: %s', async (stacks) => {
    const { forge, open } = await setUp({ stacks })
    const numbers = [(await open('a')).number, (await open('b', { baseBranch: 'a' })).number]
    expect(await forge.createStack(numbers)).toBe(stacks)
    const { stack } = await forge.pullRequest(numbers[0])
    expect(stack !== undefined).toBe(stacks)
    await forge.unstack(stack ?? 1)
    expect((await forge.pullRequest(numbers[0])).stack).toBeUndefined()
  })
})

test.each([
  ['before', 502],
  ['after', 502],
  ['after', 0],
] as const)('nothing is lost or doubled by a failure %s a write, with status %i', async (when, status) => {
  const { standIn, forge, open } = await setUp({ stacks: true })
  const failing = <T>(write: () => Promise<T>) => {
    standIn.traffic.fail(({ kind }) => kind === 'write', { when, status })
    return write()
  }
  const bottom = await open('a')
  const { number, head } = await failing(() => open('b', { baseBranch: 'a' }))
  const earlier = await forge.createComment(number, 'Same words')
  const id = await failing(() => forge.createComment(number, 'Same words'))
  await failing(() => forge.setCheck(head, REPORT))
  expect(await failing(() => forge.setDraft(number, true))).toBe(true)
  expect(await failing(() => forge.createStack([bottom.number, number]))).toBe(true)

  expect(standIn.pulls).toMatchObject([{ head: 'a' }, { head: 'b', draft: true }])
  expect(standIn.comments(number).map((comment) => comment.id)).toEqual([earlier, id])
  expect(standIn.webhooks.all.filter(({ event }) => event === 'check_run')).toHaveLength(1)
  expect(standIn.stacks).toHaveLength(1)
})

test("knows its own comments from other people's, over many pages", async () => {
  const { standIn, forge, open } = await setUp()
  const { number } = await open('a')
  for (let n = 0; n < 100; n++) standIn.comment(number, 'Dashboard')
  const id = await forge.createComment(number, 'Dashboard')
  expect(await forge.updateComment(id, 'Newer')).toBe(true)
  expect((await forge.comments(number)).filter(({ mine }) => mine)).toEqual([
    { id, body: 'Newer', author: standIn.bot, mine: true },
  ])
  standIn.deleteComment(id)
  expect(await forge.updateComment(id, 'Newest')).toBe(false)
})

test('knows who it is, who may write, and how to react', async () => {
  const { standIn, github, open } = await setUp()
  const identities = []
  for (const token of [standIn.tokenFor('author'), standIn.actionsToken()])
    identities.push(await (await connect(standIn, token)).github.identity())
  expect(identities).toEqual([
    { kind: 'user', login: 'author' },
    { kind: 'actions', login: 'github-actions[bot]' },
  ])
  expect(
    await Promise.all(['maintainer', 'author', 'reader', 'stranger'].map((login) => github.canWrite(login))),
  ).toEqual([true, true, false, false])

  const comment = standIn.comment((await open('a')).number, '/split')
  await github.react(comment.id, 'eyes')
  await github.react(comment.id + 1000, 'eyes')
  expect(standIn.traffic.writes.slice(-2).map(({ status }) => status)).toEqual([201, 404])
})
