import { readdirSync } from 'node:fs'
import type { Files } from '../support/files.js'

/** The same refactor in each language: `fmt` leaves a module that survives, and becomes `format`. */
export interface Sample {
  describe: (name: string, body: () => void) => void
  project: Files
  oldPath: string
  newPath: string
  oldName: string
  newName: string
  before: string
  after: string
  moved: string
  /** What else must change for the new file to count. */
  declaring?: Files
  caller: (name: string, ported: boolean) => Files
  /** Runs every caller. */
  check: string
  /** Prints what a caller of the old name is told, where running it does not. */
  showWarnings?: string
  unparsable: string
}

/** Each language keeps its sample in its own test folder. */
export const SAMPLES: Record<string, Sample> = {}
for (const entry of readdirSync('src/languages', { withFileTypes: true })) {
  if (!entry.isDirectory() || entry.name === 'kit') continue
  SAMPLES[entry.name] = (await import(`./${entry.name}/contract-sample.js`)).sample
}
