import { series } from '../../series.js'
import { creditsFor } from '../branches/credits.js'
import { commitMessage } from '../branches/messages.js'
import { moveParts } from '../branches/move.js'
import { treeOf } from '../branches/tree-change.js'
import { CHECK_NAME, type PartPullRequest } from '../forge.js'
import { orWarn } from '../refusals.js'
import type { Host, Run } from '../run.js'
import type { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { cancelMove, intendMove } from '../state/transitions/branch.js'
import { setOffBase } from '../state/transitions/pull.js'
import { missingChecks, readExpectedChecks } from './expected-checks.js'
import { baseOnlyWorkflows } from './workflows.js'

/** The workflows that run only for the base, and have not run on the pull request's head. */
export function missedWorkflows(host: Host, part: Part): string[] {
  const checks = host.pulls.get(part)?.checks ?? []
  const workflows = part.pull?.offBase ? (host.baseOnlyWorkflows ?? []) : []
  return workflows.filter((path) => !checks.some(({ workflow }) => workflow === path))
}

export function hasChecks({ checks }: PartPullRequest): boolean {
  return checks.some(({ name }) => name !== CHECK_NAME)
}

/** A retarget starts no run, so a part that has reached the base with CI still to run is given one. */
export async function startMissedCi(run: Run, host: Host, graph: PartGraph): Promise<void> {
  const { state } = run
  const due: Part[] = []
  for (const part of graph.parts.filter((other) => isOpen(other) && !run.held.has(other))) {
    const pull = host.pulls.get(part)
    if (pull?.state !== 'open' || !part.pull?.offBase || pull.baseBranch !== state.baseBranch) continue
    await baseOnlyWorkflows(run, host)
    // The filters of other CI cannot be read, but it shows in that only parts on the base have had checks.
    const hasNone =
      !hasChecks(pull) && [...host.pulls.values()].some((other) => other.state === 'merged' && hasChecks(other))
    // A merge queue runs CI itself, and the host has pushed to a native stack's member in rebasing it.
    const isUpToHost = pull.inMergeQueue || pull.stack !== undefined
    await readExpectedChecks(run, host, part)
    const missed = [...missedWorkflows(host, part), ...missingChecks(host, part, pull)]
    if (!isUpToHost && (hasNone || missed.length > 0)) due.push(part)
    else setOffBase(part.pull, false)
  }
  await startCi(run, graph, due, `Run CI against ${state.baseBranch}`)
}

/**
 * Gives each part an empty commit, which starts CI of any kind. No rule against force pushes refuses it, and it leaves
 * people's commits and signatures as they are.
 */
export async function startCi(run: Run, graph: PartGraph, due: readonly Part[], subject: string): Promise<void> {
  const { state, store } = run
  if (due.length === 0) return
  const failure = `CI could not be started for ${series(
    due.map(({ name }) => name),
    3,
  )}`
  const isSaved = await orWarn(run, failure, async () => {
    for (const part of due) {
      if (!part.placed) continue
      const message = commitMessage(subject, creditsFor(run, part.planned !== undefined))
      const tip = await store.commit({
        tree: await treeOf(store, part.placed.tip),
        parents: [part.placed.tip],
        message,
      })
      intendMove(part, { ...part.placed, tip })
    }
    await run.file.save(state, { active: true })
  })
  if (isSaved) await moveParts(run, graph, due)
  for (const part of due) cancelMove(part)
}
