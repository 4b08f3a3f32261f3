import { setTimeout as sleep } from 'node:timers/promises'
import type { Logger } from 'probot'
import type { Task } from '../events/task.js'
import { Consumer, type Outcome } from '../queue/consumer.js'
import type { Lease, Queue } from '../queue/queue.js'
import { overBudgetRefusal } from './budget.js'
import { describeError } from './log.js'
import type { Assignment, Result } from './messages.js'
import type { Metrics } from './metrics.js'
import type { Settings } from './settings.js'
import type { Threads } from './threads.js'

/**
 * Triage has its own queue, so that a comment gets its reaction while every worker is busy splitting. `timers` holds
 * what is not due for minutes or days.
 */
export type Queues = Record<'triage' | 'work' | 'timers', Queue>

const TRIAGE_PLACES = 4
/** From this failure on, the user is told. */
const ATTEMPTS = 4
/** If the user cannot be told either, trying goes on for about a day. */
const MOST_ATTEMPTS = 150
/** A job that servers keep dying on is probably what kills them. */
const MOST_ABANDONED = 5
const LONGEST_DELAY_MS = 600_000
/** In write intervals. */
const DELAYS = { firstRetry: 5, ciNews: 30 }

export interface Origin {
  delivery: string
  installation: number
  /** The id names the lanes, as it outlasts a rename. */
  repository: { id: number; owner: string; repo: string }
}

interface Body extends Pick<Origin, 'repository'> {
  task: Task
  /** Set on a task that only waits, and is then passed on. */
  notBefore?: number
}

interface Parts {
  settings: Settings
  queues: Queues
  threads: Threads
  metrics: Metrics
  log: Logger
}

/** Stores tasks as jobs, runs them on threads, and decides what becomes of those that fail. */
export class Jobs {
  private readonly parts: Parts
  private readonly consumers: Record<keyof Queues, Consumer>
  /** Known from the first job on. */
  private ownLogin: string | undefined

  constructor(parts: Parts) {
    const { settings, queues, log } = parts
    const consume = (queue: Queue, places: number): Consumer =>
      new Consumer({
        queue,
        places,
        leaseMs: settings.leaseMs,
        run: (lease, signal) => this.run(lease, signal),
        onError: (error) => log.error({ error: describeError(error) }, 'The queue failed'),
      })
    this.parts = parts
    this.consumers = {
      triage: consume(queues.triage, TRIAGE_PLACES),
      work: consume(queues.work, settings.workers),
      timers: consume(queues.timers, TRIAGE_PLACES),
    }
  }

  start(): void {
    for (const consumer of Object.values(this.consumers)) consumer.start()
  }

  async stop(graceMs: number): Promise<void> {
    await Promise.all(Object.values(this.consumers).map((consumer) => consumer.stop(graceMs)))
  }

  async add({ delivery, installation, repository }: Origin, task: Task): Promise<void> {
    // Every branch and pull request that the App writes comes back as an event, with nothing new in it.
    if (task.kind === 'event' && task.sender === this.ownLogin) return
    const body: Body = { repository, task }
    let [queue, lane]: [keyof Queues, string | number] =
      task.kind === 'comment' || task.kind === 'event' ? ['triage', task.kind] : ['work', task.number]
    const period = this.parts.settings.app.writeIntervalMs * DELAYS.ciNews
    if (task.kind === 'reconcile' && task.afterCi) {
      // News of one period has one body, so it becomes one job. It waits aside, where it holds up no command.
      ;[queue, lane] = ['triage', 'ci']
      body.task = { kind: 'reconcile', number: task.number }
      body.notBefore = period && Math.ceil(Date.now() / period) * period
    }
    // A late repeat of a command could undo a later one. Other tasks do no harm twice.
    const once = 'comment' in task ? `${repository.id}/${task.comment.id}` : undefined
    const job = { lane: `${repository.id}/${lane}`, installation, delivery, body: JSON.stringify(body) }
    await this.parts.queues[queue].add(job, once)
    this.consumers[queue].wake()
  }

