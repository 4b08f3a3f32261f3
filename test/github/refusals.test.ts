import { describe, expect, test } from '@jest/globals'
import { connect, manyFiles, start } from './connect.js'

const REPORT = { passed: false, title: 'Not yet', summary: '' }

async function withPull(options = {}) {
  const connection = await start(options)
  connection.standIn.push('a', { a: 'a' })
  return { ...connection, number: connection.standIn.open('a') }
}

const checksOf = async (forge) =>
  (await forge.pullRequestsFrom(['a']))[0].checks.map(({ name, state }) => `${name} ${state}`)

describe('reading parts', () => {
  test('works with a classic token that lacks read:org', async () => {
    const { standIn, forge, number } = await withPull({ tokenScopes: ['repo'] })
    await forge.requestReviewers(number, ['reviewer', 'acme/payments'])
    const asPerson = (await connect(standIn, standIn.tokenFor('maintainer'))).forge
    expect(await asPerson.pullRequestsFrom(['a'])).toMatchObject([{ number, requestedReviewers: ['reviewer'] }])
    expect(await asPerson.requestReviewers(number, ['acme/payments'])).toEqual(['acme/payments'])
  })

  test('never starts with more than GitHub is known to bear', async () => {
    const { standIn, forge } = await withPull()
    const branches = ['a', ...Array.from({ length: 59 }, (_, n) => `part ${n}`)]
    expect(await forge.pullRequestsFrom(branches)).toHaveLength(1)
    expect(standIn.traffic.reads).toHaveLength(6)
  })

  test('shrinks a query that is too heavy down to one pull request, and never repeats it', async () => {
    const { standIn, forge } = await withPull({ limits: { pullsPerQuery: 1 } })
    standIn.close(1)
    standIn.open('a')
    for (const branch of ['b', 'c']) standIn.push(branch, { branch })
    standIn.open('c')
    expect((await forge.pullRequestsFrom(['a', 'b', 'c', 'd'])).map(({ number }) => number)).toEqual([1, 2, 3])
    const sent = standIn.traffic.reads.map(({ body }) => JSON.stringify(body))
    expect(sent).toEqual([...new Set(sent)])
  })

  test('still reports an outage', async () => {
    const { standIn, forge } = await withPull()
    standIn.traffic.fail(/graphql/, { times: Infinity })
    await expect(forge.pullRequestsFrom(['a', 'b'])).rejects.toMatchObject({ name: 'GitHubUnavailable' })
  })

  test('says which are in the merge queue', async () => {
    const { standIn, forge, number } = await withPull()
    standIn.enqueue(number)
    expect(await forge.pullRequestsFrom(['a'])).toMatchObject([{ inMergeQueue: true }])
    standIn.eject(number)
    expect(await forge.pullRequestsFrom(['a'])).toMatchObject([{ inMergeQueue: false }])
  })
})

describe('checks', () => {
  test.each([true, false])('of one name from two workflows both show; with actions: read %s', async (mayRead) => {
    const { standIn, forge } = await withPull()
    if (!mayRead) delete standIn.settings.appPermissions.actions
    standIn.reportCheck('a', 'failure', 'test', { workflow: 'server.yml' })
    standIn.reportCheck('a', 'success', 'test', { workflow: 'client.yml' })
    standIn.reportStatus('a', 'success', 'test')
    expect(await checksOf(forge)).toEqual(['test failed', 'test passed', 'test passed'])
    standIn.reportCheck('a', 'success', 'test', { workflow: 'server.yml' })
    expect(await checksOf(forge)).not.toContain('test failed')
  })

  test('of a new run replace those of the same workflow, and name its file', async () => {
    const { standIn, forge } = await withPull()
    standIn.reportCheck('a', 'cancelled')
    standIn.reportCheck('a', 'success', 'test', { newRun: true })
    const [{ checks }] = await forge.pullRequestsFrom(['a'])
    expect(checks).toEqual([{ name: 'test', state: 'passed', workflow: '.github/workflows/ci.yml' }])
  })

  test.each(['splitbot', 'splitbot-action'])("of a job named %s are neither splitbot's check nor CI", async (job) => {
    const { standIn } = await withPull()
    const { forge } = await connect(standIn, standIn.actionsToken())
    standIn.reportCheck('a', 'failure', job, { workflow: 'splitbot.yml' })
    expect(await checksOf(forge)).toEqual([])
    await forge.setCheck(standIn.tip('a')!, REPORT)
    standIn.reportCheck('a', 'success', job, { workflow: 'splitbot.yml', newRun: true })
    expect(await checksOf(forge)).toEqual(['splitbot failed'])
  })

  test('that the token may not see are not taken for absent', async () => {
    const { standIn, forge } = await withPull()
    standIn.reportCheck('a', 'success')
    standIn.reportStatus('a', 'failure')
    expect(await forge.pullRequestsFrom(['a'])).toMatchObject([{ hasHiddenChecks: false }])
    delete standIn.settings.appPermissions.statuses
    expect(await forge.pullRequestsFrom(['a'])).toMatchObject([{ checks: [{ name: 'test' }], hasHiddenChecks: true }])
  })
})

