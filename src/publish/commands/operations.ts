import { Refusal } from '../../refusal.js'
import type { HostedRequest, HostedSplit, LocalSplit } from '../inputs.js'
import { digestOf } from '../names.js'
import { observe } from '../observe/observe.js'
import { unsavedRequestIn } from '../pulls/comments.js'
import { Run } from '../run.js'
import { isLanding } from '../state/parts.js'
import { pauseLanding, startLanding } from '../state/transitions/landing.js'
import { markAborted } from '../state/transitions/split.js'
import type { SplitView } from '../view/types.js'
import { addDeprecation, addPort, addRestore } from './add-part.js'
import { converge } from './converge.js'
import { joinParts } from './join.js'
import { mendParts } from './mend.js'
import { movePieces } from './move.js'
import { splitHosted } from './split.js'

type Split = HostedSplit | LocalSplit

/** The commands that work on a split that exists. */
export const OPERATIONS = { status, deprecate, port, restore, abort }

/** Those that need a host's reviews and CI besides. */
export const HOSTED_OPERATIONS = { land, pause, mend }

/** Repairs and refreshes, and tries again whatever the host has refused. */
export async function status(split: Split): Promise<SplitView> {
  const request = 'forge' in split ? await unsavedRequestOf(split) : undefined
  if (request && 'forge' in split) return splitHosted(split, request)
  return withSplit(split, (run) => {
    run.retriesRefused = true
    return converge(run)
  })
}

/** The last `/split`, where the host refused to store it and what it asked for has not changed since. */
async function unsavedRequestOf({ forge, number }: HostedSplit): Promise<HostedRequest | undefined> {
  const comments = await forge.comments(number)
  const unsaved = unsavedRequestIn(comments)
  if (!unsaved || (await forge.pullRequest(number)).head !== unsaved.head) return undefined
  const comment = comments.find(({ body }) => digestOf(body) === unsaved.comment)?.body
  return unsaved.comment === undefined || comment !== undefined ? { comment } : undefined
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

/** `names` are those of parts, their branches or their pull requests. */
export function join(split: Split, names: readonly string[]): Promise<SplitView> {
  return addTo(split, (run) => joinParts(run, names))
}

/** `words` are the ids of pieces, files or folders, and then the part. */
export function move(split: Split, words: readonly string[]): Promise<SplitView> {
  return addTo(split, (run) => movePieces(run, words))
}

export function mend(split: HostedSplit): Promise<SplitView> {
  return addTo(split, mendParts)
}

export function land(split: HostedSplit): Promise<SplitView> {
  return addTo(split, async (run) => {
    if (!isLanding(run.state)) startLanding(run.state, run.host?.original.closedAt)
    run.retriesRefused = true
  })
}

export function pause(split: HostedSplit): Promise<SplitView> {
  return Run.attempt(split, async (run) => {
    const { state } = run
    if (!state.landing) {
      await run.file.requireLatest()
      throw new Refusal('Landing is not on, so there is nothing to pause.', `${run.command('land')} turns it on.`)
    }
    // Saved before anything else can fail.
    if (!state.landing.paused) pauseLanding(state.landing, { by: 'command' })
    await run.file.save(state, { active: run.file.isActive })
    await observe(run)
    return converge(run)
  })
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
      if (run.host) await run.file.requireLatest()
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
