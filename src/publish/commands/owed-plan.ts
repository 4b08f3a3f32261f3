import type { Config } from '../../config/config.js'
import { findConfig, type FoundConfig } from '../../config/find.js'
import { Refusal } from '../../refusal.js'
import { digestOf } from '../names.js'
import { planOriginal } from '../replan/plan-original.js'
import { takePlan } from '../replan/take-plan.js'
import type { Host, Run } from '../run.js'
import { isOpen } from '../state/parts.js'

/**
 * Plans again unasked where a part landed without its latest change, as one in the merge queue does, so that its
 * follow-up is opened. Only the head and the configuration of the last `/split` are used: anything newer needs a writer.
 */
export async function planWhatIsOwed(run: Run, host: Host): Promise<void> {
  const { state } = run
  const isOwed = state.parts.some((part) => part.outdated || (run.retriesRefused && isOpen(part) && part.unwritten))
  if (!isOwed || run.unplanned) return
  try {
    const found = await configOfLastSplit(run, host)
    if (found) await takePlan(run, await planOriginal(run, state.head, found.config), found.config)
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    run.unplanned = error
  }
}

/** Missing for a split that an earlier release made. */
export async function localConfigOf({ state: { localConfig } }: Run): Promise<Config | undefined> {
  if (localConfig === undefined) return undefined
  const { parseConfig } = await import('../../config/parse.js')
  // The keys keep their order, and so the configuration its digest.
  return { ...(JSON.parse(localConfig) as object), ...parseConfig(localConfig, 'the configuration of the last split') }
}

/** Missing where it has changed since. */
export async function configOfLastSplit({ state, store, base }: Run, host: Host): Promise<FoundConfig | undefined> {
  const description = (state.originalText ?? host.original).body
  const found = await findConfig({ store, base, head: state.head, description, comment: state.configComment })
  return digestOf(found.config) === state.config ? found : undefined
}
