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
  if (!entry.isDirectory() || ['kit', 'profiles', 'text'].includes(entry.name)) continue
  SAMPLES[entry.name] = (await import(`./${entry.name}/contract-sample.js`)).sample
}

/** A change to a member or signature that a bridge can serve. Each caller prints `$2`, whichever form it uses. */
export interface BridgeSample
  extends Pick<Sample, 'caller'>, Partial<Pick<Sample, 'project' | 'check' | 'showWarnings'>> {
  title: string
  before: Files
  after: Files
  /** The old place, as a straggler names it. */
  uses: string
  /** `port` leaves a straggler to a person. */
  isManual?: boolean
}

export const BRIDGE_SAMPLES: Record<string, BridgeSample[]> = {}
for (const name of Object.keys(SAMPLES)) {
  const hasSamples = readdirSync(`test/languages/${name}`).includes('bridge-samples.ts')
  BRIDGE_SAMPLES[name] = hasSamples ? (await import(`./${name}/bridge-samples.js`)).samples : []
}
