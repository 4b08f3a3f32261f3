import { treeOf } from '../branches/tree-change.js'
import { CHECK_NAME, type PartPullRequest } from '../forge.js'
import { lookAgain } from '../landing/look-again.js'
import { readExpectedChecks } from '../pulls/expected-checks.js'
import { checksNotRun, statusOfChecks } from '../pulls/status.js'
import { readWorkflow } from '../pulls/workflows.js'
import type { Host, Run } from '../run.js'
import { isOpen } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { awaitCi } from '../state/transitions/proof.js'
import type { CiStatus } from '../view/statuses.js'

/** How long a head's CI may take to start, and to end. */
export const WAIT_MINUTES = { start: 15, end: 120 }

/** The part's open pull request. One can show its old head, with that one's checks, for a while after a push. */
export function livePull(host: Host, part: Part): PartPullRequest | undefined {
  const pull = host.pulls.get(part)
  if (!isOpen(part) || pull?.state !== 'open') return undefined
  return pull.head === part.placed?.tip ? pull : { ...pull, checks: [], skippedChecks: [] }
}

/** Whether a job was skipped by a workflow that asks about drafts, or no job has done anything but skip. */
export async function skipsDrafts({ store }: Run, pull: PartPullRequest): Promise<boolean> {
  const { skippedChecks = [] } = pull
  if (skippedChecks.length > 0 && statusOfChecks(pull) === 'none') return true
  for (const path of new Set(skippedChecks.flatMap(({ workflow }) => workflow ?? []))) {
    if ((await readWorkflow(store, await treeOf(store, pull.head), path))?.asksAboutDrafts) return true
  }
  return false
}

/** A pass counts only with all that the original has had, so that a quick bot does not stand in for the tests. */
export async function ciForProof(run: Run, host: Host, part: Part, pull: PartPullRequest): Promise<CiStatus> {
  const seen = statusOfChecks(pull)
  if (seen !== 'passed') return seen
  await readExpectedChecks(run, host, part)
  const reported = new Set([CHECK_NAME, ...[...pull.checks, ...(pull.skippedChecks ?? [])].map(({ name }) => name)])
  const { checks } = await host.checksAt(run.state.head)
  const lacksOne = checks.some(({ name, workflow }) => !workflow && !reported.has(name))
  return lacksOne || checksNotRun(host, part, pull).length > 0 || (await skipsDrafts(run, pull)) ? 'partial' : seen
}

/** Whether the part's present head has had less than this wait. If so, another run is asked for at its end. */
export function isWithinWait(run: Run, { proof, placed }: Part, wait: keyof typeof WAIT_MINUTES): boolean {
  if (!proof || !placed) return wait === 'end'
  const due = Date.parse(proof.awaited?.since ?? '') + WAIT_MINUTES[wait] * 60_000
  if (due > run.now.getTime()) lookAgain(run, 'later', due)
  return due > run.now.getTime()
}

/** Starts the wait for each head that is new. */
export function noteHeads(run: Run): void {
  for (const { proof, placed, pull } of run.state.parts.filter(isOpen)) {
    if (proof && placed && pull && proof.awaited?.head !== placed.tip)
      awaitCi(proof, { head: placed.tip, since: run.now.toISOString() })
  }
}

/** Whether a verdict on the part is still worth waiting for. */
export async function awaitsVerdict(run: Run, host: Host, part: Part): Promise<boolean> {
  const pull = livePull(host, part)
  const ci = pull && (await ciForProof(run, host, part, pull))
  return !!ci && ci !== 'passed' && ci !== 'failed' && isWithinWait(run, part, ci === 'running' ? 'end' : 'start')
}
