import { setTimeout as sleep } from 'node:timers/promises'
import type { Logger } from 'probot'
import { connectDeliveries } from '../../github/index.js'
import { appOctokit } from './app-octokit.js'
import { describeError } from './log.js'
import type { AppSettings } from './settings.js'

const KEPT_BY_GITHUB_MS = 3 * 24 * 3600_000
const EVERY_MS = 5 * 60_000
/** GitHub lists a delivery only some time after making it. */
const OVERLAP_MS = 2 * 60_000

/** GitHub never repeats a failed webhook by itself. This asks it to, now and then every few minutes, until stopped. */
export async function recoverDeliveries(app: AppSettings, log: Logger, signal: AbortSignal): Promise<void> {
  const deliveries = connectDeliveries({ octokit: appOctokit(app), writeIntervalMs: app.writeIntervalMs, signal })
  let since = Date.now() - KEPT_BY_GITHUB_MS
  while (!signal.aborted) {
    const began = Date.now()
    try {
      const failed = await deliveries.failedSince(new Date(since))
      // Someone is waiting for each comment.
      const comments = failed.filter(({ event }) => event === 'issue_comment')
      for (const delivery of new Set([...comments, ...failed])) {
        await deliveries.redeliver(delivery)
        log.info({ delivery: delivery.guid }, 'Asked for a failed delivery again')
      }
      since = began - OVERLAP_MS
    } catch (error) {
      if (!signal.aborted) log.warn({ error: describeError(error) }, 'Could not recover failed deliveries')
    }
    await sleep(EVERY_MS, undefined, { signal }).catch(() => {})
  }
}
