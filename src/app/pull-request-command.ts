import { reconcile, type SplitView } from '../publish/index.js'
import { Refusal } from '../refusal.js'
import type { Environment } from './environment.js'
import { COMMAND_WORDS, commandOf } from './events/command.js'
import { runCommand } from './events/run-command.js'
import { Patience } from './patience.js'
import { openTokenSession, refuseIfPassing, requireApiOf } from './token-session.js'

export interface PullRequestCommand {
  /** The pull request's web address. */
  url: string
  /** What would follow `/split` in a comment. Without it, the pull request is split. */
  command?: string | undefined
  environment: Environment
}

/** `splitbot pr`: what the comment would do, as the token's owner. A refusal is thrown, and not posted. */
export async function runPullRequestCommand({
  url,
  command = '',
  environment,
}: PullRequestCommand): Promise<SplitView> {
  const parsed = commandOf(command.replace(/^\s*\/?split\b/i, ''))
  if (!parsed || parsed.name === 'help') {
    throw new Refusal(
      parsed ? '`splitbot pr` does what a `/split` comment does.' : `"${command}" is not a command.`,
      `Give no command to split, or one of ${COMMAND_WORDS.join(', ')}, or join or move with their arguments; for a fork, give the head's commit id.`,
    )
  }
  const { owner, repo, number } = locate(url, environment)
  const session = await openTokenSession(environment, owner, repo).catch(refuseIfPassing)
  let view = await runCommand(session, number, parsed).catch(refuseIfPassing)
  for (const patience = new Patience(); await patience.awaits(view.lookAgain);) {
    view = (await session.onSplit(number, reconcile).catch(refuseIfPassing)) ?? { ...view, lookAgain: undefined }
  }
  return view
}

function locate(url: string, environment: Environment): { owner: string; repo: string; number: number } {
  const [, host = '', owner, repo, number] =
    /^(?:https?:\/\/)?(?:www\.)?([^/]+)\/([\w.-]+)\/([\w.-]+)\/pull\/([1-9]\d*)(?:[/?#]|$)/.exec(url.trim()) ?? []
  if (!owner || !repo) {
    throw new Refusal(
      `"${url}" is not the address of a pull request.`,
      'Give one like https://github.com/acme/shop/pull/12.',
    )
  }
  requireApiOf(host, environment)
  return { owner, repo, number: Number(number) }
}
