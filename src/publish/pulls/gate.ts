import { CHECK_NAME, type Check, type PartPullRequest } from '../forge.js'
import { digestOf } from '../names.js'
import { staysDraft } from '../proof/review-hold.js'
import { orHold, orWarn, orWarnOnce } from '../refusals.js'
import type { Host, Run } from '../run.js'
import type { PartGraph } from '../state/graph.js'
import { needsReopening } from '../state/parts.js'
import type { Part, PullRecord } from '../state/schema.js'
import { recordBlock, recordCheck, setKeepsDraft } from '../state/transitions/pull.js'
import { stragglersOf } from '../stragglers/search.js'
import type { Gate } from '../wording.js'

/** Missing for a part that is safe to merge wherever it points. One that has had a check keeps it, so it can pass. */
export function gateOf(run: Run, host: Host, graph: PartGraph, part: Part): Gate | undefined {
  const pull = host.pulls.get(part)
  const awaited = graph.awaitedBy(part)
  const isRemoval = part.kind === 'remove-stubs'
  // A queued part lands as it is, so a prerequisite that only its next change has is no reason to stop it.
  const isEarly =
    pull?.baseBranch === run.state.baseBranch && awaited.some((other) => !pull.inMergeQueue || needsReopening(other))
  const isGated = isRemoval || isEarly || part.placed?.onHelper
  if (!isGated && !(part.pull?.check ?? ownCheck(pull))) return undefined
  return {
    waitsFor: isGated ? awaited.map((other) => ({ name: other.name, pull: other.pull?.number })) : [],
    stragglers: isRemoval ? stragglersOf(run) : [],
  }
}

export function isBlocking(gate: Gate | undefined): boolean {
  return !!gate && gate.waitsFor.length + gate.stragglers.length > 0
}

/** Makes the part a draft with a failing check while it must not land, and takes both back once it may. */
export async function showGate(run: Run, host: Host, part: Part, gate: Gate | undefined): Promise<void> {
  const [pull, record] = [host.pulls.get(part), part.pull]
  if (!pull || !record) return
  const blocked = isBlocking(gate)
  // The check fails for as long as the bot holds the draft, so it still tells where a run died before saving that.
  if (ownCheck(pull) !== 'failed') setKeepsDraft(record, blocked && pull.draft && !record.blockedBy)
  else if (pull.draft && !record.keepsDraft) recordBlock(record, 'draft')

  if (!blocked && !(pull.draft && staysDraft(part))) await orHold(run, part, () => unblock(run, host, pull, record))
  if (gate) await orWarn(run, `The check on ${part.name} could not be set`, () => setCheck(host, pull, record, gate))
  if (!blocked || pull.inMergeQueue || (pull.draft && record.keepsDraft)) return
  // The title stands in where the repository has no drafts, and where the host has refused to make one.
  const failure = `${part.name} could not be made a draft`
  if (record.blockedBy === 'title' && !run.state.refused?.some((known) => known.failure === failure)) return
  await orWarnOnce(run, failure, async () => (pull.draft ||= await host.forge.setDraft(pull.number, true)))
  setKeepsDraft(record, false)
  recordBlock(record, pull.draft ? 'draft' : 'title')
}

async function setCheck(
  { forge, wording }: Host,
  pull: PartPullRequest,
  record: PullRecord,
  gate: Gate,
): Promise<void> {
  const report = { ...wording.check(gate), passed: !isBlocking(gate) }
  const shown = ownCheck(pull)
  const digest = digestOf([pull.head, report])
  // A token that cannot read checks sees none, and must not write one on every run.
  const isWrong = shown !== undefined && shown !== (report.passed ? 'passed' : 'failed')
  const isUnrecorded = record.check === undefined && shown !== undefined
  if (isWrong || (record.check !== digest && !isUnrecorded)) await forge.setCheck(pull.head, report)
  recordCheck(record, digest)
}

function ownCheck(pull: PartPullRequest | undefined): Check['state'] | undefined {
  return pull?.checks.find(({ name }) => name === CHECK_NAME)?.state
}

/** A draft that a person or the configuration asked for stays one. */
async function unblock(run: Run, { forge }: Host, pull: PartPullRequest, record: PullRecord): Promise<void> {
  if (record.blockedBy && pull.draft && !run.state.draft) pull.draft = !(await forge.setDraft(pull.number, false))
  recordBlock(record, undefined)
}