  private async run({ job, failures, abandoned }: Lease, signal: AbortSignal): Promise<Outcome> {
    const { delivery, installation } = job
    const { repository, task, notBefore } = JSON.parse(job.body) as Body
    const origin = { delivery, installation, repository }
    if (notBefore !== undefined) {
      if (notBefore > Date.now()) return { until: notBefore, failed: false }
      await this.add(origin, task)
      return undefined
    }

    const { owner, repo } = repository
    const pull = 'number' in task ? task.number : undefined
    const log = this.parts.log.child({ delivery, repository: `${owner}/${repo}`, pull, task: task.kind })
    const assignment = { installation, owner, repo, task }
    const hopeless = abandoned >= MOST_ABANDONED
    let result = hopeless ? { error: 'Servers keep dying on this job' } : await this.attempt(assignment, log, signal)
    if ('exceeded' in result) {
      // Another try would cost as much again, and end the same way.
      const refuse = overBudgetRefusal(this.parts.settings.budget, result.exceeded)
      result = await this.attempt({ ...assignment, refuse }, log, signal)
    } else if ('error' in result && (hopeless || failures + 1 >= ATTEMPTS)) {
      log.error({ error: result.error }, 'Giving up the job')
      result = await this.attempt({ ...assignment, reportFailure: delivery }, log, signal)
    }

    if ('rateLimitedUntil' in result) return { until: result.rateLimitedUntil, failed: false }
    if ('error' in result || 'exceeded' in result) {
      if (failures + 1 >= MOST_ATTEMPTS) {
        log.error('Dropping the job: nobody could be told that it failed')
        return undefined
      }
      const firstDelay = Math.max(this.parts.settings.app.writeIntervalMs, 10) * DELAYS.firstRetry
      return { until: Date.now() + Math.min(firstDelay * 4 ** failures, LONGEST_DELAY_MS), failed: true }
    }
    for (const next of result.next) await this.add(origin, next)
    if (result.later) await this.setTimer(origin, result.later.number, result.later.at)
    return undefined
  }

  /** Each time has a lane of its own, since the first job of a lane holds up the others. */
  private async setTimer({ delivery, installation, repository }: Origin, number: number, at: number): Promise<void> {
    const body: Body = { repository, task: { kind: 'reconcile', number }, notBefore: at }
    const lane = `${repository.id}/${number}@${at}`
    await this.parts.queues.timers.add({ lane, installation, delivery, body: JSON.stringify(body) })
  }

  private async attempt(assignment: Assignment, log: Logger, signal: AbortSignal): Promise<Result> {
    const { settings, queues, threads, metrics } = this.parts
    const noteLimit = (until: number): void => {
      metrics.rateLimits.inc()
      log.warn({ until: new Date(until) }, "Waiting for GitHub's rate limit")
    }
    const stopTimer = metrics.jobSeconds.startTimer({ kind: assignment.task.kind })
    const result = await threads.run(assignment, {
      signal,
      turnToWrite: async () =>
        sleep(await queues.work.bookWrite(assignment.installation, settings.app.writeIntervalMs)),
      onReport: (report) => {
        if ('request' in report) metrics.requests.inc(report.request)
        else if ('ownLogin' in report) this.ownLogin = report.ownLogin
        else noteLimit(report.waitingUntil)
      },
    })
    if ('rateLimitedUntil' in result) {
      stopTimer({ result: 'rate-limited' })
      noteLimit(result.rateLimitedUntil)
    } else if ('exceeded' in result) {
      log.error(
        { exceeded: result.exceeded, seconds: stopTimer({ result: 'over-budget' }) },
        'The job is over its budget',
      )
    } else if ('error' in result) {
      log.warn({ error: result.error, seconds: stopTimer({ result: 'failed' }) }, 'The job failed')
    } else {
      const { refused } = result
      log.info({ refused, seconds: stopTimer({ result: refused ? 'refused' : 'done' }) }, 'The job is over')
    }
    return result
  }
}
