// What counts as CI that has passed. Each hold is lifted again, or spares a sibling.
import { describe, expect, test } from '@jest/globals'
import { land } from '../../src/publish/index.js'
import { approveAll } from '../publish/team.js'
import { threeParts } from '../publish/three-parts.js'

const ALL = ['a', 'b', 'c']
const NO_TEST = 'checks-unknown: test must run on this head'

async function approved(ci?: string, options = {}) {
  const shop = await threeParts({
    files: { 'check.js': '', ...(ci && { '.github/workflows/ci.yml': ci }) },
    ...options,
  })
  approveAll(shop.github)
  return shop
}

/** Only a licence bot has reported on the parts. */
async function licensed(ci?: string, testedOn = ['main', 'refactor']) {
  const shop = await approved(ci)
  for (const branch of testedOn) shop.github.reportCheck(branch, 'success')
  for (const name of ALL) shop.github.reportStatus(shop.branch(name), 'success', 'license/cla')
  return shop
}

describe('a check that the base and the original both run', () => {
  test('must pass, and neither a licence bot nor a skip stands in for it', async () => {
    const { github, branch, ...shop } = await licensed()
    github.reportCheck('main', 'success', 'deploy')
    github.reportCheck('refactor', 'success', 'preview')
    // The tip of the base is too new to have any check.
    github.push('main', { 'other.txt': 'other\n' })
    github.reportCheck(branch('b'), 'skipped')
    github.reportCheck(branch('c'), 'success')
    expect((await shop.status()).parts.map(({ ci }) => ci)).toEqual(['partial', 'partial', 'passed'])
    expect(await shop.settle(land)).toEqual({ a: NO_TEST, b: NO_TEST })
    github.reportCheck(branch('a'), 'success')
    expect(await shop.settle()).toEqual({ b: NO_TEST })
  })

  test('must pass where it is a commit status', async () => {
    const { github, branch, ...shop } = await licensed(undefined, [])
    for (const revision of ['main', 'refactor', branch('b'), branch('c')])
      github.reportStatus(revision, 'success', 'test')
    expect(await shop.settle(land)).toEqual({ a: NO_TEST })
  })

  test.each([
    ["paths: ['**/a/*.txt', 'b/**', '!b/notes.txt']", { a: NO_TEST }],
    ["paths-ignore: ['c/**']", { a: NO_TEST, b: NO_TEST }],
    ['branches: [release]', {}],
  ])('is not awaited where the filter %s leaves the part out', async (filter, left) => {
    const shop = await licensed(`on:\n  push:\n    branches: [main]\n  pull_request:\n    ${filter}\n`)
    expect(await shop.settle(land)).toEqual(left)
    expect(shop.merged()).toEqual(ALL.filter((name) => !(name in left)))
  })

  test('is not awaited where a job of its workflow has chosen to skip it', async () => {
    const { github, branch, ...shop } = await licensed(
      "on: pull_request\njobs:\n  test:\n    if: needs.changes.outputs.code == 'true'\n",
    )
    for (const name of ['b', 'c']) github.reportCheck(branch(name), 'skipped')
    github.reportCheck(branch('c'), 'success', 'changes')
    expect(await shop.settle(land)).toEqual({ a: NO_TEST, b: NO_TEST })
  })

  test('is not awaited once the base has renamed it', async () => {
    const { github, branch, ...shop } = await licensed('on: [push, pull_request]\n')
    for (const revision of [github.push('main', { 'other.txt': 'other\n' }), branch('c')])
      github.reportCheck(revision, 'success', 'unit')
    await shop.run(land)
    expect(shop.merged()).toEqual(['c'])
  })
})

test('a workflow that runs only for pull requests is awaited too', async () => {
  const { github, branch, ...shop } = await licensed('on: pull_request\n', ['refactor'])
  for (const name of ['b', 'c']) github.reportCheck(branch(name), 'success')
  expect(await shop.settle(land)).toEqual({ a: 'checks-unknown: .github/workflows/ci.yml must run on this head' })
})

test('a later run that skips a job leaves its verdict standing', async () => {
  const { github, branch, ...shop } = await approved()
  for (const [name, result] of [
    ['a', 'failure'],
    ['b', 'cancelled'],
    ['c', 'success'],
  ] as const) {
    github.reportCheck(branch(name), 'success', 'lint', { workflow: 'lint.yml' })
    github.reportCheck(branch(name), result)
    github.reportCheck(branch(name), 'skipped', 'test', { newRun: true })
  }
  expect(await shop.settle(land)).toEqual({ a: 'checks-failed: test', b: 'checks-failed: test' })
  github.reportCheck(branch('a'), 'success', 'test', { newRun: true })
  expect(await shop.settle()).toEqual({ b: 'checks-failed: test' })
})

test('a run with no job is seen, unless it is no CI of the head', async () => {
  const { github, branch, ...shop } = await approved()
  shop.ready()
  github.reportRun(branch('a'), 'queued', { workflow: 'slow.yml' })
  github.reportRun(branch('b'), 'startup_failure', { workflow: 'slow.yml' })
  github.reportRun(branch('c'), 'action_required', { workflow: 'slow.yml' })
  expect(await shop.settle(land)).toEqual({ a: 'checks-running', b: 'checks-failed: slow.yml', c: 'checks-running' })

  github.reportRun(branch('a'), 'queued', { workflow: 'splitbot.yml' })
  github.reportRun(branch('a'), 'startup_failure', { workflow: 'manual.yml', event: 'workflow_dispatch' })
  for (const name of ALL)
    github.reportCheck(branch(name), 'success', 'slow', { workflow: 'slow.yml', newRun: name !== 'a' })
  await shop.settle()
  expect(shop.merged()).toEqual(ALL)
})

test('a cancelled twin gives way to the run that went on, whichever began first', async () => {
  const { github, branch, ...shop } = await approved()
  const unexpanded = 'test (${{ matrix.os }})'
  const survivor = github.reportRun(branch('b'), 'queued')
  for (const name of ALL) github.reportCheck(branch(name), 'cancelled', unexpanded, { newRun: true })
  github.reportCheck(branch('b'), 'success', 'test (linux)', { inRun: survivor })
  github.reportCheck(branch('c'), 'success', 'test (linux)', { newRun: true })
  github.reportCheck(branch('a'), 'success', 'lint', { workflow: 'lint.yml' })
  expect(await shop.settle(land)).toEqual({ a: `checks-failed: ${unexpanded}` })
})

test('a fine-grained token lands by the jobs of Actions, and says what else it cannot read', async () => {
  const { github, branch, ...shop } = await approved(undefined, { fineGrainedTokens: true })
  github.reportCheck(branch('a'), 'failure')
  for (const name of ['b', 'c']) github.reportCheck(branch(name), 'success')
  await shop.run(({ forge }) =>
    forge.setCheck(github.tip(branch('b'))!, { passed: true, title: 'An App', summary: '' }),
  )
  expect(await shop.settle(land, { token: github.tokenFor('maintainer') })).toEqual({
    a: 'checks-failed: test',
    b: expect.stringMatching(/^checks-unknown: a fine-grained token .* classic token/),
  })
})
