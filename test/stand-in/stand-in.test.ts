import { afterEach, describe, expect, test } from '@jest/globals'
import { Octokit } from '@octokit/rest'
import { Webhooks } from '@octokit/webhooks'
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'
import { ProbotOctokit } from 'probot'
import { startStandIn, type StandIn, type StandInOptions } from './index.js'

const log = { debug() {}, info() {}, warn() {}, error() {} }
const ZERO = '0'.repeat(40)
let github: StandIn
let api: (route: string, parameters?: object) => Promise<any>
let octokit: Octokit

/** main ← a (#1) ← b (#2) */
async function chain(options: StandInOptions = {}) {
  github = await startStandIn({ files: { 'readme.md': 'one\n', 'src/old.js': 'old\n' }, ...options })
  github.push('a', { 'src/a.js': 'a\n' })
  github.push('b', { 'src/b.js': 'b\n' }, { from: 'a' })
  github.open('a')
  github.open('b', { base: 'a' })
  octokit = new Octokit({ baseUrl: github.url, auth: github.tokenFor(github.bot), log })
  api = async (route, parameters) =>
    (await octokit.request(route.replace('~', '/repos/acme/shop'), { ...parameters })).data
}
afterEach(() => github.stop())

const file = (path: string, more: object = { content: 'x' }) => ({ path, mode: '100644', type: 'blob', ...more })
const newTree = (...tree: object[]) => api('POST ~/git/trees', { base_tree: github.treeOf('main'), tree })
const force = (branch: string, to: string) =>
  api(`PATCH ~/git/refs/heads/${branch}`, { sha: github.tip(to), force: true })
const updateRefs = (...refUpdates: object[]) =>
  octokit.graphql('mutation ($input: UpdateRefsInput!) { updateRefs(input: $input) { clientMutationId } }', {
    input: { repositoryId: 'R_standin', refUpdates },
  })

test('answers as GitHub describes', async () => {
  await chain({ stacks: true, rules: [{ type: 'deletion', branches: /^a$/ }] })
  github.review(1)
  github.reportCheck('a', 'success')
  github.reportStatus('a', 'failure')
  const comment = await api('POST ~/issues/1/comments', { body: 'hello' })
  const run = await api('POST ~/check-runs', { name: 'splitbot', head_sha: github.tip('a'), conclusion: 'failure' })
  const stack = await api('POST ~/stacks', { pull_requests: [1, 2] })
  const expected: [string, unknown, object?][] = [
    ['GET ~', { default_branch: 'main' }],
    ['GET /users/author', { login: 'author' }],
    ['GET ~/collaborators/stranger/permission', { permission: 'read' }],
    ['GET ~/rules/branches/a', [{ type: 'deletion' }]],
    ['GET ~/compare/main...b', { ahead_by: 2, files: [{ patch: '@@ -0,0 +1 @@\n+a' }, { additions: 1 }] }],
    ['GET ~/contents/src/old.js', { content: 'b2xkCg==\n' }],
    ['GET ~/contents/src', [{ name: 'old.js' }]],
    ['GET ~/commits', [{ commit: { message: 'Start' } }]],
    ['GET ~/commits/a', { author: { login: 'author' }, files: [{ filename: 'src/a.js' }] }],
    [`GET ~/commits/${github.tip('b')}/pulls`, [{ number: 2 }]],
    ['GET ~/commits/a/status', { state: 'failure' }],
    [`PATCH ~/check-runs/${run.id}`, { conclusion: 'success' }, { conclusion: 'success' }],
    ['GET ~/commits/a/check-runs', { total_count: 2 }],
    ['GET ~/git/matching-refs/heads/', [{ ref: 'refs/heads/a' }, {}, {}]],
    ['GET ~/pulls?head=acme:b', [{ number: 2, stack: { position: 2 } }]],
    ['GET ~/pulls?head=b', [{ number: 2 }, { number: 1 }]],
    ['GET ~/pulls/2', { changed_files: 1, mergeable: true }],
    ['GET ~/pulls/2/files', [{ filename: 'src/b.js', status: 'added' }]],
    ['GET ~/pulls/2/commits', [{ sha: github.tip('b') }]],
    ['GET ~/pulls/1/reviews', [{ state: 'APPROVED' }]],
    [
      'POST ~/pulls/1/requested_reviewers',
      { requested_teams: [{ slug: 'payments' }] },
      { team_reviewers: ['payments'] },
    ],
    ['POST ~/issues/1/labels', [{ name: 'split' }], { labels: ['split'] }],
    [`POST ~/issues/comments/${comment.id}/reactions`, { content: 'eyes' }, { content: 'eyes' }],
    ['GET ~/issues/1/comments', [{ user: { type: 'Bot' }, performed_via_github_app: { slug: 'splitbot' } }]],
    ['GET ~/stacks?pull_request=2', [{ number: stack.number }]],
  ]
  for (const [route, answer, body] of expected)
    expect({ [route]: await api(route, body) }).toMatchObject({ [route]: answer })
  expect(Buffer.from(await api('GET ~/tarball/main')).readUInt16BE()).toBe(0x1f8b)
})

