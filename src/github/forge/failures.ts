import { once } from '../../caches.js'
import type { Oid } from '../../git/objects.js'
import type { FailureOutput, UnreadLog } from '../../publish/forge.js'
import { GitHubUnavailable, ifRejected, isRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import type { DataOf } from '../request/transport.js'
import { readWorkflowRuns } from './workflow-jobs.js'

type CheckRun = DataOf<'GET /repos/{owner}/{repo}/commits/{ref}/check-runs'>['check_runs'][number]

const MOST_CHECKS = 5
/** Of each check's own text, and again of its log, whose end tells why it failed. */
const KEPT_BYTES = 256 * 1024
/** A log is not downloaded past this. */
const MOST_LOG_BYTES = 64 * 1024 * 1024
const NOT_FAILED = new Set([null, 'success', 'neutral', 'skipped'])

export async function readFailures(api: RepositoryApi, commit: Oid, names: readonly string[]): Promise<FailureOutput> {
  const texts: string[] = []
  const unreadLogs: UnreadLog[] = []
  const allRuns = once(() => readWorkflowRuns(api, commit))
  const failedJob = async (wanted: string): Promise<number | bigint | undefined> =>
    (await allRuns())
      ?.flatMap(({ jobs }) => jobs)
      .find(({ name, conclusion }) => name === wanted && !NOT_FAILED.has(conclusion))?.id
  for (const name of [...new Set(names)].slice(0, MOST_CHECKS)) {
    // A later run that skipped the job would be the only one listed, unless all are asked for.
    const listing = await api
      .call('GET /repos/{owner}/{repo}/commits/{ref}/check-runs', { ref: commit, check_name: name, filter: 'all' })
      .catch(ifRejected(undefined, 403, 404))
    const run = listing?.check_runs.find(({ conclusion }) => !NOT_FAILED.has(conclusion))
    // The check run of a job has the job's id.
    const job = listing ? run?.app?.slug === 'github-actions' && run.id : await failedJob(name)
    const log = job ? await tailOfLog(api, Number(job)) : ''
    if (typeof log !== 'string') unreadLogs.push(log.unread)
    texts.push(run ? (await reportOf(api, run)).slice(0, KEPT_BYTES) : '', typeof log === 'string' ? log : '')
  }
  return { text: texts.join('\n'), unreadLogs }
}

async function reportOf(api: RepositoryApi, { id, output }: CheckRun): Promise<string> {
  const page = { check_run_id: Number(id), per_page: 100 }
  const annotations =
    output.annotations_count > 0
      ? await api
          .call('GET /repos/{owner}/{repo}/check-runs/{check_run_id}/annotations', page)
          .catch(ifRejected([], 403, 404))
      : []
  const failures = annotations
    .filter(({ annotation_level: level }) => level === 'failure')
    .map(({ path, title, message, raw_details }) => [path, title, message, raw_details].join(' '))
  return [...failures, output.title, output.summary, output.text].join('\n')
}

async function tailOfLog(api: RepositoryApi, job: number): Promise<string | { unread: UnreadLog }> {
  let log: AsyncIterable<Uint8Array>
  try {
    // This redirects to another host, to which `fetch` sends no credential.
    log = await api.stream('GET /repos/{owner}/{repo}/actions/jobs/{job_id}/logs', { job_id: job })
  } catch (error) {
    if (isRejected(error, 403)) return { unread: 'forbidden' }
    if (isRejected(error, 404, 410)) return { unread: 'expired' }
    if (error instanceof GitHubUnavailable) return { unread: 'unavailable' }
    throw error
  }
  let [tail, size] = [Buffer.alloc(0), 0]
  try {
    for await (const chunk of log) {
      tail = Buffer.concat([tail, chunk]).subarray(-KEPT_BYTES)
      if ((size += chunk.length) > MOST_LOG_BYTES) return { unread: 'too-large' }
    }
  } catch {
    // Without its end, a log tells only of what went well.
    return { unread: 'unavailable' }
  }
  return failedSteps(tail.toString())
}

/** A log starts with the runner's setting up and ends with its cleaning up, whose words would only mislead. */
function failedSteps(log: string): string {
  const steps = log.split('##[group]Run ').flatMap((step) => {
    const lastError = step.lastIndexOf('##[error]')
    const end = step.indexOf('\n', lastError)
    return lastError < 0 ? [] : step.slice(0, end < 0 ? undefined : end)
  })
  return steps.length > 0 ? steps.join('\n') : log
}
