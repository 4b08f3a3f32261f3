import { quotedWord } from '../app/events/command.js'
import { runPullRequestCommand } from '../app/pull-request-command.js'
import { shellWord, type Options } from './options.js'
import { printView, withProgress } from './output.js'

export async function pullRequest(
  url: string,
  [name = '', ...words]: readonly string[],
  { json, explain }: Options,
): Promise<number> {
  const command = [name, ...(name === 'move' ? words.map(quotedWord) : words)].join(' ')
  const view = await withProgress(`Working on ${url}`, () =>
    runPullRequestCommand({ url, command, environment: process.env }),
  )
  return printView(view, {
    json,
    explain,
    command: (step) => `splitbot pr ${shellWord(url)}${step === 'split' ? '' : ` ${step}`}`,
  })
}
