import { expect, test } from '@jest/globals'
import { Probot, ProbotOctokit } from 'probot'
import { connectDeliveries, connectGitHub, withoutOctokitPacing } from '../../src/github/index.js'
import { start } from './connect.js'

async function setUp() {
  const { standIn } = await start({ apiPrefix: '/api/v3' })
  const { APP_ID, PRIVATE_KEY, WEBHOOK_SECRET } = standIn.appEnvironment()
  const probot = new Probot({
    appId: APP_ID,
    privateKey: PRIVATE_KEY,
    secret: WEBHOOK_SECRET,
    baseUrl: standIn.url,
    logLevel: 'fatal',
    Octokit: ProbotOctokit.defaults(withoutOctokitPacing),
  })
  const { owner, repo, installationId } = standIn
  const connect = async (writeIntervalMs = 0) =>
    connectGitHub({ octokit: await probot.auth(installationId), owner, repo, installationId, writeIntervalMs })
  standIn.push('work', { a: 'a' })
  return { standIn, probot, connect, number: standIn.open('work') }
}

test("works through Probot's Octokit, as the App", async () => {
  const { standIn, connect } = await setUp()
  const github = await connect()
  expect(await github.identity()).toEqual({ kind: 'app', login: standIn.bot })
  await github.repository.updateRefs([{ name: 'refs/heads/copy', expected: undefined, next: standIn.tip('work') }])
  expect(standIn.traffic.writes.map(({ path }) => path)).toEqual(['/api/graphql'])
})

test('renews a token that dies early, at the configured host', async () => {
  const { standIn, connect, number } = await setUp()
  const { forge } = await connect()
  // Octokit itself keeps trying a token that is under five seconds old.
  for (const body of ['One', 'Two']) {
    standIn.expireInstallationTokens()
    await forge.createComment(number, body)
  }
  expect(await forge.comments(number)).toMatchObject([
    { body: 'One', mine: true },
    { body: 'Two', mine: true },
  ])
})

test('paces the writes of all connections to an installation as one', async () => {
  const { connect, number } = await setUp()
  const connections = [await connect(200), await connect(200)]
  const started = performance.now()
  await Promise.all(connections.flatMap(({ forge }) => ['One', 'Two'].map((body) => forge.createComment(number, body))))
  expect(performance.now() - started).toBeGreaterThan(590)
})

test('finds the deliveries that never arrived, and has them sent again', async () => {
  const { standIn, probot } = await setUp()
  const { attempts } = standIn.webhooks
  const attempt = (guid, status, at = new Date().toISOString()) =>
    attempts.push({
      id: attempts.length + 1,
      delivery: { guid, event: 'push', payload: {} },
      status,
      redelivery: false,
      at,
    })
  attempt('too old', 0, '2020-01-01T00:00:00Z')
  attempt('lost', 0)
  attempt('mended', 500)
  for (let n = 0; n < 120; n++) attempt(`fine ${n}`, 200)
  attempt('mended', 202)
  attempt('lost twice', 500)
  attempt('lost twice', 0)

  const deliveries = connectDeliveries({ octokit: await probot.auth(), writeIntervalMs: 0 })
  const failed = await deliveries.failedSince(new Date(Date.now() - 3_600_000))
  expect(failed.map(({ guid }) => guid)).toEqual(['lost', 'lost twice'])
  await deliveries.redeliver(failed[0])
  await standIn.webhooks.delivered()
  expect(attempts.at(-1)).toMatchObject({ delivery: { guid: 'lost' }, redelivery: true })
})
