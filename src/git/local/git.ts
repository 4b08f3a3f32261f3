import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { Refusal } from '../../refusal.js'
import { decodeText } from '../text.js'

export type Environment = Readonly<Record<string, string | undefined>>

export interface Outcome {
  status: number | null
  output: string
  errors: string
}

/** Runs git in one folder, with no shell. */
export class Git {
  readonly directory: string
  readonly environment: Environment

  constructor(directory: string, environment: Environment) {
    this.directory = directory
    // Replacement objects would make an id name other content than it hashes to.
    this.environment = { ...environment, GIT_NO_REPLACE_OBJECTS: '1' }
  }

  start(args: readonly string[]): ChildProcessWithoutNullStreams {
    const child = spawn('git', ['-C', this.directory, ...args], { env: this.environment })
    // If git stops reading, its exit status says why.
    child.stdin.on('error', () => {})
    return child
  }

  attempt(args: readonly string[], input?: Buffer): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      const child = this.start(args)
      const [output, errors]: [Buffer[], Buffer[]] = [[], []]
      child.stdout.on('data', (chunk: Buffer) => output.push(chunk))
      child.stderr.on('data', (chunk: Buffer) => errors.push(chunk))
      child.on('error', (cause) => {
        reject(
          new Refusal(`Git could not be started: ${cause.message}`, 'Install git and put it on the PATH.', { cause }),
        )
      })
      child.on('close', (status) => {
        const text = (chunks: Buffer[]): string => decodeText(Buffer.concat(chunks)).replace(/\n$/, '')
        resolve({ status, output: text(output), errors: text(errors) })
      })
      child.stdin.end(input)
    })
  }

  /** Standard output without its last line end. */
  async run(args: readonly string[], input?: Buffer): Promise<string> {
    const outcome = await this.attempt(args, input)
    if (outcome.status !== 0) throw gitFailure(outcome)
    return outcome.output
  }

  /** For commands that answer "there is none" with status 1. */
  async lookUp(args: readonly string[]): Promise<string | undefined> {
    const outcome = await this.attempt(args)
    if (outcome.status !== 0 && outcome.status !== 1) throw gitFailure(outcome)
    return outcome.status === 0 ? outcome.output : undefined
  }
}

export function gitFailure({ errors }: Pick<Outcome, 'errors'>): Refusal {
  return new Refusal(`Git failed: ${errors.trim()}`, 'Mend what git reports, and run the command again.')
}
