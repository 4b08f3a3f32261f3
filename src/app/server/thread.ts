// A worker thread's entry. It does one assignment at a time.
import { parentPort, workerData } from 'node:worker_threads'
import { remembered } from '../../caches.js'
import { GitHubUnavailable, RateLimited, type Octokit } from '../../github/index.js'
import { handle, refuse, reportFailure } from '../events/handle.js'
import { openSession } from '../events/session.js'
import { appOctokit } from './app-octokit.js'
import { describeError } from './log.js'
import type { Assignment, FromThread, Result, ToThread } from './messages.js'
import type { AppSettings } from './settings.js'

const app = workerData as AppSettings
const clients = new Map<number, Octokit>()
const waitingToWrite: (() => void)[] = []
let ownLogin: string | undefined

function send(message: FromThread): void {
  parentPort?.postMessage(message)
}

/** The queue keeps the pace, as all threads and servers share it. */
function turnToWrite(): Promise<void> {
  return new Promise((proceed) => {
    waitingToWrite.push(proceed)
    send({ wantsToWrite: true })
  })
}

async function perform(assignment: Assignment): Promise<Result> {
  const { installation, owner, repo, task, reportFailure: reference } = assignment
  const octokit = remembered(clients, installation, () => appOctokit(app, installation))
  const ended = new AbortController()
  try {
    const session = await openSession({
      octokit,
      installationId: installation,
      owner,
      repo,
      writeIntervalMs: app.writeIntervalMs,
      turnToWrite,
      // Triage has no progress to lose, so it waits in the queue, and not in a thread.
      maxWaitMs: task.kind === 'comment' || task.kind === 'event' ? 0 : undefined,
      signal: ended.signal,
      onWait: ({ resumeAt }) => send({ waitingUntil: resumeAt.getTime() }),
      onRequest: ({ isWrite, status }) => send({ request: { kind: isWrite ? 'write' : 'read', status } }),
    })
    ownLogin ??= (await session.github.identity()).login
    send({ ownLogin })
    if (assignment.refuse) return await refuse(session, task, assignment.refuse)
    if (reference === undefined) return await handle(session, task)
    await reportFailure(session, task, reference)
    return { next: [] }
  } finally {
    // Whatever a failure left running must not write once the lease has gone.
    ended.abort()
  }
}

function resultOfError(error: unknown): Result {
  if (error instanceof RateLimited) return { rateLimitedUntil: error.resumeAt.getTime() }
  return { error: describeError(error), isOutage: error instanceof GitHubUnavailable }
}

parentPort?.on('message', (message: ToThread) => {
  if ('mayWrite' in message) return waitingToWrite.shift()?.()
  void perform(message.assignment)
    .catch(resultOfError)
    .then((result) => send({ result }))
})
