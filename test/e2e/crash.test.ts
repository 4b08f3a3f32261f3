import { afterAll, beforeAll, expect, test } from '@jest/globals'
import Database from 'libsql'
import { join } from 'node:path'
import { eventually } from '../app/eventually.js'
import { startRedis } from '../app/redis.js'
import { expectLanded, playOut } from '../publish/team.js'
import type { StandIn } from '../stand-in/index.js'
import { describeWith } from '../support/tools.js'
import { standIn, startApp, type App } from './app-process.js'
import { expectRightSplit, FILES, openRefactor, partOf, repliesOn } from './small-refactor.js'

const LONG_LEASE = { SPLITBOT_LEASE_MS: '3600000' }
const PATIENCE_MS = 900_000

/** Resolves once the server is dead. GitHub has then carried out the write, and the server never heard. */
function killAtWrite(github: StandIn, nth: number, app: Pick<App, 'kill'>) {
  return new Promise((resolve) => github.traffic.atWrite(nth, () => app.kill().then(resolve)))
}

/** Lets a dead server's leases run out now. Leases short enough to wait for would also run out on a busy machine. */
function expireLeases({ cwd }: App, earlierDeaths = 0) {
  for (const name of ['triage', 'work', 'timers']) {
    const database = new Database(join(cwd, '.data', `${name}.sqlite`))
    database.exec(`UPDATE lanes SET due = 0, abandoned = abandoned + ${earlierDeaths}`)
    database.close()
  }
}

/** Plays a scenario undisturbed to count its writes, then once more for each, with a kill and a restart there. */
async function killAtEveryWrite(
  prepare: (github: StandIn, app: App, run: number) => Promise<{ begin: () => unknown; check: () => void }>,
) {
  const github = await standIn({ files: FILES })
  let app = await startApp(github, LONG_LEASE)
  let writes = 0
  for (let nth = 0; nth <= writes; nth++) {
    const { begin, check } = await prepare(github, app, nth)
    await app.idle()
    github.traffic.clear()
    const killed = nth > 0 && killAtWrite(github, nth, app)
    begin()
    if (killed) {
      await killed
      expireLeases(app)
      app = await startApp(github, LONG_LEASE, { cwd: app.cwd })
    }
    await app.idle()
    writes ||= github.traffic.writes.length
    try {
      check()
    } catch (error) {
      const write = github.traffic.writes[nth - 1]
      throw new Error(`After a kill at write ${nth}, ${write?.operation}: ${(error as Error).message}`)
    }
  }
  return writes
}

/** Each run has a base branch of its own, so that all can share a repository and a server. */
function refactorFor(github: StandIn, run: number) {
  github.setBranch(`base-${run}`, 'main')
  return openRefactor(github, `refactor-${run}`, `base-${run}`)
}

test(
  'a split survives a kill at every write',
  async () => {
    const writes = await killAtEveryWrite(async (github, _, run) => {
      const number = refactorFor(github, run)
      return { begin: () => github.comment(number, '/split'), check: () => expectRightSplit(github, number) }
    })
    expect(writes).toBeGreaterThan(10)
  },
  PATIENCE_MS,
)

test(
  'a restack survives a kill at every write',
  async () => {
    const writes = await killAtEveryWrite(async (github, app, run) => {
      const number = refactorFor(github, run)
      github.comment(number, '/split')
      await app.idle()
      return {
        begin: () => github.merge(partOf(github, number, 'foundation').number, 'squash'),
        check() {
          expectRightSplit(github, number, ['foundation'])
          expect(partOf(github, number, 'billing').base).toBe(`base-${run}`)
        },
      }
    })
    expect(writes).toBeGreaterThan(4)
  },
  PATIENCE_MS,
)

test(
  'landing goes on, and merges nothing twice, though the server dies at each merge',
  async () => {
    const github = await standIn({ files: FILES })
    const number = openRefactor(github)
    const green = () => ({ passed: true, output: '' })
    let app = await startApp(github, LONG_LEASE)
    for (const command of ['/split', '/split land']) github.comment(number, command)
    await app.idle()
    let kills = 0
    await playOut(
      github,
      async () => {
        const killed = new Promise((resolve) =>
          github.traffic.at(/PUT .*merge/, () => app.kill().then(() => resolve(true)), 'after'),
        )
        const died = await Promise.race([
          killed,
          app.idle().then(
            () => false,
            () => killed,
          ),
        ])
        github.traffic.heal()
        if (!died) return
        kills++
        expireLeases(app)
        app = await startApp(github, LONG_LEASE, { cwd: app.cwd })
        await app.idle()
      },
      green,
    )
    expectLanded(github, number, green)
    expect(kills).toBeGreaterThanOrEqual(3)
  },
  PATIENCE_MS,
)

