import type { HistoryMode } from '../config/config.js'

/** As the command line gives them. */
export interface Options {
  directory?: string
  base?: string
  head?: string
  config?: string
  history?: HistoryMode
  maxLines?: number
  parts?: number
  save?: string
  part?: string
  remote?: string
  json?: boolean
  explain?: boolean
  verify?: string
  verifyRuns?: number
  /** Seconds. */
  verifyTimeout?: number
  interactive?: boolean
}

export const EXIT = { done: 0, failed: 1, refused: 2 } as const

export const DEFAULT_VERIFY_TIMEOUT = 600

/** The commands that work on a split that exists, and what each does. */
export const STEPS = {
  status: 'restack the parts after some have landed, and show where the split stands',
  deprecate: 'add a part that makes each stub warn',
  port: 'add a part that ports the remaining callers of the old place',
  restore: 'add a part that brings removed stubs back',
  abort: 'delete the branches of the parts that have not landed',
} as const

export type Step = keyof typeof STEPS

/** The command line for a next step, with those of this run's options that it needs. */
export function commandLine(step: string, options: Options): string {
  const flags = {
    '-C': options.directory,
    '--base': options.base,
    '--head': options.head,
    '--config': step === 'split' ? (options.save ?? options.config) : undefined,
    '--max-lines': step === 'split' ? options.maxLines?.toString() : undefined,
    '--parts': step === 'split' && !options.save ? options.parts?.toString() : undefined,
    '--history': step === 'split' ? options.history : undefined,
    // Planning again without it would undo what it mended.
    '--verify': step === 'split' ? options.verify : undefined,
    '--verify-runs': step === 'split' ? options.verifyRuns?.toString() : undefined,
  }
  const words = Object.entries(flags).flatMap(([flag, value]) => (value === undefined ? [] : [flag, shellWord(value)]))
  if (step === 'split' && options.interactive) words.push('--interactive')
  return ['splitbot', step, ...words].join(' ')
}

export function shellWord(text: string): string {
  return /^[\w@%+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`
}
