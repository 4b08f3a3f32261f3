import { expect, test } from '@jest/globals'
import { land, pause, reconcile } from '../../src/publish/index.js'
import { approveAll, runCi } from '../publish/team.js'
import { obstaclesIn, threeParts } from '../publish/three-parts.js'

const MERGE = /PUT .*merge(-async)?$/

test('only a writer other than the author approves, and only the change that they saw', async () => {
  const { github, pull, branch, status, ...shop } = await threeParts()
  const reviews = async () => (await status()).parts.map(({ review }) => review)
  for (const by of ['stranger', 'reader', 'author', 'github-actions[bot]'])
    github.review(pull('a').number, 'APPROVED', { by })
  for (const name of ['b', 'c']) github.review(pull(name).number)
  github.review(pull('c').number, 'CHANGES_REQUESTED', { by: 'stranger' })
  expect(await reviews()).toEqual(['none', 'approved', 'approved'])

  github.push(branch('b'), { 'b/more.txt': 'more\n' })
  github.review(pull('c').number, 'CHANGES_REQUESTED', { by: 'author' })
  for (let count = 0; count < 120; count++) github.review(pull('c').number, 'APPROVED', { by: 'stranger' })
  github.review(pull('c').number)
  expect(await reviews()).toEqual(['none', 'outdated', 'changes-requested'])

  runCi(github)
  expect(await shop.obstacles(land)).toEqual(['unapproved', 'approval-outdated', 'changes-requested'])
  expect(shop.dashboards()[0].body).toMatch(
    /Landing is on[^]*needs a writer's approval[^]*changed since it was approved/,
  )
  expect(await shop.writesOf(() => shop.run(land))).toEqual([])
})

test('a new plan for a part ends its approval', async () => {
  const shop = await threeParts()
  shop.ready()
  shop.github.push('refactor', { 'a/notes.txt': 'other\n' })
  expect((await shop.split()).parts.map(({ review }) => review)).toEqual(['outdated', 'approved', 'approved'])
})

test.each([false, true])('a required check that has not reported is running (classic: %s)', async (classic) => {
  const rule = { type: 'required_status_checks' as const, branches: /^main$/, checks: ['test', 'slow'], classic }
  const { github, branch, ...shop } = await threeParts({ rules: [rule] })
  github.reportCheck(branch('a'), 'success')
  github.reportCheck(branch('b'), 'success')
  github.reportCheck(branch('b'), 'skipped', 'slow')
  expect((await shop.status()).parts.map(({ ci }) => ci)).toEqual(['running', 'passed', 'running'])
})

test('waits without checks, for a workflow with jobs to come, and for checks that it cannot see', async () => {
  const { github, branch, ...shop } = await threeParts()
  approveAll(github)
  delete github.settings.appPermissions.statuses
  github.reportCheck(branch('a'), 'skipped')
  github.reportCheck(branch('b'), 'success', 'lint', { hasMoreJobs: true })
  github.reportCheck(branch('c'), 'success')
  github.reportStatus(branch('c'), 'success')
  expect(await shop.obstacles(land)).toEqual(['no-checks', 'checks-running', 'checks-unknown'])
})

test("leaves drafts, other targets and other people's pull requests", async () => {
  const { github, pull, branch, ...shop } = await threeParts({ config: 'maxOpen: 2\n' })
  github.open(branch('c'))
  pull('a').draft = true
  shop.ready()
  github.setBranch('release', 'main')
  github.traffic.at('query pullRequests', () => github.edit(pull('b').number, { base: 'release' }), 'before', 1)
  expect(await shop.obstacles(land)).toEqual(['draft', 'off-base', 'not-ours'])
})

