import { describe, expect, test } from '@jest/globals'
import { randomUUID } from 'node:crypto'
import { eventually } from '../app/eventually.js'
import type { StandInOptions } from '../stand-in/index.js'
import { standIn, startApp } from './app-process.js'
import { dashboardsOn, expectRightSplit, FILES, openRefactor, partOf, PARTS, repliesOn } from './small-refactor.js'

async function installed(options: StandInOptions = {}, environment = {}) {
  const github = await standIn({ files: FILES, ...options })
  const number = openRefactor(github)
  const app = await startApp(github, environment)
  async function say(body: string, by = 'author', on = number) {
    const comment = github.comment(on, body, { by })
    await app.idle()
    return comment
  }
  return { github, number, app, say, dashboard: () => dashboardsOn(github, number)[0]?.body ?? '' }
}

test('a comment splits a pull request, and events see it through to a closed original', async () => {
  const { github, number, app, say, dashboard } = await installed({}, { LOG_LEVEL: 'trace' })
  const command = await say(' /Split \r\n')
  expectRightSplit(github, number)
  expect(github.traffic.writes[0].path).toContain(`/comments/${command.id}/reactions`)
  expect(github.commit(`split/${number}/billing`)).toMatchObject({
    signed: true,
    message: expect.stringContaining('Co-authored-by'),
  })

  github.traffic.clear()
  await say('/split')
  expect(github.traffic.writes.map(({ path }) => path.split('/').at(-1))).toEqual(['reactions'])

  const foundation = partOf(github, number, 'foundation')
  for (const news of [
    () => github.reportCheck(foundation.head, 'success'),
    () => github.reportStatus(foundation.head, 'failure'),
    () => github.review(foundation.number),
    () => github.push('main', { 'src/late.js': "import { format } from './util.js'\n" }),
    () => github.push('main', { 'src/late.js': null }),
  ]) {
    const before = dashboard()
    news()
    await app.idle()
    expect(dashboard()).not.toBe(before)
  }

  for (const [at, name] of PARTS.entries()) {
    expectRightSplit(github, number, PARTS.slice(0, at))
    github.merge(partOf(github, number, name).number, 'squash')
    await app.idle()
  }
  expect(github.treeOf('main')).toBe(github.treeOf('refactor'))
  expect(github.pull(number).state).toBe('closed')
  expect(github.branches()).toEqual(['main', 'refactor'])

  const { guid } = github.webhooks.all.find(({ payload }) => payload.comment?.id === command.id)!
  const lines = app
    .output()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  expect(lines).toContainEqual(expect.objectContaining({ delivery: guid, task: 'command', pull: number }))
  expect(app.output()).not.toMatch(new RegExp(`ghs_|eyJ|PRIVATE KEY|sha256=|${github.webhooks.secret}`))
  expect(await app.metrics()).toMatch(/^splitbot_github_requests_total\{kind="write",status="201"\} [1-9]/m)
})

