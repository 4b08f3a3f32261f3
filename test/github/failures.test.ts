import { afterAll, afterEach, beforeAll, describe, expect, jest, test } from '@jest/globals'
import { Octokit } from '@octokit/rest'
import nock from 'nock'
import { connectDeliveries, connectGitHub, GitHubUnavailable, RateLimited } from '../../src/github/index.js'
import { silentLog } from './connect.js'

const HOST = 'http://127.0.0.1:48080'
const REPO = '/repos/acme/shop'
const REF = `${REPO}/git/ref/heads%2Fmain`
const SHA = 'a'.repeat(40)
const FOUND = { ref: 'refs/heads/main', object: { sha: SHA } }
const SECONDARY = { message: 'You have exceeded a secondary rate limit.' }
const DETAILS = { node_id: 'R', name: 'shop', owner: { login: 'acme' }, html_url: HOST }

beforeAll(() => nock.disableNetConnect())
afterAll(() => nock.restore())
afterEach(() => {
  const unused = nock.pendingMocks()
  nock.cleanAll()
  expect(unused).toEqual([])
})

const open = (options = {}) =>
  connectGitHub({
    octokit: new Octokit({ baseUrl: HOST, log: silentLog }),
    owner: 'acme',
    repo: 'shop',
    writeIntervalMs: 0,
    ...options,
  })

async function connect(options = {}) {
  const api = nock(HOST).get(REPO).reply(200, DETAILS)
  const github = await open(options)
  return { api, github, readMain: () => github.repository.readRef('refs/heads/main') }
}

/** GitHub's clock is years behind ours. */
const resetIn = (seconds, remaining = 0) => ({
  date: new Date(1_600_000_000_000).toUTCString(),
  'x-ratelimit-remaining': String(remaining),
  'x-ratelimit-reset': String(1_600_000_000 + seconds),
})

async function secondsUntilResumed(work: Promise<unknown>) {
  const error: any = await work.catch((thrown) => thrown)
  expect(error).toBeInstanceOf(RateLimited)
  return Math.ceil((error.resumeAt - Date.now()) / 60_000) * 60
}

describe('rate limits', () => {
  test.each([
    ['secondary', 403, SECONDARY, { 'retry-after': '1' }],
    ['secondary', 429, {}, { 'retry-after': '1' }],
    ['primary', 403, { message: 'API rate limit exceeded' }, resetIn(1)],
  ])('a short %s limit with status %i is reported and waited out', async (limit, status, body, headers) => {
    const onWait = jest.fn<any>().mockRejectedValue(new Error('The dashboard could not be edited'))
    const { api, readMain } = await connect({ onWait })
    api.get(REF).reply(status, body, headers).get(REF).reply(200, FOUND)
    const started = Date.now()
    expect(await readMain()).toBe(SHA)
    expect(Date.now() - started).toBeGreaterThanOrEqual(1000)
    expect(onWait.mock.calls).toEqual([[{ limit, resumeAt: expect.any(Date) }]])
  })

  test('a long limit throws its end, and no further request is sent', async () => {
    const { api, readMain } = await connect()
    api.get(REF).reply(403, { message: 'API rate limit exceeded' }, resetIn(1800))
    expect(await secondsUntilResumed(readMain())).toBe(1800)
    expect(await secondsUntilResumed(readMain())).toBe(1800)
  })

  test('a secondary limit with no time named lasts a minute', async () => {
    const { api, readMain } = await connect({ maxWaitMs: 0 })
    api.get(REF).reply(403, SECONDARY)
    expect(await secondsUntilResumed(readMain())).toBe(60)
  })

  test("GraphQL's limit comes with status 200, and leaves REST open", async () => {
    const { api, github, readMain } = await connect()
    api.post('/graphql').reply(200, { errors: [{ type: 'RATE_LIMITED', message: 'Exceeded' }] }, resetIn(600))
    expect(await secondsUntilResumed(github.forge.pullRequestsFrom(['a']))).toBe(600)
    api.get(REF).reply(200, FOUND)
    expect(await readMain()).toBe(SHA)
  })

  test('the last requests of the hour are kept for reporting the wait', async () => {
    const { api, github, readMain } = await connect()
    api.get(REF).reply(200, FOUND, resetIn(600, 5))
    await readMain()
    expect(await secondsUntilResumed(readMain())).toBe(600)
    api.patch(`${REPO}/issues/comments/1`).reply(200, {})
    expect(await github.duringWait.forge.updateComment(1, 'Waiting')).toBe(true)
  })

  test('a signal ends the wait', async () => {
    const stop = new AbortController()
    const { api, readMain } = await connect({ signal: stop.signal, onWait: () => stop.abort() })
    api.get(REF).reply(403, SECONDARY)
    await expect(readMain()).rejects.toMatchObject({ name: 'AbortError' })
  })
})