describe('writing', () => {
  test('opens a pull request whose head GitHub has not seen yet, and refuses one whose head is not there', async () => {
    const { standIn, forge } = await start({ headInvalidTimes: 2 })
    standIn.push('a', { a: 'a' })
    const request = { title: 'A', body: '', headBranch: 'a', baseBranch: 'main', draft: false }
    expect(await forge.createPullRequest(request)).toMatchObject({ number: 1 })
    await expect(forge.createPullRequest({ ...request, headBranch: 'gone' })).rejects.toMatchObject({
      name: 'Refusal',
      message: expect.stringContaining('head invalid'),
    })
  })

  test('finds the pull request that already exists behind a stale listing', async () => {
    const { standIn, forge } = await start()
    standIn.push('a', { a: 'a' })
    const served = standIn.serveStale('GET /repos/{owner}/{repo}/pulls')
    const number = standIn.open('a')
    const request = { title: 'A', body: '', headBranch: 'a', baseBranch: 'main', draft: false }
    expect(await forge.createPullRequest(request)).toMatchObject({ number })
    expect(served).toHaveLength(1)
  })

  test('marks a draft ready though a stale read says that it is', async () => {
    const { standIn, forge, number } = await withPull()
    await forge.setDraft(number, true)
    standIn.serveStale(/pulls\/1$/)
    standIn.markReady(number)
    await forge.setDraft(number, true)
    expect(standIn.pull(number).draft).toBe(true)
  })

  test('adds the labels that exist, and names the others', async () => {
    const { standIn, forge, number } = await withPull({ labels: ['split'] })
    standIn.settings.appPermissions.issues = 'read'
    await expect(forge.addLabels(number, ['typo', 'split'])).rejects.toMatchObject({
      kind: 'missing-label',
      message: expect.stringContaining('no label "typo",'),
    })
    expect(standIn.pull(number).labels).toEqual(['split'])
  })

  test('names a locked conversation and a missing permission', async () => {
    const { standIn, forge, number } = await withPull()
    standIn.lock(number)
    await expect(forge.createComment(number, 'Hello')).rejects.toMatchObject({ kind: 'locked' })
    standIn.settings.appPermissions.contents = 'read'
    await expect(forge.setDraft(number, true)).rejects.toMatchObject({ kind: 'forbidden' })
  })
})

describe('refs', () => {
  const update = (standIn, branch, next) => ({ name: `refs/heads/${branch}`, expected: standIn.tip(branch), next })

  describe.each([true, false])('with updateRefs %s', (updateRefs) => {
    test.each([
      ['force-push', (standIn) => standIn.settings.rules.push({ type: 'non_fast_forward', branches: /^a$/ })],
      ['unsigned', (standIn) => standIn.settings.rules.push({ type: 'required_signatures', branches: /^a$/ })],
      ['rule', (standIn) => standIn.settings.rules.push({ type: 'update', branches: /^a$/ })],
      ['queued', (standIn) => standIn.enqueue(1)],
    ])('a refusal has the kind %s', async (kind, arrange) => {
      const { standIn, github } = await withPull({ updateRefs })
      const next = standIn.push('other', { b: 'b' })
      arrange(standIn)
      const updates = [update(standIn, 'new', next), update(standIn, 'a', next)]
      await expect(github.repository.updateRefs(updates)).rejects.toMatchObject({ kind })
      expect(standIn.tip('new')).toBe(updateRefs ? undefined : next)
    })
  })

  test('go a few at a time, in order, under a push limit', async () => {
    const { standIn, github } = await start({ limits: { refsPerPush: 2 } })
    const names = ['e', 'd', 'c', 'b', 'a']
    await github.repository.updateRefs(names.map((name) => update(standIn, name, standIn.tip('main'))))
    const sent = standIn.traffic.writes.map(({ body }) =>
      body.variables.input.refUpdates.map(({ name }) => name.at(-1)).join(''),
    )
    expect(sent).toEqual(['edcba', 'ed', 'cb', 'a'])
    expect(standIn.branches()).toHaveLength(6)
  })

  test('have their rules read, and commits say whether they are signed', async () => {
    const { standIn, forge, store } = await start({ rules: [{ type: 'required_signatures', branches: /^split\// }] })
    expect(await forge.branchRules('split/1/a')).toEqual({ refusesForcePush: false, requiresSignatures: true })
    const tips = [standIn.push('a', { a: '1' }, { signed: true }), standIn.push('a', { a: '2' })]
    const commits = await store.repository.listCommits(standIn.tip('main')!, tips[1])
    expect(commits.map(({ signed }) => signed)).toEqual([true, undefined])
  })
})

describe('commits are listed although the diff is too heavy to compare', () => {
  test.each([1, 2, 5, 130])('a line of %i', async (count) => {
    const { standIn, github } = await start({ limits: { comparedFiles: 2 } })
    const ids = Array.from({ length: count }, (_, n) =>
      standIn.push(
        'a',
        manyFiles(3, (file) => [`f${file}`, `${n}`]),
      ),
    )
    const base = standIn.push('main', { later: 'text' })
    expect((await github.repository.listCommits(base, ids.at(-1)!)).map(({ id }) => id)).toEqual(ids)
  })

  test('with the base merged in, where the first page gives 500', async () => {
    const { standIn, github, number } = await withPull()
    const ids = [standIn.tip('a')]
    standIn.push('main', { later: '1' })
    ids.push(standIn.pressUpdateBranch(number), standIn.push('a', { b: 'b' }))
    const base = standIn.push('main', { later: '2' })
    standIn.traffic.fail(/compare.*&page=1$/, { status: 500, times: Infinity })
    expect((await github.repository.listCommits(base, ids.at(-1)!)).map(({ id }) => id)).toEqual(ids)
  })
})
