import { runPullRequestCommand } from '../app/pull-request-command.js'
import { shellWord, type Options } from './options.js'
import { printView, withProgress } from './output.js'

export async function pullRequest(
  url: string,
  command: string | undefined,
  { json, explain }: Options,
): Promise<number> {
  const view = await withProgress(`Working on ${url}`, () =>
    runPullRequestCommand({ url, command, environment: process.env }),
  )
  return printView(view, {
    json,
    explain,
    command: (step) => `splitbot pr ${shellWord(url)}${step === 'split' ? '' : ` ${step}`}`,
  })
}