test("an administrator's token bypasses no rule", async () => {
  const rules = [{ type: 'pull_request' as const, branches: /^main$/, approvals: 2, classic: true }]
  const shop = await threeParts({ rules, asyncMerges: 'none', mergeStateUnknownTimes: 1 })
  shop.ready()
  const as = { token: shop.github.tokenFor('maintainer') }
  for (const obstacle of ['undecided', 'blocked']) {
    const view = await shop.run(land, as)
    expect([obstaclesIn(view)[0], view.lookAgain?.when]).toEqual([obstacle, obstacle === 'blocked' ? 'later' : 'soon'])
  }
  shop.github.review(shop.pull('b').number, 'APPROVED', { by: 'maintainer' })
  await shop.run(reconcile, as)
  expect(shop.merged()).toEqual(['b'])
})

test('what happens just before the merge stops it', async () => {
  const { github, pull, branch, ...shop } = await threeParts()
  shop.ready()
  github.traffic.at('mutation updateRefs', () => github.review(pull('a').number, 'CHANGES_REQUESTED'), 'after')
  expect((await shop.obstacles(land))[0]).toBe('changes-requested')
  github.traffic.at('mutation updateRefs', () => github.push('main', { 'other.txt': 'other\n' }), 'after')
  await shop.run(reconcile)
  expect(shop.merged()).toEqual([])
  github.traffic.at(MERGE, () => github.push(branch('b'), { 'b/late.txt': 'late\n' }))
  await shop.run(reconcile)
  expect(shop.merged()).toEqual([])
  await shop.run(reconcile)
  expect(shop.merged()).toEqual(['c'])
})

test('a refused merge is shown, and asked for again only when something has changed', async () => {
  const shop = await threeParts({ mergeMethods: ['merge'], config: 'mergeMethod: squash\n' })
  shop.ready()
  await shop.say('/split land')
  expect(await shop.obstacles()).toEqual(['refused', 'refused', 'refused'])
  expect(shop.dashboards()[0].body).toContain('The squash method is not allowed')
  expect(await shop.writesOf(() => shop.run(reconcile))).toEqual([])
  shop.github.settings.mergeMethods.push('squash')
  await shop.say('/split status')
  expect(shop.merged()).toEqual(['a'])
})

test('a merge that is still pending holds up the others', async () => {
  const shop = await threeParts({ asyncMerges: 'slow' })
  shop.ready()
  shop.github.traffic.at(/GET .*merge-async/, () => shop.github.pull(2).reviews.pop())
  shop.github.traffic.fail(/GET .*merge-async/, { status: 500, times: Infinity })
  await expect(shop.run(land)).rejects.toThrow('not answering')
  shop.github.traffic.heal()
  expect(await shop.obstacles()).toEqual(['unapproved', 'other-part', 'other-part'])
  shop.github.finishMerges()
  expect(await shop.obstacles()).toEqual([undefined, 'base-checks', 'base-checks'])
})

test('an ejected part is not queued again until it changes, even where the run that queued it died', async () => {
  const { github, pull, branch, ...shop } = await threeParts({ mergeQueue: true })
  shop.ready()
  expect(await shop.crashes(land, 2)).toBe(true)
  expect(github.mergeQueue).toEqual([pull('a').number])
  github.eject(pull('a').number)
  expect(await shop.obstacles()).toEqual(['ejected', 'merging', 'other-part'])
  github.eject(pull('b').number)
  github.review(pull('c').number, 'CHANGES_REQUESTED')
  await shop.run(pause)
  expect(await shop.obstacles(land)).toEqual(['ejected', 'ejected', 'changes-requested'])

  github.push(branch('b'), { 'b/fix.txt': 'fix\n' })
  runCi(github)
  github.review(pull('b').number)
  await shop.run(reconcile)
  expect(github.mergeQueue).toEqual([pull('b').number])
})

test('GITHUB_TOKEN queues nothing whose CI is Actions', async () => {
  const shop = await threeParts({ mergeQueue: true })
  shop.ready()
  expect(obstaclesIn(await shop.run(land, { token: shop.github.actionsToken() }))[0]).toBe('queue-unusable')
})

