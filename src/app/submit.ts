import type { Config } from '../config/config.js'
import type { Commit } from '../git/objects.js'
import type { Plan } from '../plan/index.js'
import { bodyOf, isTelling, subjectOf } from '../plan/history/messages.js'
import { splitHosted, type SplitView } from '../publish/index.js'
import { HEADS } from '../publish/names.js'
import { Refusal } from '../refusal.js'
import { clip } from '../report/words.js'
import type { Environment } from './environment.js'
import { openTokenSession, refuseIfPassing, requireApiOf } from './token-session.js'

const LONGEST_TITLE = 256
const MOST_LISTED = 100

export interface Submission {
  /** The remote's address. */
  url: string
  branch: string
  baseBranch: string
  /** Oldest first. */
  commits: readonly Commit[]
  plan: Plan
  /** Missing where it is the repository's own. */
  config: Config | undefined
  push: () => Promise<void>
  environment: Environment
}

/** `splitbot submit`: pushes a branch, opens its pull request where it has none, and splits that as planned. */
export function submit(submission: Submission): Promise<SplitView> {
  return openAndSplit(submission).catch(refuseIfPassing)
}

async function openAndSplit(submission: Submission): Promise<SplitView> {
  const { branch, baseBranch, commits, plan, config, environment } = submission
  const { owner, repo } = locate(submission.url, environment)
  const session = await openTokenSession(environment, owner, repo)
  const { forge, repository } = session.github
  const pulls = await forge.pullRequestsFrom([branch])
  // A closed one with this very head is a split that has finished.
  const known = pulls.find(({ state }) => state === 'open') ?? pulls.find(({ head }) => head === plan.head)
  if (known && known.baseBranch !== baseBranch) {
    throw new Refusal(
      `${known.url} targets ${known.baseBranch}, and the plan is for ${baseBranch}.`,
      'Retarget it, or name that branch with --base.',
    )
  }
  if (!(await repository.readRef(HEADS + baseBranch))) {
    throw new Refusal(`${owner}/${repo} has no branch ${baseBranch}.`, 'Name the branch to land on with --base.')
  }
  if (known?.head !== plan.head) await submission.push()
  const { number } =
    known ??
    (await forge.createPullRequest({ ...wordsOf(commits, branch), headBranch: branch, baseBranch, draft: true }))
  const comment = config && ['/split', '```split', JSON.stringify(config), '```'].join('\n')
  return session.onSplit(number, (split) => splitHosted(split, { comment, submitted: plan }))
}

/** One commit speaks for itself. Several go by the branch's name, and are listed. */
function wordsOf(commits: readonly Commit[], branch: string): { title: string; body: string } {
  const telling = commits.filter((commit) => commit.parents.length < 2 && isTelling(commit))
  const [only, other] = commits.length === 1 ? commits : telling
  if (only && !other) return { title: clip(subjectOf(only), LONGEST_TITLE) || branch, body: bodyOf(only) }
  const words = branch.replace(/^.*\//, '').replace(/[-_]+/g, ' ')
  const listed = telling.slice(0, MOST_LISTED).map((commit) => `- ${clip(subjectOf(commit), LONGEST_TITLE)}`)
  return { title: words.replace(/^./, (first) => first.toUpperCase()), body: listed.join('\n') }
}

function locate(url: string, environment: Environment): { owner: string; repo: string } {
  const [, host = ''] = /^(?:[\w+]+:\/\/)?(?:[^@/]*@)?([^:/]*)/.exec(url) ?? []
  const [, owner, repo] = /[:/]([\w.-]+)\/([\w.-]+?)(?:\.git)?\/?$/.exec(url) ?? []
  // The address is not quoted, as it may hold a password.
  if (!owner || !repo) throw new Refusal('The remote is not a repository on GitHub.', 'Name another with --remote.')
  requireApiOf(host.replace(/^ssh\.(?=github\.com$)/, ''), environment)
  return { owner, repo }
}
