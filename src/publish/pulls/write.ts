import { targetOf } from '../branches/start-point.js'
import type { PartPullRequest } from '../forge.js'
import { partBranch } from '../names.js'
import { blameRedParts } from '../proof/blame.js'
import { isWithinWait, noteHeads } from '../proof/progress.js'
import { isHeldForProof, releaseParts, staysDraft } from '../proof/review-hold.js'
import { orHold, orWarn, orWarnOnce } from '../refusals.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { Part, PullRecord } from '../state/schema.js'
import {
  markOpenedBySplitbot,
  recordBlock,
  recordLabels,
  recordPull,
  recordReviewers,
  setOffBase,
} from '../state/transitions/pull.js'
import { gateOf, isBlocking, showGate } from './gate.js'
import { partsToOpen } from './room.js'
import { registerStack } from './stack.js'
import { firstDescription, setTexts, textsOf } from './texts.js'

/** Gives each open part one pull request that says and shows the right things, and closes those with nothing left. */
export async function writePulls(run: Run, host: Host): Promise<void> {
  const graph = new PartGraph(run.state.parts)
  for (const part of graph.parts) if (!isOpen(part)) await closePull(run, host, part)
  noteHeads(run)
  run.blames = await blameRedParts(run, host)
  await releaseParts(run, host, graph)
  const toOpen = partsToOpen(run, host, graph)
  for (const part of graph.parts) {
    if (isOpen(part) && part.placed) await writePull(run, host, graph, part, toOpen.has(part))
  }
  // Those that have just been opened start their wait now.
  noteHeads(run)
  for (const part of toOpen) if (isHeldForProof(part)) isWithinWait(run, part, 'start')
  if (run.state.layout !== 'stack') return
  await orWarnOnce(run, 'The parts could not be registered as a stack', () => registerStack(run, host, graph))
}

export async function closePull(run: Run, host: Host, part: Part): Promise<void> {
  const pull = host.pulls.get(part)
  if (pull?.state !== 'open') return
  await orWarn(run, `Pull request ${pull.number} is not needed, but could not be closed`, async () => {
    await host.forge.updatePullRequest(pull.number, { state: 'closed' })
    pull.state = 'closed'
  })
}

/** Whom the part's pull request asks: never the original's author. */
export function reviewersOf(run: Run, part: Pick<Part, 'reviewers'>): string[] {
  return part.reviewers.filter((reviewer) => reviewer.toLowerCase() !== run.host?.original.author.toLowerCase())
}

async function writePull(run: Run, host: Host, graph: PartGraph, part: Part, opens: boolean): Promise<void> {
  const gate = gateOf(run, host, graph, part)
  if (opens) await orHold(run, part, () => openPull(run, host, graph, part, isBlocking(gate)))
  const [pull, record] = [host.pulls.get(part), part.pull]
  if (pull?.state !== 'open' || !record) return
  // A pull request can show its old head, with that one's checks, for a while after a push.
  if (part.placed && pull.head !== part.placed.tip) {
    pull.head = part.placed.tip
    pull.checks = pull.skippedChecks = []
  }
  await showGate(run, host, part, gate)
  if (pull.inMergeQueue) return

  const texts = await textsOf(run, host, graph, part, record.blockedBy === 'title')
  await orWarn(run, `The text of ${part.name} could not be brought up to date`, () =>
    setTexts(run, host, pull, record, texts),
  )
  if (!isHeldForProof(part)) await askReviewers(run, host, part, pull, record)
  const labels = part.labels.filter((label) => !record.labelled.includes(label))
  const missing = labels.filter((label) => !pull.labels.includes(label))
  const add = (): Promise<void> => host.forge.addLabels(pull.number, missing)
  const isLabelled = missing.length === 0 || (await orWarnOnce(run, `${part.name} did not get all its labels`, add))
  if (isLabelled) recordLabels(record, labels)
}

async function openPull(run: Run, host: Host, graph: PartGraph, part: Part, blocked: boolean): Promise<void> {
  const texts = await textsOf(run, host, graph, part, false)
  const opened = await host.forge.createPullRequest({
    title: texts.title,
    body: firstDescription(texts),
    headBranch: partBranch(run.id, part),
    baseBranch: targetOf(run, graph, part),
    draft: blocked || run.state.draft || staysDraft(part),
  })
  host.pulls.set(part, { ...opened, labels: [], requestedReviewers: [], reviews: [], checks: [] })
  recordPull(part, opened)
  if (!part.pull) return
  markOpenedBySplitbot(part.pull)
  setOffBase(part.pull, opened.baseBranch !== run.state.baseBranch)
  if (blocked && !opened.draft) recordBlock(part.pull, 'title')
}

async function askReviewers(
  run: Run,
  { forge }: Host,
  part: Part,
  pull: PartPullRequest,
  record: PullRecord,
): Promise<void> {
  const isDue = (name: string): boolean =>
    !record.asked.includes(name) || (run.retriesRefused && record.unaskable.includes(name))
  const unasked = reviewersOf(run, part).filter(isDue)
  const involved = [...pull.requestedReviewers, ...pull.reviews.map(({ author }) => author)]
  const wanted = unasked.filter((reviewer) => !involved.some((other) => other.toLowerCase() === reviewer.toLowerCase()))
  if (wanted.length === 0) return recordReviewers(record, unasked, [])
  await orWarnOnce(run, `The reviewers of ${part.name} could not be asked`, async () => {
    const unaskable = await forge.requestReviewers(pull.number, wanted)
    recordReviewers(record, unasked, unaskable)
    pull.requestedReviewers.push(...wanted.filter((reviewer) => !unaskable.includes(reviewer)))
  })
}
