import { createInterface, type Interface } from 'node:readline'
import type { PlannedPart } from '../plan/plan.js'
import { planLocal, splitLocal, type LocalRequest, type LocalSplit, type SplitView } from '../publish/index.js'
import { terminalDiff } from '../report/terminal.js'
import { count, printable, sizeOf } from '../report/words.js'
import type { Options } from './options.js'
import { hasColour, withProgress } from './output.js'
import { diffOfPart } from './part-diff.js'

const PREVIEW_LINES = 300
const QUESTION = 'Write this part? [y]es, [e]dit its message, show the whole [d]iff, [q]uit for now: '

/** Asks about each part that has no branch, and writes it once accepted, so that stopping loses nothing. */
export async function splitInteractively(
  split: LocalSplit,
  request: LocalRequest,
  options: Options,
): Promise<SplitView> {
  const plan = request.plan ?? (await withProgress('Planning', () => planLocal(split, request))).plan
  const only: string[] = []
  const write = (): Promise<SplitView> => splitLocal(split, { ...request, plan, only })
  const byName = new Map(plan.parts.map((part) => [part.name, part]))

  let view = await write()
  // A follow-up to a part that has landed goes by that part's name and a number.
  const pending = view.parts
    .filter(({ state }) => state === 'planned')
    .flatMap(({ name }) => byName.get(name) ?? byName.get(name.replace(/-\d+$/, '')) ?? [])
  const dialogue = new Dialogue(options.json ? process.stderr : process.stdout)
  try {
    for (const [index, part] of pending.entries()) {
      dialogue.say(`Part ${index + 1} of ${pending.length}: ${printable(part.name)} (${sizeOf(part)})\n`)
      if (!(await review(part, await diffOfPart(split.store, part), dialogue))) break
      only.push(part.name)
      view = await write()
    }
  } finally {
    dialogue.close()
  }
  return view
}

/** Whether the part is accepted. An edited message is put into the part. */
async function review(part: PlannedPart, diff: string, dialogue: Dialogue): Promise<boolean> {
  const lines = diff.split('\n')
  dialogue.showDiff(lines.slice(0, PREVIEW_LINES).join('\n'))
  if (lines.length > PREVIEW_LINES) dialogue.say(`… and ${count(lines.length - PREVIEW_LINES, 'more line')}\n`)
  const [first] = part.commits
  for (;;) {
    dialogue.say(`Message: ${printable(first?.subject ?? part.title)}`)
    const answer = (await dialogue.ask(QUESTION))?.trim().toLowerCase() ?? 'quit'
    if (/^(y|yes|a|accept)$/.test(answer)) return true
    if (/^(q|quit|s|stop|n|no)$/.test(answer)) return false
    if (/^(d|diff)$/.test(answer)) dialogue.showDiff(diff)
    else if (/^(e|edit)$/.test(answer) && first) {
      const message = (await dialogue.ask('New message (empty keeps it): ', printable(first.subject)))?.trim()
      if (message) part.title = first.subject = message
    } else dialogue.say('Answer y, e, d or q.')
  }
}

/** Questions and answers, from a terminal or a pipe. Lines that arrive early wait for their question. */
class Dialogue {
  readonly #output: NodeJS.WriteStream
  readonly #reader: Interface
  readonly #lines: AsyncIterator<string, undefined>
  #isClosed = false

  constructor(output: NodeJS.WriteStream) {
    this.#output = output
    this.#reader = createInterface({
      input: process.stdin,
      output,
      terminal: process.stdin.isTTY && output.isTTY === true,
    })
    this.#reader.once('close', () => (this.#isClosed = true))
    this.#lines = this.#reader[Symbol.asyncIterator]()
  }

  say(text: string): void {
    this.#output.write(`${text}\n`)
  }

  showDiff(diff: string): void {
    this.say(terminalDiff(diff, hasColour(this.#output)))
  }

  /** Missing once the input has ended, as it does on Ctrl-C and Ctrl-D. A terminal starts with `draft` typed in. */
  async ask(question: string, draft = ''): Promise<string | undefined> {
    const isLive = this.#reader.terminal && !this.#isClosed
    if (isLive) {
      this.#reader.setPrompt(question)
      this.#reader.prompt()
      this.#reader.write(draft)
    } else this.#output.write(question)
    const { value } = await this.#lines.next()
    this.say(isLive && value !== undefined ? '' : '\n')
    return value
  }

  close(): void {
    this.#reader.close()
  }
}
