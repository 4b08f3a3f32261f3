import { join } from 'node:path'
import type { Logger } from 'probot'
import type { Environment } from './environment.js'
import type { Queue } from './queue/queue.js'
import { listen } from './server/http.js'
import { Jobs } from './server/jobs.js'
import { describeError, openLog } from './server/log.js'
import { Metrics } from './server/metrics.js'
import { recoverDeliveries } from './server/recovery.js'
import { offerRegistration } from './server/registration.js'
import { hasCredentials, readSettings, withEnvFile, type Settings } from './server/settings.js'
import { Threads } from './server/threads.js'

/** With the time to close connections, this stays under the 10 seconds that Docker allows. */
const GRACE_MS = 5000

/** `splitbot serve`. It resolves once SIGTERM or SIGINT has stopped the server, and its jobs are handed over. */
export async function serve(given: Environment): Promise<void> {
  const stopped = new Promise<void>((stop) => process.once('SIGTERM', stop).once('SIGINT', stop))
  const environment = withEnvFile(given)
  if (!hasCredentials(environment)) return offerRegistration(environment, stopped)

  const settings = readSettings(environment)
  const log = await openLog(settings)
  const resources: { close(): Promise<void> }[] = []
  const owned = <T extends { close(): Promise<void> }>(resource: T): T => {
    resources.push(resource)
    return resource
  }
  try {
    const threads = owned(new Threads(settings.app, settings.budget))
    const queues = {
      triage: owned(await openQueue('triage', settings, log)),
      work: owned(await openQueue('work', settings, log)),
      timers: owned(await openQueue('timers', settings, log)),
    }
    const metrics = new Metrics(queues)
    const jobs = new Jobs({ settings, queues, threads, metrics, log })
    const stopListening = await listen({ settings, queues, jobs, metrics, log })
    jobs.start()
    const recovery = new AbortController()
    void recoverDeliveries(settings.app, log, recovery.signal)

    await stopped
    log.info('Stopping')
    recovery.abort()
    await Promise.all([stopListening(), jobs.stop(Math.min(GRACE_MS, settings.leaseMs))])
  } finally {
    await Promise.all(resources.map((resource) => resource.close()))
  }
}

async function openQueue(name: string, { queueUrl, dataDir, leaseMs }: Settings, log: Logger): Promise<Queue> {
  if (!queueUrl) {
    const { SqliteQueue } = await import('./queue/sqlite.js')
    return new SqliteQueue(join(dataDir, `${name}.sqlite`), leaseMs)
  }
  const { openRedisQueue } = await import('./queue/redis.js')
  const onError = (error: Error): void => log.error({ error: describeError(error) }, 'Redis failed')
  return openRedisQueue({ url: queueUrl, name, leaseMs, onError })
}
