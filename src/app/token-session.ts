import { Octokit } from '@octokit/rest'
import { GitHubUnavailable, RateLimited, type Wait } from '../github/index.js'
import { Refusal } from '../refusal.js'
import { apiSettings, PUBLIC_API_URL, required, SILENT, type Environment } from './environment.js'
import { openSession, type Session } from './events/session.js'

/** With no queue to come back to, even the hourly limit is waited out. */
const MAX_WAIT_MS = 65 * 60_000

/** With no queue to try again, trouble at GitHub's end is for the user to wait out. */
export function refuseIfPassing(error: unknown): never {
  if (!(error instanceof GitHubUnavailable || error instanceof RateLimited)) throw error
  throw new Refusal(error.message, 'Run the command again later: it goes on from where it stopped.')
}

/** An address never decides where the token goes, so one outside github.com needs its API named. */
export function requireApiOf(host: string, environment: Environment): void {
  if (host.toLowerCase() === 'github.com' || apiSettings(environment).apiUrl !== PUBLIC_API_URL) return
  throw new Refusal(
    `${host || 'The remote'} is not github.com.`,
    `Set GITHUB_API_URL to its REST root, such as https://${host || 'HOST'}/api/v3.`,
  )
}

/** A session for `splitbot pr`, `submit` and `action`, which act with GITHUB_TOKEN. */
export function openTokenSession(environment: Environment, owner: string, repo: string): Promise<Session> {
  const { apiUrl, writeIntervalMs } = apiSettings(environment)
  const fix = "Set it to a token that may write the repository's contents and pull requests."
  const octokit = new Octokit({ baseUrl: apiUrl, auth: required(environment, 'GITHUB_TOKEN', fix).trim(), log: SILENT })
  const onWait = ({ resumeAt }: Wait): void =>
    console.error(`Waiting for GitHub's rate limit, until ${resumeAt.toISOString()}.`)
  return openSession({ octokit, owner, repo, writeIntervalMs, maxWaitMs: MAX_WAIT_MS, onWait })
}
