import { expect, test } from '@jest/globals'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'yaml'
import { runAction } from '../../src/app/action.js'
import { runPullRequestCommand } from '../../src/app/pull-request-command.js'
import { approveAll, expectLanded } from '../publish/team.js'
import type { StandIn } from '../stand-in/index.js'
import { scratchFolder } from '../support/files.js'
import { splitbot, standIn, startApp } from './app-process.js'
import { dashboardsOn, expectRightSplit, FILES, openRefactor, partOf, PARTS, repliesOn } from './small-refactor.js'

const WORKFLOW = parse(readFileSync(new URL('../../docs/splitbot.yml', import.meta.url), 'utf8'))
const [JOB] = Object.keys(WORKFLOW.jobs)

const withToken = (github: StandIn, GITHUB_TOKEN: string) => ({
  GITHUB_TOKEN,
  GITHUB_API_URL: github.url,
  SPLITBOT_WRITE_INTERVAL_MS: '0',
})

function runEnvironment(github: StandIn, GITHUB_EVENT_NAME: string, payload: object) {
  const GITHUB_EVENT_PATH = join(scratchFolder(), 'event.json')
  writeFileSync(GITHUB_EVENT_PATH, JSON.stringify(payload))
  return {
    ...withToken(github, github.actionsToken()),
    GITHUB_EVENT_NAME,
    GITHUB_EVENT_PATH,
    GITHUB_REPOSITORY: 'acme/shop',
  }
}

/**
 * Plays GitHub Actions with the documented workflow's triggers and permissions, for the events from now on. As in a
 * public repository, `pull_request_target` starts nothing.
 */
function actionsOn(github: StandIn) {
  const granted = Object.entries<'read' | 'write'>(WORKFLOW.permissions).map(([name, level]) => [
    name.replace('-', '_'),
    level,
  ])
  github.settings.actionsPermissions = { metadata: 'read', ...Object.fromEntries(granted) }
  let seen = github.webhooks.all.length
  return async function runWorkflows() {
    while (seen < github.webhooks.all.length) {
      const { event: name, payload } = github.webhooks.all[seen++]
      const triggers = name in WORKFLOW.on && (WORKFLOW.on[name]?.types?.includes(payload.action) ?? true)
      // What GITHUB_TOKEN does starts no run.
      if (!triggers || payload.sender.login === 'github-actions[bot]') continue
      const head = payload.pull_request?.head
      if (head?.repo.fork) continue
      await runAction(runEnvironment(github, name, payload))
      if (head) github.reportCheck(head.sha, 'success', JOB, { workflow: 'splitbot.yml', newRun: true })
    }
  }
}

async function landAll(github: StandIn, number: number, catchUp: () => Promise<unknown>) {
  for (const [at, name] of PARTS.entries()) {
    expectRightSplit(github, number, PARTS.slice(0, at))
    github.merge(partOf(github, number, name).number, at % 2 ? 'rebase' : 'squash')
    await catchUp()
  }
  expect(github.treeOf('main')).toBe(github.treeOf('refactor'))
  expect(github.pull(number).state).toBe('closed')
  expect(github.branches()).toEqual(['main', 'refactor'])
}

test('`pr` takes a split to its removal', async () => {
  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  const environment = withToken(github, github.tokenFor('maintainer'))
  const program = splitbot(['pr', `${github.pullUrl(number)}/files`], environment)
  expect([await program.exited, program.output()]).toEqual([0, expect.stringContaining('remove-stubs')])
  expect(github.statuses(`split/${number}/remove-stubs`)).toMatchObject([{ context: 'splitbot', state: 'failure' }])
  await landAll(github, number, () =>
    runPullRequestCommand({ url: github.pullUrl(number), command: 'status', environment }),
  )
})

test('`pr` says what is wrong, and posts nothing', async () => {
  const github = await standIn({ files: FILES })
  const url = github.pullUrl(openRefactor(github))
  const environment = withToken(github, github.tokenFor('maintainer'))
  const mistakes: [object, string][] = [
    [{ url: 'acme/shop' }, 'not the address of a pull request'],
    [{ command: 'stauts' }, 'not a command'],
    [{ command: 'port' }, 'has not been split'],
    [{ environment: withToken(github, '') }, 'GITHUB_TOKEN is not set'],
    [{ environment: withToken(github, 'wrong') }, 'does not accept the credentials'],
    [{ environment: {} }, 'is not github.com'],
  ]
  for (const [change, message] of mistakes) {
    await expect(runPullRequestCommand({ url, environment, ...change })).rejects.toThrow(message)
  }
  expect(github.traffic.writes).toEqual([])
})

test('`action` takes a split from comment to removal', async () => {
  const github = await standIn({ files: FILES, deleteBranchOnMerge: true })
  const runWorkflows = actionsOn(github)
  const number = openRefactor(github)
  const other = openRefactor(github, 'outsider:other')
  github.comment(other, '/split', { by: 'outsider' })
  github.close(other)
  github.comment(number, '/split')
  await runWorkflows()
  expect(repliesOn(github, other)).toEqual([expect.stringContaining('write permission')])
  await landAll(github, number, runWorkflows)
})

const GREEN = () => ({ passed: true, output: '' })

