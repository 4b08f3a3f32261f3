import type { Refusal } from '../refusal.js'
import { HostRefusal } from './forge.js'
import type { Run } from './run.js'
import type { Part } from './state/schema.js'

// One refusal by the host never stops a run. What is optional becomes a warning, and what concerns one part holds that
// part. What is passing has been retried below this, and is thrown as some other error.

/** Missing where the write went through. Without credentials nothing else would work, so that is thrown. */
export async function refusalOf(write: () => Promise<unknown>): Promise<HostRefusal | undefined> {
  try {
    await write()
    return undefined
  } catch (error) {
    if (error instanceof HostRefusal && error.kind !== 'credentials') return error
    throw error
  }
}

/** Whether the write went through. `failure` says what was not done, as a sentence with no full stop. */
export async function orWarn(run: Run, failure: string, write: () => Promise<unknown>): Promise<boolean> {
  const refusal = await refusalOf(write)
  if (refusal) run.warnings.push(warningOf(failure, refusal))
  return !refusal
}

/** As `orWarn`, but only `/split status` tries a refused write again, so that events spend no requests on it. */
export async function orWarnOnce(run: Run, failure: string, write: () => Promise<unknown>): Promise<boolean> {
  let warning = run.retriesRefused ? undefined : run.state.refused?.find((known) => known.failure === failure)?.warning
  if (warning === undefined) {
    const refusal = await refusalOf(write)
    if (!refusal) return true
    warning = warningOf(failure, refusal)
  }
  run.refused.push({ failure, warning })
  run.warnings.push(warning)
  return false
}

/** Whether the write went through. */
export async function orHold(run: Run, part: Part, write: () => Promise<unknown>): Promise<boolean> {
  const refusal = await refusalOf(write)
  if (refusal) holdFor(run, part, refusal)
  return !refusal
}

export function holdFor(run: Run, part: Part, { message, fix }: Pick<Refusal, 'message' | 'fix'>): void {
  run.held.set(part, { by: 'refusal', message, fix })
}

export function warningOf(failure: string, { message, fix }: Refusal): string {
  return `${failure}. ${message.replace(/(?<!\.)$/, '.')} ${fix}`
}