test('only `/split land` from a writer turns landing on, and `/split pause` and `/split abort` end it', async () => {
  const { github, ...shop } = await threeParts()
  await expect(shop.run(pause)).rejects.toThrow('Landing is not on')
  await expect(shop.split('```split\nland: true\n```')).rejects.toThrow('land')
  github.comment(shop.number, '/split land', { by: 'reader' })
  shop.ready()
  await shop.deliver()
  expect(shop.merged()).toEqual([])

  await shop.run(land)
  await shop.say('/split pause')
  runCi(github)
  await shop.deliver()
  expect(shop.merged()).toEqual(['a'])
  expect(shop.dashboards()[0].body).toContain('Landing is paused')

  await shop.say('/split abort')
  expect((await shop.split()).landing).toBeUndefined()
})

test("waits for the base's CI after a landing, and pauses itself where a check newly fails there", async () => {
  const { github, ...shop } = await threeParts()
  shop.ready()
  github.reportCheck('main', 'failure', 'nightly')
  await shop.say('/split land')
  github.reportCheck('main', 'pending')
  github.reportCheck('main', 'failure', 'nightly')
  shop.wait(30)
  expect(await shop.obstacles()).toEqual([undefined, 'base-checks', 'base-checks'])
  await shop.deliver()
  github.reportCheck('main', 'success')
  await shop.deliver()
  expect(shop.merged()).toEqual(['a', 'b'])

  github.reportCheck('main', 'failure')
  await shop.deliver()
  github.reportCheck('main', 'success')
  await shop.deliver()
  expect(shop.merged()).toEqual(['a', 'b'])
  expect(shop.notices().map(({ body }) => body)).toEqual([expect.stringMatching(/paused itself.*`test` failed.*`b`/)])
  await shop.say('/split land')
  expect(shop.merged()).toEqual(['a', 'b', 'c'])
})

test('goes on where the CI of the base does not start, or has moved on to a later commit', async () => {
  const { github, ...shop } = await threeParts()
  shop.ready()
  await shop.say('/split land')
  expect(shop.merged()).toEqual(['a'])
  shop.wait(2)
  await shop.run(reconcile)
  expect(shop.merged()).toEqual(['a', 'b'])

  github.reportCheck('main', 'cancelled')
  github.reportCheck(github.push('main', { 'other.txt': 'other\n' }), 'pending')
  expect((await shop.obstacles())[2]).toBe('base-checks')
  github.reportCheck('main', 'success')
  await shop.run(reconcile)
  expect(shop.merged()).toEqual(['a', 'b', 'c'])
})

test.each(['/split status', '/split'])('pauses itself at a revert that %s is the first to see', async (command) => {
  const { github, ...shop } = await threeParts()
  shop.ready()
  await shop.say('/split land')
  github.revert(shop.pull('a').number)
  runCi(github)
  await shop.say(command)
  expect((await shop.status()).landing).toEqual({ paused: { by: 'revert', part: 'a' } })
  expect(shop.merged()).toEqual(['a'])
  await shop.say('/split land')
  expect(shop.merged()).toContain('b')
})

test('reminds silent reviewers of a ready part once', async () => {
  const { github, pull, branch, ...shop } = await threeParts({ config: 'remindAfter: 2d\n' })
  const reminders = () => ['a', 'b', 'c'].map((name) => shop.notices(pull(name).number).length)
  github.review(pull('b').number, 'COMMENTED')
  github.reportCheck(branch('c'), 'failure')
  shop.wait(47 * 60)
  const { lookAgain } = await shop.status()
  expect(Math.round((lookAgain!.at - Date.now()) / 3_600_000)).toBe(48)
  expect(reminders()).toEqual([0, 0, 0])

  github.reportCheck(branch('c'), 'success')
  shop.wait(2 * 60)
  expect(await shop.crashes(reconcile, 1)).toBe(true)
  await shop.status()
  expect(reminders()).toEqual([1, 0, 0])
  expect(shop.notices(pull('a').number)[0].body).toContain('@reviewer')
  shop.wait(100 * 60)
  expect((await shop.status()).lookAgain).toBeUndefined()
  expect(reminders()).toEqual([1, 0, 1])
})