test('a misspelt field fails the test', async () => {
  await chain()
  await expect(api('PATCH ~/pulls/1', { draft: true })).rejects.toMatchObject({ status: 422 })
  expect(github.violations.splice(0)).toEqual([expect.stringContaining('body.draft is not a known field')])
})

test('writes objects that git accepts, few or many', async () => {
  await chain({ limits: { listedTreeEntries: 100 } })
  github.push('many', Object.fromEntries(Array.from({ length: 500 }, (_, n) => [`d${n % 7}/é${n}`, `${n}`.repeat(n)])))
  const blob = await api('POST ~/git/blobs', { content: 'AP8=', encoding: 'base64' })
  const tree = await newTree(
    file('src.txt', { sha: blob.sha }),
    file('src/deep/new.js'),
    file('readme.md', { sha: null }),
  )
  const commit = await api('POST ~/git/commits', { message: 'm', tree: tree.sha, parents: [github.tip('main')] })
  await api('POST ~/git/refs', { ref: 'refs/heads/x/y', sha: commit.sha })
  expect(commit.verification.verified).toBe(true)
  expect(github.git('ls-tree', '-r', '--name-only', 'x/y')).toBe('src.txt\nsrc/deep/new.js\nsrc/old.js')
  expect(github.git('fsck', '--strict', '--no-dangling')).toBe('')
  expect(await api('GET ~/git/trees/many?recursive=1')).toMatchObject({ truncated: true })
})

test('refuses the trees and refs that GitHub refuses', async () => {
  await chain()
  await expect(newTree()).rejects.toThrow('Invalid tree info')
  await expect(newTree(file('absent', { sha: null }))).rejects.toThrow('BadObjectState')
  await expect(newTree(file('readme.md', { sha: null }), file('readme.md/a'))).rejects.toThrow('BadObjectState')
  await expect(newTree(...Array.from({ length: 201 }, (_, n) => file(`${n}`)))).rejects.toThrow('timed out')
  delete github.settings.appPermissions.workflows
  await expect(newTree(file('.github/workflows/ci.yml'))).rejects.toMatchObject({ status: 403 })
  await expect(api('POST ~/git/refs', { ref: 'refs/heads/a/b', sha: github.tip('a') })).rejects.toThrow('update failed')
  await expect(api('PATCH ~/git/refs/heads/b', { sha: github.tip('a') })).rejects.toThrow('not a fast forward')
  const stale = { name: 'refs/heads/a', beforeOid: github.tip('b'), afterOid: ZERO }
  await expect(
    updateRefs({ name: 'refs/heads/c', beforeOid: ZERO, afterOid: github.tip('a') }, stale),
  ).rejects.toThrow()
  expect(github.branches()).toEqual(['a', 'b', 'main'])
})

test('reads blobs and trees through GraphQL', async () => {
  await chain({ limits: { graphqlTextBytes: 2 } })
  const query = `query ($owner: String!) { repository(owner: $owner, name: "shop") {
    b: object(expression: "main:readme.md") { ...text } t: object(oid: "${github.treeOf('main')}") { ... on Tree { entries { name mode } } }
  } } fragment text on Blob { text isTruncated }`
  const entries = [
    { name: 'readme.md', mode: 0o100644 },
    { name: 'src', mode: 0o40000 },
  ]
  expect(await octokit.graphql(query, { owner: 'acme' })).toEqual({
    repository: { b: { text: 'on', isTruncated: true }, t: { entries } },
  })
})

