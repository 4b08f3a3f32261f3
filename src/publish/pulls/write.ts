import { withoutClosingKeywords } from '../branches/messages.js'
import { lacksPrerequisite, targetOf } from '../branches/start-point.js'
import type { PartPullRequest, PullRequestChange } from '../forge.js'
import { digestOf, partBranch } from '../names.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { Part, PullRecord } from '../state/schema.js'
import { recordBlock, recordLabels, recordPull, recordReviewers, recordTexts } from '../state/transitions/pull.js'
import type { PartBrief } from '../wording.js'
import { gateOf, ownCheck, setCheck, unblock } from './gate.js'
import { registerStack } from './stack.js'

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
  const { forge, wording } = host
  const brief = briefOf(run, host, part)
  const gate = gateOf(run, host, graph, part)
  const blocked = !!gate && gate.waitsFor.length + gate.stragglers.length > 0
  const titleWith = (prefix: boolean): string => wording.partTitle(brief, prefix).trim()
  const body = wording.partDescription(brief).trim()

  let pull = host.pulls.get(part)
  if (!pull) {
    if (lacksPrerequisite(graph, part)) return
    const opened = await forge.createPullRequest({
      title: titleWith(false),
      body,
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
  await setTexts(host, pull, record, titleWith(record.blockedBy === 'title'), body)
  await askReviewers(run, host, part, pull, record)
  const labels = part.labels.filter((label) => !record.labelled.includes(label))
  const missing = labels.filter((label) => !pull.labels.includes(label))
  if (missing.length > 0) await forge.addLabels(pull.number, missing)
  recordLabels(record, labels)
}

function briefOf({ state }: Run, host: Host, part: Part): PartBrief {
  const { name, kind, files, lines, notes, untested, movedCode } = part
  const last = state.parts.findLast(({ planned, fate }) => planned && fate?.is !== 'dropped')
  const after = state.parts
    .filter((other) => part.after.includes(other.name))
    .map((other) => ({ name: other.name, title: withoutClosingKeywords(other.title), pull: other.pull?.number }))
  return {
    name,
    kind,
    // A squash merge makes the title a commit's subject.
    title: withoutClosingKeywords(part.title),
    original: host.original.number,
    after,
    files,
    lines,
    notes,
    untested,
    movedCode,
    moves: state.moves,
    published: state.published,
    closes: part === last ? state.closes : [],
  }
}

/** Only when what the bot has to say changes, so a person's edits last until then. */
async function setTexts(
  { forge }: Host,
  pull: PartPullRequest,
  record: PullRecord,
  title: string,
  body: string,
): Promise<void> {
  const change: PullRequestChange = {}
  if (record.title !== digestOf(title) && pull.title.trim() !== title) change.title = title
  if (record.body !== digestOf(body) && pull.body.trim() !== body) change.body = body
  if (Object.keys(change).length > 0) await forge.updatePullRequest(pull.number, change)
  recordTexts(record, title, body)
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
