import type { SplitView } from '../publish/index.js'
import { jsonFailure, jsonReport } from '../report/json.js'
import { terminalFailure, terminalReport } from '../report/terminal.js'
import { printable, type Failure } from '../report/words.js'
import { EXIT } from './options.js'

const CLEAR_LINE = '\r\x1b[K'

interface Display {
  json?: boolean | undefined
  explain?: boolean | undefined
  /** About how the command line was read, which the split itself does not keep. */
  warnings?: readonly string[]
  command: (step: string) => string
  /** The user has the plan as a file, so it is not printed as configuration. */
  hasFile?: boolean
}

function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb'
}

export function hasColour(stream: NodeJS.WriteStream): boolean {
  return isTerminal(stream) && !process.env.NO_COLOR
}

/** Prints the split, and gives the exit status that goes with it. */
export function printView(split: SplitView, { json, explain, warnings = [], command, hasFile }: Display): number {
  const view = { ...split, warnings: [...warnings, ...split.warnings] }
  const options = { colour: hasColour(process.stdout), piped: !process.stdout.isTTY && !hasFile, explain, command }
  process.stdout.write(`${json ? jsonReport(view) : terminalReport(view, options)}\n`)
  return view.parts.some(({ state }) => state === 'held') ? EXIT.failed : EXIT.done
}

export function printFailure(failure: Failure, json: boolean | undefined): void {
  process.stderr.write(`${terminalFailure(failure, hasColour(process.stderr))}\n`)
  if (json) process.stdout.write(`${jsonFailure(failure)}\n`)
}

/** On a terminal, says what is going on and for how long, on a line that goes away when the work ends. */
export async function withProgress<T>(doing: string, work: () => Promise<T>): Promise<T> {
  if (!hasColour(process.stderr)) {
    if (process.stderr.isTTY) process.stderr.write(`${printable(doing)}…\n`)
    return work()
  }
  const started = Date.now()
  const show = (): void => {
    const elapsed = Math.round((Date.now() - started) / 1000)
    const line = `${printable(doing)}… ${elapsed > 0 ? `${elapsed} s` : ''}`
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1))
  }
  show()
  const timer = setInterval(show, 1000).unref()
  try {
    return await work()
  } finally {
    clearInterval(timer)
    process.stderr.write(CLEAR_LINE)
  }
}
