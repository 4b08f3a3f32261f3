import type { EmitterWebhookEvent } from '@octokit/webhooks'
import { readFile } from 'node:fs/promises'
import { listSplits } from '../publish/index.js'
import { Refusal } from '../refusal.js'
import { required, type Environment } from './environment.js'
import { findCommand } from './events/command.js'
import { handle, reportFailure } from './events/handle.js'
import type { Session } from './events/session.js'
import type { Task } from './events/task.js'
import { tasksOf } from './events/webhook.js'
import { Patience } from './patience.js'
import { openTokenSession, refuseIfPassing } from './token-session.js'

const SWEEPS = ['schedule', 'workflow_dispatch']
const STOPS_LANDING = new Map([
  ['pause', true],
  ['abort', true],
  ['land', false],
])

/**
 * `splitbot action`: handles the event of a GitHub Actions run. A refusal is answered on the pull request, as the App
 * does it. Any other failure is thrown, once the remaining tasks have had their turn.
 */
export async function runAction(environment: Environment): Promise<void> {
  const provided = (name: string): string =>
    required(environment, name, 'Run `splitbot action` in a GitHub Actions workflow. Elsewhere, use `splitbot pr`.')
  const name = provided('GITHUB_EVENT_NAME').replace(/^pull_request_target$/, 'pull_request')
  const [owner = '', repo = ''] = provided('GITHUB_REPOSITORY').split('/')
  const payload = await readEvent(provided('GITHUB_EVENT_PATH'))
  const direct = tasksOf({ id: '', name, payload } as EmitterWebhookEvent)
  if (direct.length === 0 && !SWEEPS.includes(name)) return

  const session = await openTokenSession(environment, owner, repo).catch(refuseIfPassing)
  const tasks = SWEEPS.includes(name) ? await everySplit(session).catch(refuseIfPassing) : direct
  const failures: unknown[] = []
  const patience = new Patience()
  for (let task = tasks.shift(); task; task = tasks.shift()) {
    try {
      const { next, later, refused } = await handle(session, task)
      const goingOn = later?.number ?? next.find(({ kind }) => kind === 'reconcile')?.number
      const isSequel = goingOn !== undefined && task.kind !== 'event'
      if (isSequel && (await awaitsPause(session, goingOn))) continue
      tasks.push(...next)
      if (next.length > 0) patience.renew()
      if (later && (await patience.awaits(later))) tasks.push({ kind: 'reconcile', number: later.number })
      // As JSON, so that a file name cannot start a line, which the runner could take for a workflow command.
      if (refused) console.error(`Refused: ${JSON.stringify(refused).replaceAll('##[', '## [')}`)
    } catch (error) {
      failures.push(error)
      await reportFailure(session, task, `workflow run ${environment.GITHUB_RUN_ID ?? ''}`.trim()).catch(() => {})
    }
  }
  if (failures.length > 0) refuseIfPassing(failures[0])
}

/** Runs take turns, so a `/split pause` would otherwise wait while this one merged all that it could. */
async function awaitsPause({ github }: Session, number: number): Promise<boolean> {
  for (const { body, author } of (await github.forge.comments(number)).toReversed()) {
    const name = findCommand(body)?.name
    if (name && STOPS_LANDING.has(name) && (await github.canWrite(author))) return STOPS_LANDING.get(name) === true
  }
  return false
}

async function readEvent(path: string): Promise<unknown> {
  try {
    return JSON.parse(await readFile(path, 'utf8'))
  } catch (cause) {
    throw new Refusal(`${path} cannot be read as an event.`, "Set GITHUB_EVENT_PATH to the event's JSON file.", {
      cause,
    })
  }
}

/** Makes up for events that started no run. */
async function everySplit({ store }: Session): Promise<Task[]> {
  const splits = (await listSplits(store)).filter(({ id, aborted }) => /^\d+$/.test(id) && !aborted)
  return splits.map(({ id }) => ({ kind: 'reconcile', number: Number(id) }))
}