describe('failures', () => {
  test('a read outlasts a 503, a dropped connection and an answer that breaks off', async () => {
    const { api, readMain } = await connect()
    api.get(REF).reply(503).get(REF).replyWithError('socket hang up')
    api.get(REF).reply(200, '{"ref": "refs/he', { 'content-type': 'application/json' }).get(REF).reply(200, FOUND)
    expect(await readMain()).toBe(SHA)
  })

  test('an outage is never taken for a missing ref', async () => {
    const { api, readMain } = await connect()
    api.get(REF).times(4).reply(500)
    await expect(readMain()).rejects.toThrow(GitHubUnavailable)
  })

  test.each([
    [401, 'credentials'],
    [404, 'no repository acme/shop'],
  ])('status %i is a refusal', async (status, words) => {
    nock(HOST).get(REPO).reply(status, { message: 'No' })
    await expect(open()).rejects.toMatchObject({ name: 'Refusal', message: expect.stringContaining(words) })
  })

  test('a pull request that appears only after the repeat is not an error', async () => {
    const { api, github } = await connect()
    const pull = { number: 7, base: { repo: { id: 1 } }, head: { ref: 'a', repo: { id: 1 } } }
    const query = { state: 'open', head: 'acme:a', base: 'main' }
    api.post(`${REPO}/pulls`).reply(502).get(`${REPO}/pulls`).query(query).reply(200, [])
    api.post(`${REPO}/pulls`).reply(422, { errors: [{ message: 'A pull request already exists for acme:a.' }] })
    api.get(`${REPO}/pulls`).query(query).reply(200, [pull])
    const request = { title: 'A', body: '', headBranch: 'a', baseBranch: 'main', draft: false }
    expect(await github.forge.createPullRequest(request)).toMatchObject({ number: 7 })
  })

  test('a schema without stacks is asked again without them', async () => {
    const { api, github } = await connect()
    api
      .post('/graphql', /stack/)
      .reply(200, { errors: [{ message: "Field 'stack' doesn't exist on type 'PullRequest'" }] })
    api
      .post('/graphql', ({ query }) => !query.includes('stack'))
      .reply(200, { data: { repository: { p0: { nodes: [], pageInfo: {} } } } })
    expect(await github.forge.pullRequestsFrom(['a'])).toEqual([])
  })

  test('a delivery id too large for a number stays exact', async () => {
    const listing =
      '[{"id": 3812345678901234567, "guid": "g", "delivered_at": "2026-01-01T00:00:00Z", "status_code": 0}]'
    const api = nock(HOST).get('/app/hook/deliveries').query(true).reply(200, listing)
    api.post('/app/hook/deliveries/3812345678901234567/attempts').reply(202)
    const deliveries = connectDeliveries({ octokit: new Octokit({ baseUrl: HOST }), writeIntervalMs: 0 })
    await deliveries.redeliver((await deliveries.failedSince(new Date(0)))[0])
    expect(api.isDone()).toBe(true)
  })

  test('a token that cannot make check runs sets a status', async () => {
    const { api, github } = await connect()
    api.post(`${REPO}/check-runs`).reply(403, { message: 'You must authenticate via a GitHub App.' })
    api
      .post(`${REPO}/statuses/${SHA}`, { context: 'splitbot', state: 'failure', description: 'Not yet' })
      .reply(201, {})
    await github.forge.setCheck(SHA, { passed: false, title: 'Not yet', summary: '' })
    expect(api.isDone()).toBe(true)
  })
})
