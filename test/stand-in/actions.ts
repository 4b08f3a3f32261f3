// GitHub Actions: the check runs of jobs, and the events that start a workflow.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { checkRunView, emit } from './views.js'
import { ACTIONS, type CheckRun, type Pull, type WorkflowRun, type World } from './world.js'

export type JobResult = 'success' | 'failure' | 'cancelled' | 'skipped' | 'pending'

export type JobDetails = Pick<CheckRun, 'log' | 'output' | 'hasMoreJobs'> & { inRun?: number }

const DEFAULT_TYPES = ['opened', 'reopened', 'synchronize']

export function startRun(world: World, head_sha: string, file: string, more: Partial<WorkflowRun> = {}) {
  const run: WorkflowRun = { id: world.nextId(), file, head_sha, event: 'pull_request', ...more }
  world.runs.push(run)
  return run
}

/** A run's jobs of the latest attempt, and what follows from them. Ids stand for times. */
export function stateOfRun(world: World, run: WorkflowRun) {
  const all = world.checkRuns.filter(({ workflow }) => workflow?.run === run.id)
  const jobs = [...new Map(all.map((job) => [job.name, job])).values()]
  const updated = all.at(-1)?.id ?? run.id
  if (jobs.length === 0 && run.jobless === 'queued') return { jobs, updated, status: 'queued', conclusion: null }
  if (all.at(-1)?.hasMoreJobs || jobs.some(({ conclusion }) => !conclusion))
    return { jobs, updated, status: 'in_progress', conclusion: null }
  const worst = ['cancelled', 'failure', 'success', 'skipped'].find((end) => jobs.some((job) => job.conclusion === end))
  return { jobs, updated, status: 'completed', conclusion: worst ?? run.jobless ?? null }
}

/** Ids rise with time, and unlike the clock they never tie. */
export const timeOf = (id: number) => new Date(id * 1000).toISOString()

/** A job's check run has no title. Unless the job is run again, it is in a new run of its workflow. */
export function reportJob(
  world: World,
  revision: string,
  result: JobResult,
  name: string,
  file: string,
  isRerun: boolean,
  { inRun, ...details }: JobDetails = {},
) {
  const head_sha = world.resolveCommit(revision)!
  const done = result !== 'pending'
  const [status, conclusion] = done ? ['completed', result] : ['in_progress', null]
  const earlier = world.runs.findLast((run) => run.head_sha === head_sha && run.file === file)
  const workflow = { file, run: inRun ?? ((isRerun && earlier) || startRun(world, head_sha, file)).id }
  const id = world.nextId()
  const run: CheckRun = { id, user: ACTIONS.login, name, head_sha, status: status!, conclusion, workflow, ...details }
  world.checkRuns.push(run)
  const trunk = world.settings.defaultBranch
  const view = checkRunView(world, run)
  const head_branch =
    view.pull_requests[0]?.head.ref ?? (world.tip(revision) ? revision : world.tip(trunk) === head_sha ? trunk : null)
  const check_suite = { head_branch, head_sha, status, conclusion, app: view.app, pull_requests: view.pull_requests }
  const action = done ? 'completed' : 'created'
  emit(world, 'check_run', ACTIONS.login, { action, check_run: { ...view, check_suite } })
  if (done && !details.hasMoreJobs) emit(world, 'check_suite', ACTIONS.login, { action, check_suite })
}

/** A new base is an `edited` event, which starts only the workflows that ask for it. */
export function startWorkflows(world: World, pull: Pull, sender: string, action: string) {
  if (sender === ACTIONS.login) return
  const base = world.stackOf(pull)?.base ?? pull.base
  for (const { file, job = 'test', branches, types = DEFAULT_TYPES, result = 'success' } of world.settings.workflows) {
    if (!types.includes(action) || branches?.test(base) === false) continue
    world.workflowRuns.push({ file, pull: pull.number, head: pull.headSha, base })
    reportJob(world, pull.headSha, result, job, file, false)
  }
}

/** The host of jobs' logs, each line of which starts with a time. It must never be sent a credential. */
export function logListener(world: World, violations: string[]) {
  return (request: IncomingMessage, response: ServerResponse) => {
    if (request.headers.authorization) violations.push("A credential was sent to the logs' host")
    const { log = '' } = world.checkRuns.find(({ id }) => `/${id}` === request.url) ?? {}
    response.writeHead(200, { 'content-type': 'text/plain' }).end(log.replace(/^/gm, '2026-01-02T03:04:05.6789012Z '))
  }
}
