import { createInterface, type Interface } from 'node:readline'
import { terminalDiff } from '../report/terminal.js'
import { hasColour } from './output.js'

/** Questions and answers, from a terminal or a pipe. Lines that arrive early wait for their question. */
export class Dialogue {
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