test('`pr` joins parts, and lands all that it can at each run', async () => {
  const github = await standIn({ files: FILES, mergeStateUnknownTimes: 1 })
  const number = openRefactor(github)
  const [url, environment] = [github.pullUrl(number), withToken(github, github.tokenFor('maintainer'))]
  await runPullRequestCommand({ url, environment })
  expect(await splitbot(['pr', url, 'join', 'billing', 'search'], environment).exited).toBe(0)
  const program = splitbot(['pr', url, 'land'], environment)
  expect([await program.exited, program.output()]).toEqual([0, expect.stringContaining('foundation: no CI has run')])
  for (const name of ['foundation', 'billing', 'remove-stubs']) {
    github.reportCheck(partOf(github, number, name).head, 'success')
    approveAll(github)
    const { parts } = await runPullRequestCommand({ url, command: 'status', environment })
    expect(parts.find((part) => part.name === name)!.state).toBe('landed')
  }
  expectLanded(github, number, GREEN)
})

test('`action` lands a split on the events of the documented workflow', async () => {
  const github = await standIn({ files: FILES })
  const runWorkflows = actionsOn(github)
  const number = openRefactor(github)
  for (const command of ['/split', '/split land']) github.comment(number, command)
  await runWorkflows()
  // What GITHUB_TOKEN merges starts no CI on the base.
  for (const name of PARTS) {
    const { head } = partOf(github, number, name)
    if (name === 'foundation') github.reportCheck(head, 'success')
    approveAll(github)
    await runWorkflows()
    if (name === 'foundation') continue
    github.reportCheck(head, 'success')
    await runAction(runEnvironment(github, 'workflow_run', { workflow_run: { head_branch: head } }))
  }
  expectLanded(github, number, GREEN)
})

test.each([
  ['maintainer', 1],
  ['reader', 2],
])("`action` gives way to a `/split pause` that waits behind it, if that is a writer's (%s)", async (by, merges) => {
  const github = await standIn({ files: { '.github/split.yml': 'groups:\n  a: a/\n  b: b/\n' } })
  const runWorkflows = actionsOn(github)
  github.push('notes', { 'a/notes.txt': 'apples\n', 'b/notes.txt': 'berries\n' })
  const number = github.open('notes')
  github.comment(number, '/split')
  await runWorkflows()
  for (const name of ['a', 'b']) github.reportCheck(partOf(github, number, name).head, 'success')
  approveAll(github)
  github.comment(number, '/split land')
  github.traffic.at(/PUT .*merge/, () => github.comment(number, '/split pause', { by }))
  await runWorkflows()
  expect(github.pulls.filter(({ merged }) => merged)).toHaveLength(merges)
})

test('`action` follows pull requests with no pull_request_target, and its job is not the check', async () => {
  const github = await standIn({ files: FILES })
  const runWorkflows = actionsOn(github)
  github.push('settings', { '.github/split.yml': 'maxFile: 3\n' })
  github.open('settings')
  await runWorkflows()
  expect(github.checks('settings').filter(({ name }) => name === 'splitbot')).toMatchObject([{ conclusion: 'failure' }])
  expect(github.checks('settings')).toHaveLength(2)
})

test("`action` leaves a person's draft alone after its own job has failed there", async () => {
  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  const runWorkflows = actionsOn(github)
  github.comment(number, '/split')
  await runWorkflows()
  const part = partOf(github, number, 'foundation')
  part.draft = true
  // The job's name in earlier copies of the workflow.
  github.reportCheck(part.head, 'failure', 'splitbot', { workflow: 'splitbot.yml' })
  await runAction(runEnvironment(github, 'schedule', {}))
  expect(part.draft).toBe(true)
})

test('`action` takes pull_request_target where a policy allows it', async () => {
  const github = await standIn({ files: FILES })
  github.push('outsider:settings', { '.github/split.yml': 'maxFile: 3\n' })
  const { headSha } = github.pull(github.open('outsider:settings', { by: 'outsider' }))
  await runAction(runEnvironment(github, 'pull_request_target', github.webhooks.all.at(-1)!.payload))
  expect(github.checks(headSha)).toMatchObject([{ name: 'splitbot', conclusion: 'failure' }])
})

test('`action` names a missing event and an outage, and calls neither a fault of its own', async () => {
  const github = await standIn({ files: FILES })
  const environment = runEnvironment(github, 'schedule', {})
  const GITHUB_EVENT_PATH = join(scratchFolder(), 'missing.json')
  await expect(runAction({ ...environment, GITHUB_EVENT_PATH })).rejects.toThrow('cannot be read as an event')
  github.traffic.fail(() => true, { status: 503, times: Infinity })
  await expect(runAction(environment)).rejects.toMatchObject({ fix: expect.stringContaining('again later') })
})

test('a split passes from `pr` to `action` to the App', async () => {
  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  await runPullRequestCommand({
    url: github.pullUrl(number),
    environment: withToken(github, github.tokenFor('maintainer')),
  })

  github.merge(partOf(github, number, 'foundation').number, 'squash')
  expect(await splitbot(['action'], runEnvironment(github, 'schedule', {})).exited).toBe(0)
  expectRightSplit(github, number, ['foundation'])

  const app = await startApp(github)
  for (const name of PARTS.slice(1)) {
    github.merge(partOf(github, number, name).number)
    await app.idle()
  }
  expect(github.pull(number).state).toBe('closed')
  expect(dashboardsOn(github, number)).toHaveLength(1)
})
