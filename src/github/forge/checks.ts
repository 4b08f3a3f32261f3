import { clip } from '../../clip.js'
import { randomUUID } from 'node:crypto'
import type { Oid } from '../../git/objects.js'
import { CHECK_NAME, type Check, type CheckReport, type CommitChecks } from '../../publish/forge.js'
import { isRejected, type Rejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { MAX_BODY, MAX_STATUS_DESCRIPTION, MAX_TITLE } from './limits.js'

/** The job of docs/splitbot.yml. Like a job named `CHECK_NAME`, it is splitbot at work: neither its check nor CI. */
const JOB_NAME = 'splitbot-action'
const COMMIT_NOT_SEEN_YET = /No commit found for SHA/i

export function checkFields(workflowFile: string): string {
  return `... on StatusContext { context state createdAt }
    ... on CheckRun { name title conclusion startedAt checkSuite { id status workflowRun { event workflow { id } ${workflowFile} } } }`
}

interface CheckRun {
  name: string
  title: string | null
  conclusion: string | null
  startedAt: string | null
  checkSuite: {
    id: string
    status: string
    /** Null for other CI than Actions, and without the permission `actions: read`. */
    workflowRun: { event: string; workflow: { id: string }; file?: { path: string } | null } | null
  }
}

export type CheckContext = CheckRun | { context: string; state: string; createdAt: string }

const STATES = new Map<string | null, Check['state'] | 'ignored'>([
  ['SUCCESS', 'passed'],
  [null, 'running'],
  ['PENDING', 'running'],
  ['EXPECTED', 'running'],
  ['NEUTRAL', 'ignored'],
  ['SKIPPED', 'ignored'],
])

/** The latest run or status of each name from each source. One that has not started is the latest. */
export function latestChecks(contexts: readonly (CheckContext | null)[]): CommitChecks {
  const runs = contexts.flatMap((context) => {
    if (!context) return []
    if (!('name' in context)) {
      const { context: name, state, createdAt } = context
      return [{ name, source: 'status', outcome: state, time: createdAt, workflow: undefined }]
    }
    const { name, conclusion, startedAt, checkSuite } = context
    const workflow = checkSuite.workflowRun?.file?.path
    // A job that waits for others has no check run yet, so a pass counts only once its whole suite is over.
    const isEarly = conclusion === 'SUCCESS' && checkSuite.status !== 'COMPLETED' && name !== CHECK_NAME
    const outcome = isEarly ? null : conclusion
    return isOwnJob(context) ? [] : [{ name, source: sourceOf(context), outcome, time: startedAt, workflow }]
  })
  const timeOf = ({ time }: { time: string | null }): number => (time ? Date.parse(time) : Number.MAX_SAFE_INTEGER)
  // splitbot's own check is one, whichever of the App, a token or a workflow set it last.
  const keyOf = ({ name, source }: { name: string; source: string }): string =>
    name === CHECK_NAME ? name : `${source} ${name}`
  const latest = new Map(runs.sort((a, b) => timeOf(a) - timeOf(b)).map((run) => [keyOf(run), run]))
  const checks: Check[] = []
  const skippedChecks: string[] = []
  for (const { name, outcome, workflow } of latest.values()) {
    const state = STATES.get(outcome) ?? 'failed'
    if (state === 'ignored') skippedChecks.push(name)
    else checks.push({ name, state, workflow })
  }
  return { checks, skippedChecks, hasHiddenChecks: contexts.includes(null) }
}

/** Actions gives a job's check run no title, and `setCheck` always gives one. */
function isOwnJob({ name, title }: CheckRun): boolean {
  return name === JOB_NAME || (name === CHECK_NAME && !title)
}

/** Each run of a workflow is a suite of its own. Where its workflow cannot be seen, no other suite replaces it. */
function sourceOf({ checkSuite: { id, workflowRun } }: CheckRun): string {
  return workflowRun ? `${workflowRun.workflow.id} ${workflowRun.event}` : id
}

const NOT_AN_APP = /authenticate via a GitHub App|personal access token/i

export class CheckWriter {
  private readonly api: RepositoryApi
  /** Why check runs cannot be made, once that is known. Only an App's token can make them. */
  private noRuns: Rejected | undefined

  constructor(api: RepositoryApi) {
    this.api = api
  }

  async set(commit: Oid, report: CheckReport): Promise<void> {
    try {
      if (!this.noRuns) return await this.makeRun(commit, report)
    } catch (error) {
      if (!isRejected(error, 403, 404)) throw error
      this.noRuns = error
    }
    await this.makeStatus(commit, report).catch((error: unknown) => {
      // An App is not meant to write statuses, so what it has to mend is why its run was refused.
      throw isRejected(error, 403) && !isRejected(this.noRuns, NOT_AN_APP) ? this.noRuns : error
    })
  }

  private async makeRun(commit: Oid, { passed, title, summary }: CheckReport): Promise<void> {
    const run = {
      name: CHECK_NAME,
      head_sha: commit,
      external_id: randomUUID(),
      status: 'completed',
      conclusion: passed ? 'success' : 'failure',
      output: { title: clip(title, MAX_TITLE), summary: clip(summary, MAX_BODY) },
    } as const
    const recover = async (): Promise<object | undefined> => {
      const { check_runs } = await this.api.call('GET /repos/{owner}/{repo}/commits/{ref}/check-runs', {
        ref: commit,
        check_name: CHECK_NAME,
      })
      return check_runs.find(({ external_id }) => external_id === run.external_id)
    }
    await this.api.ensure('POST /repos/{owner}/{repo}/check-runs', run, { recover, passing: COMMIT_NOT_SEEN_YET })
  }

  /** A status replaces the last of its name, so a repeat shows as one. */
  private async makeStatus(commit: Oid, { passed, title }: CheckReport): Promise<void> {
    const status = {
      sha: commit,
      context: CHECK_NAME,
      state: passed ? 'success' : 'failure',
      description: clip(title, MAX_STATUS_DESCRIPTION),
    } as const
    await this.api.call('POST /repos/{owner}/{repo}/statuses/{sha}', status, { passing: COMMIT_NOT_SEEN_YET })
  }
}
