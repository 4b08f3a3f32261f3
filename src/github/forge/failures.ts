import type { Oid } from '../../git/objects.js'
import type { FailureOutput } from '../../publish/forge.js'
import { GitHubUnavailable, ifRejected, isRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import type { DataOf } from '../request/transport.js'

type CheckRun = DataOf<'GET /repos/{owner}/{repo}/commits/{ref}/check-runs'>['check_runs'][number]

const MOST_CHECKS = 5
/** Of each check's own text, and again of its log, whose end tells why it failed. */
const KEPT_BYTES = 256 * 1024
/** A log is not downloaded past this. */
const MOST_LOG_BYTES = 64 * 1024 * 1024
const NOT_FAILED = new Set([null, 'success', 'neutral', 'skipped'])

export async function readFailures(api: RepositoryApi, commit: Oid, names: readonly string[]): Promise<FailureOutput> {
  const texts: string[] = []
  let lacksLog = false
  for (const name of [...new Set(names)].slice(0, MOST_CHECKS)) {
    const { check_runs: runs } = await api
      .call('GET /repos/{owner}/{repo}/commits/{ref}/check-runs', { ref: commit, check_name: name })
      .catch(ifRejected({ check_runs: [] }, 403, 404))
    const run = runs.find(({ conclusion }) => !NOT_FAILED.has(conclusion))
    if (!run) continue
    // The check run of a job has the job's id.
    const log = run.app?.slug === 'github-actions' ? await tailOfLog(api, Number(run.id)) : ''
    lacksLog ||= log === undefined
    texts.push((await reportOf(api, run)).slice(0, KEPT_BYTES), log ?? '')
  }
  return { text: texts.join('\n'), lacksLog }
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

/** Missing without the permission `actions: read`, and once the log has expired. */
async function tailOfLog(api: RepositoryApi, job: number): Promise<string | undefined> {
  let log: AsyncIterable<Uint8Array>
  try {
    // This redirects to another host, to which `fetch` sends no credential.
    log = await api.stream('GET /repos/{owner}/{repo}/actions/jobs/{job_id}/logs', { job_id: job })
  } catch (error) {
    if (error instanceof GitHubUnavailable || isRejected(error, 403, 404, 410)) return undefined
    throw error
  }
  let [tail, size] = [Buffer.alloc(0), 0]
  try {
    for await (const chunk of log) {
      tail = Buffer.concat([tail, chunk]).subarray(-KEPT_BYTES)
      if ((size += chunk.length) > MOST_LOG_BYTES) return undefined
    }
  } catch {
    // Without its end, a log tells only of what went well.
    return undefined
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
