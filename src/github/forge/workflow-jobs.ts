import type { Oid } from '../../git/objects.js'
import { ifRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import type { DataOf } from '../request/transport.js'
import { CI_EVENTS, type CheckContext, type CheckResults, type CheckSuite } from './check-results.js'

type WorkflowRun = DataOf<'GET /repos/{owner}/{repo}/actions/runs'>['workflow_runs'][number]
type Job = DataOf<'GET /repos/{owner}/{repo}/actions/runs/{run_id}/jobs'>['jobs'][number]

const PAGE = 100

/** The runs of a commit's CI, newest first. Missing where the token may not read them, or they are too many. */
export async function readWorkflowRuns(
  api: RepositoryApi,
  commit: Oid,
): Promise<{ run: WorkflowRun; jobs: Job[] }[] | undefined> {
  const listing = await api
    .call('GET /repos/{owner}/{repo}/actions/runs', { head_sha: commit, per_page: PAGE })
    .catch(ifRejected(undefined, 403, 404))
  if (!listing || listing.total_count > PAGE) return undefined
  const runs = listing.workflow_runs.filter(({ event }) => CI_EVENTS.has(event))
  return Promise.all(runs.map(async (run) => ({ run, jobs: await jobsOf(api, run) })))
}

async function jobsOf({ client, details }: RepositoryApi, run: WorkflowRun): Promise<Job[]> {
  const asked = { owner: details.owner.login, repo: details.name, run_id: Number(run.id), per_page: PAGE }
  const jobs: Job[] = []
  for await (const page of client.pages('GET /repos/{owner}/{repo}/actions/runs/{run_id}/jobs', asked))
    jobs.push(...page.jobs)
  return jobs
}

/**
 * A fine-grained token can read no check run, but it can read the same jobs through Actions. Each job takes the place
 * of one hidden item, so any that stay hidden are the checks of other Apps.
 */
export async function withWorkflowJobs(api: RepositoryApi, commit: Oid, seen: CheckResults): Promise<CheckResults> {
  const suites: CheckSuite[] = []
  const found: CheckContext[] = []
  for (const { run, jobs } of (await readWorkflowRuns(api, commit)) ?? []) {
    const checkSuite = {
      id: String(run.id),
      status: run.status?.toUpperCase() ?? 'QUEUED',
      conclusion: run.conclusion?.toUpperCase() ?? null,
      updatedAt: run.updated_at,
      workflowRun: {
        event: run.event,
        runNumber: run.run_number,
        workflow: { id: String(run.workflow_id), name: run.name ?? run.path },
        file: { path: run.path },
      },
    }
    suites.push(checkSuite)
    for (const { name, conclusion, started_at: startedAt } of jobs)
      found.push({ name, title: null, conclusion: conclusion?.toUpperCase() ?? null, startedAt, checkSuite })
  }
  const stillHidden = seen.contexts.filter((context) => !context).slice(found.length)
  return { contexts: [...seen.contexts.filter(Boolean), ...found, ...stillHidden], suites }
}
