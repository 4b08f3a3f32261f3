import { clip } from '../../clip.js'
import { randomUUID } from 'node:crypto'
import type { Oid } from '../../git/objects.js'
import { CHECK_NAME, type CheckReport } from '../../publish/forge.js'
import { isRejected, type Rejected } from '../request/errors.js'
import type { RepositoryApi } from '../request/repository-api.js'
import { MAX_BODY, MAX_STATUS_DESCRIPTION, MAX_TITLE } from './limits.js'

const COMMIT_NOT_SEEN_YET = /No commit found for SHA/i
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
