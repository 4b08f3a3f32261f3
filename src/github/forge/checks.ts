import { randomUUID } from 'node:crypto'
import type { Oid } from '../../git/objects.js'
import { CHECK_NAME, type Check, type CheckReport } from '../../publish/forge.js'
import { ifRejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { clip, MAX_BODY, MAX_STATUS_DESCRIPTION, MAX_TITLE } from './clip.js'

export const CHECK_FIELDS =
  '... on CheckRun { name conclusion startedAt } ... on StatusContext { context state createdAt }'

export type CheckContext =
  | { name: string; conclusion: string | null; startedAt: string | null }
  | { context: string; state: string; createdAt: string }

const STATES = new Map<string | null, Check['state'] | 'ignored'>([
  ['SUCCESS', 'passed'],
  [null, 'running'],
  ['PENDING', 'running'],
  ['EXPECTED', 'running'],
  ['NEUTRAL', 'ignored'],
  ['SKIPPED', 'ignored'],
])

/** The latest run or status of each name. One that has not started is the latest. */
export function latestChecks(contexts: readonly CheckContext[]): Check[] {
  const runs = contexts.map((context) =>
    'name' in context
      ? { name: context.name, outcome: context.conclusion, time: context.startedAt }
      : { name: context.context, outcome: context.state, time: context.createdAt },
  )
  const timeOf = ({ time }: { time: string | null }): number => (time ? Date.parse(time) : Number.MAX_SAFE_INTEGER)
  const latest = new Map(runs.sort((a, b) => timeOf(a) - timeOf(b)).map(({ name, outcome }) => [name, outcome]))
  return [...latest].flatMap(([name, outcome]) => {
    const state = STATES.get(outcome) ?? 'failed'
    return state === 'ignored' ? [] : [{ name, state }]
  })
}

export class CheckWriter {
  private readonly api: RepositoryApi
  /** Only an App's token can make check runs. */
  private canMakeRuns = true

  constructor(api: RepositoryApi) {
    this.api = api
  }

  async set(commit: Oid, report: CheckReport): Promise<void> {
    this.canMakeRuns &&= await this.makeRun(commit, report).then(() => true, ifRejected(false, 403, 404))
    if (!this.canMakeRuns) await this.makeStatus(commit, report)
  }

  private async makeRun(commit: Oid, { passed, title, summary }: CheckReport): Promise<void> {
    const run = {
      name: CHECK_NAME,
      head_sha: commit,
      external_id: randomUUID(),
      status: 'completed',
      conclusion: passed ? 'success' : 'failure',
      output: { title: clip(title, MAX_TITLE), summary: clip(summary, MAX_BODY) },
    }
    const recover = async (): Promise<object | undefined> => {
      const path = this.api.path`commits/${commit}/check-runs?check_name=${CHECK_NAME}`
      const { check_runs } = await this.api.client.get<{ check_runs: { external_id: string | null }[] }>(path)
      return check_runs.find(({ external_id }) => external_id === run.external_id)
    }
    await this.api.client.write('POST', this.api.path`check-runs`, run, { recover })
  }

  /** A status replaces the last of its name, so a repeat shows as one. */
  private async makeStatus(commit: Oid, { passed, title }: CheckReport): Promise<void> {
    const status = {
      context: CHECK_NAME,
      state: passed ? 'success' : 'failure',
      description: clip(title, MAX_STATUS_DESCRIPTION),
    }
    await this.api.client.write('POST', this.api.path`statuses/${commit}`, status)
  }
}
