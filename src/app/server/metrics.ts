import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client'
import type { Queue } from '../queue/queue.js'

export class Metrics {
  readonly registry = new Registry()

  readonly webhooks = new Counter({
    name: 'splitbot_webhooks_total',
    help: 'Verified webhooks, by what became of them',
    labelNames: ['event', 'result'],
    registers: [this.registry],
  })
  readonly jobSeconds = new Histogram({
    name: 'splitbot_job_seconds',
    help: 'Runs of jobs, by kind and by how they ended',
    labelNames: ['kind', 'result'],
    buckets: [0.25, 1, 5, 30, 120, 600],
    registers: [this.registry],
  })
  readonly requests = new Counter({
    name: 'splitbot_github_requests_total',
    help: 'Requests that jobs made to GitHub',
    labelNames: ['kind', 'status'],
    registers: [this.registry],
  })
  readonly rateLimits = new Counter({
    name: 'splitbot_rate_limits_total',
    help: 'Times that a rate limit held up a job',
    registers: [this.registry],
  })

  constructor({ timers, ...queues }: Record<'triage' | 'work' | 'timers', Queue>) {
    collectDefaultMetrics({ register: this.registry })
    const jobs = new Gauge({
      name: 'splitbot_jobs',
      help: 'Jobs that wait or run, on all servers that share the queue',
      labelNames: ['queue'],
      registers: [],
      async collect() {
        for (const [name, queue] of Object.entries(queues))
          this.set({ queue: name }, await queue.size().catch(() => NaN))
      },
    })
    this.registry.registerMetric(jobs)
    const waiting = new Gauge({
      name: 'splitbot_timers',
      help: 'Runs that are set for later, such as reminders',
      registers: [],
      async collect() {
        this.set(await timers.size().catch(() => NaN))
      },
    })
    this.registry.registerMetric(waiting)
  }
}
