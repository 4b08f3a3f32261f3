import { afterEach, expect, test } from '@jest/globals'
import { Octokit } from '@octokit/rest'
import { SILENT } from '../../src/app/environment.js'
import { startStandIn, type StandIn, type StandInOptions } from './index.js'

let github: StandIn
let octokit: Octokit
afterEach(() => github.stop())

const api = async (route: string, body = {}) =>
  (await octokit.request(route.replace('~', '/repos/acme/shop'), body)).data

/** Pull request 1 is from `a`, and 2 from `b` on top of it. */
async function chain(options: StandInOptions = {}) {
  github = await startStandIn({ files: { readme: 'one\n' }, ...options })
  octokit = new Octokit({ baseUrl: github.url, auth: github.tokenFor(github.bot), log: SILENT })
  github.push('a', { 'common/a': 'a\n' })
  github.push('b', { 'billing/b': 'b\n' }, { from: 'a' })
  github.open('a')
  github.open('b', { base: 'a' })
}

test("holds a query to GitHub's schema, and to what the stand-in serves", async () => {
  await chain()
  await expect(octokit.graphql('{ viewer { nickname } }')).rejects.toThrow('Cannot query field "nickname"')
  await expect(octokit.graphql('{ viewer { bio } }')).rejects.toThrow('does not serve User.bio')
  expect(github.violations.splice(0)).toHaveLength(2)
})

test('a merge queue locks a branch until it lands or is ejected', async () => {
  await chain()
  github.enqueue(1)
  expect(() => github.push('a', { more: '' })).toThrow('merge queue')
  await expect(api('DELETE ~/git/refs/heads/a')).rejects.toThrow('merge queue')
  github.eject(1)
  github.push('a', { more: '' })
  github.enqueue(1)
  expect(github.landQueued()).toBe(github.tip('main'))
  expect(github.pull(1)).toMatchObject({ merged: true, queued: false })
  const actions = github.webhooks.all.filter(({ payload }) => payload.number === 1).map(({ payload }) => payload.action)
  expect(actions).toEqual(['opened', 'enqueued', 'dequeued', 'synchronize', 'enqueued', 'dequeued', 'closed'])
})

test.each([
  ['merge', undefined],
  ['rebase', undefined],
  ['squash', 'squash'],
] as const)('a landing by %s is reverted, and later work stays', async (method, through) => {
  await chain()
  github.push('a', { 'common/second': '' })
  github.merge(1, method)
  github.push('main', { later: '' })
  github.revert(1, { through })
  expect(Object.keys(github.files('main'))).toEqual(['later', 'readme'])
})

test('a base that requires signatures takes no unsigned commit', async () => {
  await chain({ rules: [{ type: 'required_signatures', branches: /^main$/ }] })
  expect(() => github.merge(1)).toThrow('signatures')
  github.push('a', { signed: '' }, { from: 'main', signed: true })
  expect(github.merge(1)).toBe(github.tip('main'))
})

test('a stale read is one change behind, once, through REST and GraphQL', async () => {
  await chain()
  const main = async () => (await api('GET ~/git/ref/heads/main')).object.sha
  const state = async () =>
    (await octokit.graphql<any>('{ repository(owner: "acme", name: "shop") { pullRequest(number: 1) { state } } }'))
      .repository.pullRequest.state
  const served = github.serveStale(/git\/ref\//)
  github.serveStale('query pullRequest')
  expect([await main(), served.length]).toEqual([github.tip('main'), 0])
  const before = github.push('main', { later: '' })
  const after = github.merge(1)
  await api('POST ~/issues/2/comments', { body: 'A change that is beside the point' })
  expect([await main(), await main(), await state(), await state()]).toEqual([before, after, 'OPEN', 'MERGED'])
  expect(served).toHaveLength(1)
})

test('refuses a kind of write until healed, in the manner of REST or GraphQL', async () => {
  await chain()
  github.traffic.refuse('PATCH /repos/{owner}/{repo}/pulls/{pull_number}', 422)
  github.traffic.refuse('mutation convertPullRequestToDraft', 403)
  const convert = () =>
    octokit.graphql('mutation { convertPullRequestToDraft(input: { pullRequestId: "PR_1" }) { clientMutationId } }')
  await expect(api('PATCH ~/pulls/1', { title: 'New' })).rejects.toMatchObject({ status: 422 })
  await expect(convert()).rejects.toMatchObject({ errors: [{ type: 'FORBIDDEN' }] })
  expect(github.pull(1)).toMatchObject({ title: 'Changes on a', draft: false })
  github.traffic.heal()
  await convert()
  expect(github.pull(1).draft).toBe(true)
})

test('a retarget starts no workflow, and the next push does', async () => {
  await chain({ workflows: [{ file: 'ci.yml', branches: /^main$/ }] })
  github.edit(2, { base: 'main' })
  expect(github.workflowRuns.map(({ pull }) => pull)).toEqual([1])
  const head = github.push('b', { more: '' })
  expect(github.workflowRuns.at(-1)).toEqual({ file: 'ci.yml', pull: 2, head, base: 'main' })
  expect(github.checks('b')).toMatchObject([{ name: 'test', conclusion: 'success' }])
})

test("a diff that widens between two requests is recorded, and the new files' owners are asked", async () => {
  await chain({ codeOwners: { 'common/': 'acme/payments', 'billing/': 'reviewer' } })
  github.merge(1, 'squash')
  expect(github.pull(2).ownersAsked).toEqual(['reviewer'])
  await api('PATCH ~/pulls/2', { base: 'main' })
  github.push('b', { 'billing/b': 'b\n' }, { from: 'main' })
  expect(github.diffs.filter(({ added }) => added.length > 0)).toMatchObject([
    { number: 2, added: ['common/a'], by: 'PATCH /repos/{owner}/{repo}/pulls/{pull_number}' },
  ])
  expect(github.pull(2)).toMatchObject({ ownersAsked: ['reviewer', 'acme/payments'], teamReviewers: ['payments'] })
})