test('each comment gets the answer that it calls for, once', async () => {
  const { github, number, app, say } = await installed()
  for (const chat of ['Try `/split`', '> /split', '```\n/split\n```']) await say(chat)
  await say('/split', 'other[bot]')
  github.editComment((await say('Later')).id, '/split')
  github.reportCheck('refactor', 'success')
  await app.idle()
  expect(github.traffic.writes).toEqual([])

  for (const by of ['reader', 'reader', 'stranger']) expect((await say('/split', by)).reactions).toEqual([])
  await say('/split help')
  await say('/split stauts @acme/payments')
  await say('/split status')
  await say('/split\n```split\nmaxFile: 3\n```')
  await say('/split plan\n```split\nlabels: [tidy]\n```')
  for (const delivery of github.webhooks.all.slice()) await github.webhooks.send({ ...delivery, guid: randomUUID() })
  await app.idle()
  expect(repliesOn(github, number)).toEqual([
    expect.stringMatching(/write permission.*reader/),
    expect.stringMatching(/write permission.*stranger/),
    expect.stringContaining('`/split abort`'),
    expect.stringMatching(/stauts[^]*not a command[^]*`\/split abort`/),
    expect.stringContaining('has not been split'),
    expect.stringMatching(/line 1.*maxFile/),
  ])
  expect(repliesOn(github, number).join()).not.toContain(' @acme/payments')
  expect(github.comments(number).at(-1)!.body).toMatch(/remove-stubs[^]*```split[^]*labels:.*\s.*tidy/)
  expect(github.branches()).toEqual(['main', 'refactor'])
})

test('what stands in the way is told to the user', async () => {
  const { github, number, say } = await installed()
  const lastReply = (on = number) => repliesOn(github, on).at(-1)

  github.settings.appPermissions.contents = 'read'
  await say('/split')
  expect(lastReply()).toMatch(/lacks a permission.*contents/)
  github.settings.appPermissions.contents = 'write'

  const taken = github.push(`split/${number}/billing`, { 'mine.txt': 'mine\n' })
  await say('/split')
  expect(lastReply()).toContain(`split/${number}/billing`)
  expect(github.tip(`split/${number}/billing`)).toBe(taken)

  github.push('nothing', {})
  const empty = github.open('nothing')
  await say('/split', 'author', empty)
  expect(lastReply(empty)).toMatch(/no change|nothing/i)

  const closed = openRefactor(github, 'abandoned')
  github.close(closed)
  await say('/split', 'author', closed)
  expect(lastReply(closed)).toMatch(/closed/)

  const unlucky = openRefactor(github, 'unlucky')
  github.traffic.fail(/POST .*git\/commits/, { times: Infinity })
  const { id } = await say('/split', 'author', unlucky)
  const { guid } = github.webhooks.all.find(({ payload }) => payload.comment?.id === id)!
  expect(repliesOn(github, unlucky)).toEqual([expect.stringContaining(guid)])
})

test('a fork is copied only at the head that a writer names', async () => {
  const { github, say } = await installed()
  const fork = openRefactor(github, 'outsider:refactor')
  const read = github.pull(fork).headSha
  await say('/split', 'maintainer', fork)
  expect(github.comments(fork).at(-1)!.body).toContain(`/split ${read}`)
  github.push('outsider:refactor', { 'unread.js': '' }, { by: 'outsider' })
  await say(`/split ${read}`, 'maintainer', fork)
  expect(repliesOn(github, fork)).toHaveLength(1)
  expect(github.branches()).toEqual(['main', 'refactor'])

  github.setBranch('outsider:refactor', read)
  await say(`/split ${read}`, 'maintainer', fork)
  expect(github.treeOf(`split/${fork}/remove-stubs`)).toBe(github.treeOf(read))
})

test('a pull request that changes the configuration gets a check of it', async () => {
  const { github, app } = await installed()
  const checksAfter = async (changes: Record<string, string>) => {
    github.push('refactor', changes)
    await app.idle()
    return github.checks('refactor').map(({ conclusion, output }) => `${conclusion}: ${output?.summary}`)
  }
  await app.idle()
  github.traffic.clear()
  expect(await checksAfter({ 'notes.md': '' })).toEqual([])
  expect(await checksAfter({ '.github/split.yml': 'draft: true\ngruops: []\n' })).toEqual([
    expect.stringMatching(/^failure.*line 2/),
  ])
  expect(await checksAfter({ '.github/split.yml': 'draft: true\n' })).toEqual([expect.stringMatching(/^success/)])
  expect(github.traffic.reads.filter(({ path }) => path.includes('recursive'))).toEqual([])
})

describe("GitHub's limits", () => {
  test('a wait shows on the dashboard until it is over', async () => {
    const { github, number, app, say, dashboard } = await installed()
    github.traffic.rateLimit('secondary', 2, /POST .*pulls$/)
    await say('/split')
    const bodies = github.traffic.writes.filter(({ path }) => path.includes('comments')).map(({ body }) => body.body)
    expect(bodies).toContainEqual(expect.stringMatching(/rate limit/))
    expect(github.traffic.log.filter(({ status }) => status === 403)).toHaveLength(1)
    expect(dashboard()).not.toMatch(/rate limit/)
    expectRightSplit(github, number)

    github.traffic.rateLimit('primary', 3000, /POST .*git\/commits/)
    github.merge(partOf(github, number, 'foundation').number, 'squash')
    await eventually(() => /rate limit/.test(dashboard()))
    await eventually(async () => /^splitbot_job_seconds_count.*rate-limited/m.test(await app.metrics()))
    expect(await app.metrics()).toMatch(/^splitbot_jobs\{queue="work"\} [1-9]/m)
  })

  test('Enterprise Server, an expired token and an outage lose no command', async () => {
    const { github, number, say } = await installed({ apiPrefix: '/api/v3', updateRefs: false })
    github.traffic.atWrite(3, () => github.expireInstallationTokens())
    github.traffic.atWrite(8, () => github.traffic.fail(() => true, { status: 503, times: 12 }))
    github.traffic.fail(/POST .*pulls$/, { when: 'after' })
    await say('/split')
    expectRightSplit(github, number)
  })

  test('two splits of one installation share one pace', async () => {
    const interval = 100
    const { github, number, app } = await installed({}, { SPLITBOT_WRITE_INTERVAL_MS: String(interval) })
    const other = openRefactor(github, 'again')
    const began = Date.now()
    for (const on of [number, other]) github.comment(on, '/split')
    await app.idle()
    const { writes } = github.traffic
    expect(writes.at(-1)!.at - began).toBeGreaterThan((writes.length - 1) * interval)
    for (const on of [number, other]) expectRightSplit(github, on)
  })

  test('a burst of news from CI is taken in batches', async () => {
    const { github, number, app, say, dashboard } = await installed({}, { SPLITBOT_WRITE_INTERVAL_MS: '50' })
    await say('/split')
    const before = dashboard()
    const runs = async () =>
      Number(/^splitbot_job_seconds_count\{kind="reconcile".* (\d+)/m.exec(await app.metrics())?.[1] ?? 0)
    const earlier = await runs()
    for (let n = 0; n < 20; n++) github.reportCheck(`split/${number}/billing`, 'failure', `test ${n}`)
    await app.idle()
    expect(dashboard()).not.toBe(before)
    expect((await runs()) - earlier).toBeLessThan(10)
  })

  test('a comment gets its reaction while every worker of the installation is busy', async () => {
    const { github, number, app } = await installed({}, { SPLITBOT_WORKERS: '2' })
    const other = openRefactor(github, 'again')
    github.traffic.at(/POST .*git\/commits/, async () => {
      const waiting = github.comment(other, '/split')
      await eventually(() => waiting.reactions.length)
    })
    github.comment(number, '/split')
    await app.idle()
    for (const on of [number, other]) expectRightSplit(github, on)
  })
})
