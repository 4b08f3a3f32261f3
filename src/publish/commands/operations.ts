import { Refusal } from '../../refusal.js'
import type { HostedSplit, LocalSplit } from '../inputs.js'
import { observe } from '../observe/observe.js'
import { Run } from '../run.js'
import { markAborted } from '../state/transitions/split.js'
import type { SplitView } from '../view/types.js'
import { addDeprecation, addPort, addRestore } from './add-part.js'
import { converge } from './converge.js'

type Split = HostedSplit | LocalSplit

/** The commands that work on a split that exists. */
export const OPERATIONS = { status, deprecate, port, restore, abort }

/** Repairs and refreshes. */
export function status(split: Split): Promise<SplitView> {
  return withSplit(split, converge)
}

export function deprecate(split: Split): Promise<SplitView> {
  return addTo(split, addDeprecation)
}

export function port(split: Split): Promise<SplitView> {
  return addTo(split, addPort)
}

export function restore(split: Split): Promise<SplitView> {
  return addTo(split, addRestore)
}

export function abort(split: Split): Promise<SplitView> {
  return withSplit(split, async (run) => {
    if (!run.state.aborted) {
      markAborted(run.state)
      await run.file.save(run.state, { active: true })
    }
    return converge(run)
  })
}

/** As `status`, for an event: it needs no payload, and does nothing where there is no split or the split is over. */
export function reconcile(split: HostedSplit): Promise<SplitView | undefined> {
  return Run.attempt(split, async (run) => {
    if (!run.hasSplit || !run.file.isActive) return undefined
    await observe(run)
    return converge(run)
  })
}

function withSplit(split: Split, work: (run: Run) => Promise<SplitView>): Promise<SplitView> {
  return Run.attempt(split, async (run) => {
    if (!run.hasSplit) {
      const subject = run.host ? 'This pull request' : run.id
      throw new Refusal(`${subject} has not been split.`, `Give ${run.command()} first.`)
    }
    await observe(run)
    return work(run)
  })
}

function addTo(split: Split, add: (run: Run) => Promise<void>): Promise<SplitView> {
  return withSplit(split, async (run) => {
    if (run.state.aborted) throw new Refusal('This split was aborted.', `Give ${run.command()} to take it up again.`)
    await add(run)
    return converge(run)
  })
}
