import { stateOfRun, timeOf } from '../actions.js'
import { ApiError, checkLength, found, notAccessible, unprocessable } from '../errors.js'
import { checkRunView, emit, minimalRepositoryView } from '../views.js'
import { userId, type CheckRun, type World } from '../world.js'
import { commitNamed } from './repository.js'
import { created, ok, paged, type Call, type Routes } from './route.js'

function saveRun({ world, login, body }: Call, run: CheckRun) {
  checkLength('CheckRun', 'summary', body.output?.summary, 65_535)
  checkLength('CheckRun', 'text', body.output?.text, 65_535)
  if (body.status === 'completed' && !body.conclusion) throw unprocessable('A completed check run needs a conclusion.')
  Object.assign(run, body, body.conclusion && { status: 'completed' })
  if (!world.checkRuns.includes(run)) world.checkRuns.push(run)
  const check_run = checkRunView(world, run)
  const check_suite = { head_sha: run.head_sha, head_branch: check_run.pull_requests[0]?.head.ref ?? null }
  const action = run.status === 'completed' ? 'completed' : 'created'
  emit(world, 'check_run', login, { action, check_run: { ...check_run, check_suite } })
  return check_run
}

export function addStatus(world: World, login: string, sha: string, context: string, state: string) {
  const status = { id: world.nextId(), context, state }
  world.statuses.push({ ...status, sha })
  const branches = [...world.refs]
    .filter(([ref, id]) => id === sha && ref.startsWith('refs/heads/'))
    .map(([ref]) => ({ name: ref.slice('refs/heads/'.length), commit: { sha } }))
  emit(world, 'status', login, { ...status, sha, branches })
  return status
}

export function latestRuns(world: World, sha: string) {
  const runs = world.checkRuns.filter((run) => run.head_sha === sha)
  return [...new Map(runs.map((run) => [`${run.user} ${run.workflow?.file} ${run.name}`, run])).values()]
}

export function latestStatuses(world: World, sha: string) {
  const statuses = world.statuses.filter((status) => status.sha === sha)
  return [...new Map(statuses.map(({ id, context, state }) => [context, { id, context, state }])).values()]
}

export const checkRoutes: Routes = {
  'POST ~/check-runs': [
    'checks',
    (call) => {
      const { world, login, body } = call
      if (!login.endsWith('[bot]')) throw new ApiError(403, 'You must authenticate via a GitHub App.')
      commitNamed(world, body.head_sha)
      const run = { id: world.nextId(), user: login, name: body.name, head_sha: body.head_sha }
      return created(saveRun(call, { ...run, status: 'queued', conclusion: null }))
    },
  ],
  'PATCH ~/check-runs/{check_run_id}': [
    'checks',
    (call) => {
      const run = found(call.world.checkRuns.find(({ id }) => id === Number(call.params.check_run_id)))
      if (run.user !== call.login) throw notAccessible('checks=write')
      return ok(saveRun(call, run))
    },
  ],
  'GET ~/commits/{ref}/check-runs': [
    'checks',
    (call) => {
      const { world, params, query } = call
      const sha = commitNamed(world, params.ref)
      const all = query.get('filter') === 'all'
      const runs = (all ? world.checkRuns.filter((run) => run.head_sha === sha) : latestRuns(world, sha))
        .filter((run) => run.name === (query.get('check_name') ?? run.name))
        .map((run) => checkRunView(world, run))
        .filter((run) => run.app!.id === Number(query.get('app_id') ?? run.app!.id))
      return paged(call, runs.reverse(), (check_runs) => ({ total_count: runs.length, check_runs }))
    },
  ],
  'GET ~/check-runs/{check_run_id}/annotations': [
    'checks',
    (call) => {
      const run = found(call.world.checkRuns.find(({ id }) => id === Number(call.params.check_run_id)))
      return paged(call, run.output?.annotations ?? [], (page) => page)
    },
  ],
  'GET ~/actions/runs': [
    'actions',
    (call) => {
      const { world, query } = call
      const repository = minimalRepositoryView(world)
      const runs = world.runs
        .filter(({ head_sha }) => head_sha === query.get('head_sha'))
        .map((run) => {
          const { id, file, event, head_sha } = run
          const { status, conclusion, updated } = stateOfRun(world, run)
          const workflow = { name: file, workflow_id: userId(file), path: `.github/workflows/${file}` }
          const state = { status, conclusion, updated_at: timeOf(updated) }
          return { id, run_number: id, event, head_sha, ...workflow, ...state, repository, head_repository: repository }
        })
      return paged(call, runs.reverse(), (workflow_runs) => ({ total_count: runs.length, workflow_runs }))
    },
  ],
  'GET ~/actions/runs/{run_id}/jobs': [
    'actions',
    (call) => {
      const run = found(call.world.runs.find(({ id }) => id === Number(call.params.run_id)))
      const all = stateOfRun(call.world, run).jobs.map(({ id, name, status, conclusion }) => {
        return { id, run_id: run.id, name, status, conclusion, started_at: timeOf(id) }
      })
      return paged(call, all, (jobs) => ({ total_count: all.length, jobs }))
    },
  ],
  'GET ~/actions/jobs/{job_id}/logs': [
    'actions',
    ({ world, params }) => {
      const job = found(world.checkRuns.find(({ id, workflow }) => workflow && id === Number(params.job_id)))
      return { status: 302, headers: { location: `${world.logOrigin}/${job.id}` } }
    },
  ],
  'POST ~/statuses/{sha}': [
    'statuses',
    ({ world, login, params, body }) => {
      checkLength('Status', 'description', body.description, 140)
      return created(addStatus(world, login, commitNamed(world, params.sha), body.context ?? 'default', body.state))
    },
  ],
  'GET ~/commits/{ref}/status': [
    'statuses',
    (call) => {
      const sha = commitNamed(call.world, call.params.ref)
      const all = latestStatuses(call.world, sha)
      const any = (...states: string[]) => all.some(({ state }) => states.includes(state))
      const state = any('failure', 'error') ? 'failure' : any('pending') || all.length === 0 ? 'pending' : 'success'
      const repository = minimalRepositoryView(call.world)
      return paged(call, all, (statuses) => ({ state, sha, total_count: all.length, statuses, repository }))
    },
  ],
}
