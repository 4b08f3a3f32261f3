import { lacksPrerequisite, targetOf } from '../branches/start-point.js'
import type { PartPullRequest } from '../forge.js'
import { partBranch } from '../names.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { Part, PullRecord } from '../state/schema.js'
import { recordBlock, recordLabels, recordPull, recordReviewers } from '../state/transitions/pull.js'
import { gateOf, ownCheck, setCheck, unblock } from './gate.js'
import { registerStack } from './stack.js'
import { firstDescription, setTexts, textsOf } from './texts.js'

/** Gives each open part one pull request that says and shows the right things, and closes those with nothing left. */
export async function writePulls(run: Run, host: Host): Promise<void> {
  const graph = new PartGraph(run.state.parts)
  for (const part of graph.parts) {
    if (!isOpen(part)) await closePull(host, part)
    else if (part.placed) await writePull(run, host, graph, part)
  }
  if (run.state.layout === 'stack') await registerStack(run, host, graph)
}

export async function closePull(host: Host, part: Part): Promise<void> {
  const pull = host.pulls.get(part)
  if (pull?.state !== 'open') return
  await host.forge.updatePullRequest(pull.number, { state: 'closed' })
  pull.state = 'closed'
}

/** Whom the part's pull request asks: never the original's author. */
export function reviewersOf(run: Run, part: Pick<Part, 'reviewers'>): string[] {
  return part.reviewers.filter((reviewer) => reviewer.toLowerCase() !== run.host?.original.author.toLowerCase())
}

async function writePull(run: Run, host: Host, graph: PartGraph, part: Part): Promise<void> {
  const { forge } = host
  const gate = gateOf(run, host, graph, part)
  const blocked = !!gate && gate.waitsFor.length + gate.stragglers.length > 0

  let pull = host.pulls.get(part)
  if (!pull) {
    if (lacksPrerequisite(graph, part)) return
    const texts = textsOf(run, host, graph, part, false)
    const opened = await forge.createPullRequest({
      title: texts.title,
      body: firstDescription(texts),
      headBranch: partBranch(run.id, part),
      baseBranch: targetOf(run, graph, part),
      draft: blocked || run.state.draft,
    })
    pull = { ...opened, labels: [], requestedReviewers: [], reviews: [], checks: [] }
    host.pulls.set(part, pull)
    recordPull(part, pull)
    if (part.pull && blocked && !pull.draft) recordBlock(part.pull, 'title')
  }
  const record = part.pull
  if (pull.state !== 'open' || !record) return
  // The check fails for as long as the bot holds the draft, so it still tells where a run died before saving that.
  if (pull.draft && ownCheck(pull) === 'failed') recordBlock(record, 'draft')
  if (part.placed && pull.head !== part.placed.tip) {
    pull.head = part.placed.tip
    pull.checks = []
  }

  if (!blocked) await unblock(run, host, pull, record)
  if (gate) await setCheck(host, pull, record, gate, blocked)
  if (blocked && record.blockedBy !== 'title') {
    pull.draft ||= await forge.setDraft(pull.number, true)
    recordBlock(record, pull.draft ? 'draft' : 'title')
  }
  await setTexts(run, host, pull, record, textsOf(run, host, graph, part, record.blockedBy === 'title'))
  await askReviewers(run, host, part, pull, record)
  const labels = part.labels.filter((label) => !record.labelled.includes(label))
  const missing = labels.filter((label) => !pull.labels.includes(label))
  if (missing.length > 0) await forge.addLabels(pull.number, missing)
  recordLabels(record, labels)
}

async function askReviewers(
  run: Run,
  { forge }: Host,
  part: Part,
  pull: PartPullRequest,
  record: PullRecord,
): Promise<void> {
  const unasked = reviewersOf(run, part).filter((reviewer) => !record.asked.includes(reviewer))
  const involved = [...pull.requestedReviewers, ...pull.reviews.map(({ author }) => author)]
  const wanted = unasked.filter((reviewer) => !involved.some((other) => other.toLowerCase() === reviewer.toLowerCase()))
  recordReviewers(record, unasked, wanted.length > 0 ? await forge.requestReviewers(pull.number, wanted) : [])
}
