import { CHECK_NAME, type Check, type PartPullRequest } from '../forge.js'
import { digestOf } from '../names.js'
import type { Host, Run } from '../run.js'
import type { PartGraph } from '../state/graph.js'
import type { Part, PullRecord } from '../state/schema.js'
import { recordBlock, recordCheck } from '../state/transitions/pull.js'
import { stragglersOf } from '../stragglers/search.js'
import type { Gate } from '../wording.js'

/** Missing for a part that is safe to merge wherever it points. One that has had a check keeps it, so it can pass. */
export function gateOf(run: Run, host: Host, graph: PartGraph, part: Part): Gate | undefined {
  const isRemoval = part.kind === 'remove-stubs'
  const isGated = isRemoval || part.placed?.onHelper
  const hadCheck = part.pull?.check ?? ownCheck(host.pulls.get(part))
  if (!isGated && !hadCheck) return undefined
  return {
    waitsFor: isGated ? graph.awaitedBy(part).map(({ name, pull }) => ({ name, pull: pull?.number })) : [],
    stragglers: isRemoval ? stragglersOf(run) : [],
  }
}

export async function setCheck(
  { forge, wording }: Host,
  pull: PartPullRequest,
  record: PullRecord,
  gate: Gate,
  blocked: boolean,
): Promise<void> {
  const report = { ...wording.check(gate), passed: !blocked }
  const shown = ownCheck(pull)
  const digest = digestOf([pull.head, report])
  // A token that cannot read checks sees none, and must not write one on every run.
  const isWrong = shown !== undefined && shown !== (blocked ? 'failed' : 'passed')
  const isUnrecorded = record.check === undefined && shown !== undefined
  if (isWrong || (record.check !== digest && !isUnrecorded)) await forge.setCheck(pull.head, report)
  recordCheck(record, digest)
}

export function ownCheck(pull: PartPullRequest | undefined): Check['state'] | undefined {
  return pull?.checks.find(({ name }) => name === CHECK_NAME)?.state
}

/** A draft that a person or the configuration asked for stays one. */
export async function unblock(run: Run, { forge }: Host, pull: PartPullRequest, record: PullRecord): Promise<void> {
  if (record.blockedBy && pull.draft && !run.state.draft) pull.draft = !(await forge.setDraft(pull.number, false))
  recordBlock(record, undefined)
}