test('a reminder comes with no event, from a server that has been restarted', async () => {
  const config = 'remindAfter: 15s\ngroups:\n  - { name: notes, paths: notes.txt, reviewers: reviewer }\n'
  const github = await standIn({ files: { '.github/split.yml': config } })
  github.push('notes', { 'notes.txt': 'Notes\n' })
  const number = github.open('notes')
  const first = await startApp(github, LONG_LEASE)
  github.comment(number, '/split')
  await first.idle()
  expect(await first.metrics()).toMatch(/^splitbot_timers [1-9]/m)
  await first.kill()
  const reminders = () => github.comments(partOf(github, number, 'notes').number)
  expect(reminders()).toEqual([])
  expireLeases(first)
  const second = await startApp(github, LONG_LEASE, { cwd: first.cwd })
  await eventually(() => reminders().length)
  await second.idle()
  expect(reminders()).toMatchObject([{ body: expect.stringContaining('@reviewer') }])
})

test('a refusal is posted once, though the server dies on posting it', async () => {
  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  const first = await startApp(github, { SPLITBOT_LEASE_MS: '4000' })
  github.comment(number, '/split status')
  await killAtWrite(github, 2, first)
  await (await startApp(github, {}, { cwd: first.cwd })).idle()
  expect(repliesOn(github, number)).toHaveLength(1)
})

test('a job that servers keep dying on is given up, and the user is told', async () => {
  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  const first = await startApp(github, LONG_LEASE)
  github.comment(number, '/split')
  await killAtWrite(github, 2, first)
  expireLeases(first, 4)
  await (await startApp(github, {}, { cwd: first.cwd })).idle()
  expect(repliesOn(github, number)).toEqual([expect.stringContaining('failed unexpectedly')])
  expect(github.pulls).toHaveLength(1)
})

test('two comments at once make one split', async () => {
  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  const comments = ['author', 'reviewer'].map((by) => github.comment(number, '/split', { by }))
  const app = await startApp(github)
  await Promise.all(github.webhooks.all.slice(-2).map((delivery) => github.webhooks.sendNow(delivery)))
  await app.idle()
  expectRightSplit(github, number)
  expect(comments.map(({ reactions }) => reactions.length)).toEqual([1, 1])
})

test('with the data folder wiped in the middle of a split, /split status finishes it', async () => {
  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  const first = await startApp(github)
  github.comment(number, '/split')
  await new Promise((resolve) => github.traffic.at(/POST .*pulls$/, () => first.kill().then(resolve), 'after', 1))
  const second = await startApp(github)
  github.comment(number, '/split status')
  await second.idle()
  expectRightSplit(github, number)
})

test('SIGTERM hands a job over without waiting for its lease', async () => {
  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  const first = await startApp(github, LONG_LEASE)
  github.comment(number, '/split')
  const status = await new Promise((resolve) => github.traffic.atWrite(6, () => first.kill('SIGTERM').then(resolve)))
  expect(status).toBe(0)
  await (await startApp(github, {}, { cwd: first.cwd })).idle()
  expectRightSplit(github, number)
})

test('a comment made while the server was down is recovered at its start', async () => {
  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  const comment = github.comment(number, '/split')
  expect(await github.webhooks.send(github.webhooks.all.at(-1)!)).toBe(0)
  const app = await startApp(github)
  await eventually(() => comment.reactions.length)
  await app.idle()
  expectRightSplit(github, number)
})

describeWith('redis-server')('on Redis', () => {
  let redis: Awaited<ReturnType<typeof startRedis>>
  beforeAll(async () => void (redis = await startRedis()))
  afterAll(() => redis.stop())

  test('a second server takes over from one that is killed, and fails webhooks once Redis is gone', async () => {
    const github = await standIn({ files: FILES })
    const number = openRefactor(github)
    const environment = { SPLITBOT_LEASE_MS: '5000', SPLITBOT_QUEUE_URL: redis.url }
    const first = await startApp(github, environment)
    github.comment(number, '/split')
    const second = await new Promise<App>((resolve) =>
      github.traffic.at(
        /POST .*pulls$/,
        async () => {
          const started = await startApp(github, environment)
          github.comment(number, '/split', { by: 'reviewer' })
          await eventually(() => github.comments(number)[1].reactions.length)
          await first.kill()
          resolve(started)
        },
        'after',
      ),
    )
    await second.idle()
    expectRightSplit(github, number)

    await redis.stop()
    github.webhooks.hold()
    github.comment(number, '/split status')
    const answers = [
      github.webhooks.sendNow(github.webhooks.all.at(-1)!),
      fetch(`${second.url}/healthz`).then(({ status }) => status),
    ]
    expect(await Promise.all(answers)).toEqual([500, 503])
    expect(await second.kill('SIGTERM')).toBe(0)
  })
})