describe('the ways to lose a pull request', () => {
  test('deleting its base closes it, and it cannot be reopened without one', async () => {
    await chain()
    github.merge(1)
    await api('DELETE ~/git/refs/heads/a')
    expect(github.pull(2)).toMatchObject({ state: 'closed', merged: false })
    await expect(api('PATCH ~/pulls/2', { state: 'open' })).rejects.toThrow('has been deleted')
    await expect(api('PATCH ~/pulls/2', { base: 'main' })).rejects.toThrow('closed pull request')
  })

  test('automatic deletion retargets it, and after a squash it shows its parent again', async () => {
    await chain({ deleteBranchOnMerge: true })
    github.merge(1, 'squash')
    expect(github.pull(2)).toMatchObject({ state: 'open', base: 'main' })
    expect(github.changedFiles(2)).toEqual(['src/a.js', 'src/b.js'])
  })

  test('it cannot be reopened after a forced push', async () => {
    await chain()
    github.close(2)
    github.push('b', { other: '' }, { from: 'a' })
    await expect(api('PATCH ~/pulls/2', { state: 'open' })).rejects.toThrow('force-pushed')
  })

  test('it is merged once its base holds its head', async () => {
    await chain()
    await force('a', 'b')
    expect(github.pull(2).merged).toBe(true)
  })

  test('it is closed when its head is reset to its base', async () => {
    await chain()
    await force('b', 'a')
    expect(github.pull(2)).toMatchObject({ state: 'closed', merged: false })
  })

  test('a closing keyword closes it', async () => {
    await chain()
    github.edit(1, { body: 'Fixes #2' })
    github.merge(1, 'rebase')
    expect(github.pull(2).state).toBe('closed')
  })
})

test('a native stack is retargeted and rebased by GitHub alone', async () => {
  await chain()
  await expect(api('POST ~/stacks', { pull_requests: [1, 2] })).rejects.toMatchObject({ status: 404 })
  github.settings.stacks = true
  await api('POST ~/stacks', { pull_requests: [1, 2] })
  await expect(api('PATCH ~/pulls/2', { base: 'a' })).rejects.toThrow('part of a stack')
  github.push('main', { 'readme.md': 'two\n' })
  github.merge(1, 'squash')
  expect(github.commit('b').parents).toEqual([github.tip('main')])
  expect(github.changedFiles(2)).toEqual(['src/b.js'])
})

test('follows a fork, and fails a request before or after its effect', async () => {
  await chain()
  github.push('outsider:fix', { fix: '' })
  const number = github.open('outsider:fix', { by: 'outsider' })
  const sha = github.push('outsider:fix', { more: '' })
  expect((await api(`GET ~/pulls/${number}`)).head).toMatchObject({ sha, repo: { full_name: 'outsider/shop' } })
  for (const when of ['before', 'after'] as const) {
    github.traffic.fail(/^POST .*comments/, { when })
    await expect(api('POST ~/issues/1/comments', { body: when })).rejects.toMatchObject({ status: 502 })
  }
  expect(github.comments(1).map(({ body }) => body)).toEqual(['after'])
  expect([github.traffic.reads.length, github.traffic.writes.length]).toEqual([1, 2])
})

test('signs webhooks, and redelivers for the App', async () => {
  await chain()
  const verified: boolean[] = []
  const { APP_ID, PRIVATE_KEY, WEBHOOK_SECRET } = github.appEnvironment()
  const verifier = new Webhooks({ secret: WEBHOOK_SECRET })
  const server = createServer((request, response) => {
    void text(request)
      .then((body) => verifier.verify(body, String(request.headers['x-hub-signature-256'])))
      .then((good) => response.writeHead(verified.push(good) === 1 ? 500 : 200).end())
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  github.webhooks.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  github.comment(1, '/split')
  await github.webhooks.delivered()
  const auth = { appId: APP_ID, privateKey: PRIVATE_KEY }
  const app = new ProbotOctokit({ baseUrl: github.url, auth, throttle: { enabled: false } })
  expect((await app.request('GET /app')).data?.slug).toBe('splitbot')
  const [failed] = (await app.request('GET /app/hook/deliveries')).data
  await app.request('POST /app/hook/deliveries/{delivery_id}/attempts', { delivery_id: failed.id })
  await github.webhooks.delivered()
  server.close()
  expect(verified).toEqual([true, true])

  const { token } = (await app.request('POST /app/installations/77/access_tokens')).data
  github.expireInstallationTokens()
  const installation = new Octokit({ baseUrl: github.url, auth: token, log })
  await expect(installation.request('GET /repos/acme/shop')).rejects.toMatchObject({ status: 401 })
  const person = new Octokit({ baseUrl: github.url, auth: github.tokenFor('author') })
  expect((await person.request('GET /user')).data.login).toBe('author')
})
