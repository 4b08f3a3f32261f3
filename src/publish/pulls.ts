import { leaveStack } from './branches.js'
import { lacksPrerequisite, targetOf } from './footing.js'
import { CHECK_NAME, type Check, type PartPullRequest, type PullRequestChange } from './forge.js'
import { withoutClosingKeywords } from './messages.js'
import { digestOf, partBranch } from './names.js'
import { recordOf } from './observe.js'
import { isOpen, Order } from './order.js'
import type { Host, Run } from './run.js'
import type { Part, PullRecord } from './state-schema.js'
import { stragglersOf } from './stragglers.js'
import type { Gate, PartBrief } from './wording.js'

/** Gives each open part one pull request that says and shows the right things, and closes those with nothing left. */
export async function writePulls(run: Run, host: Host): Promise<void> {
  const order = new Order(run.state.parts)
  for (const part of order.parts) {
    if (!isOpen(part)) await closePull(host, part)
    else if (part.placed) await writePull(run, host, order, part)
  }
  if (run.state.layout === 'stack') await registerStack(run, host, order)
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

async function writePull(run: Run, host: Host, order: Order, part: Part): Promise<void> {
  const { forge, wording } = host
  const brief = briefOf(run, host, part)
  const gate = gateOf(run, host, order, part)
  const blocked = !!gate && gate.waitsFor.length + gate.stragglers.length > 0
  const titleWith = (prefix: boolean): string => wording.partTitle(brief, prefix).trim()
  const body = wording.partDescription(brief).trim()

  let pull = host.pulls.get(part)
  if (!pull) {
    if (lacksPrerequisite(order, part)) return
    const opened = await forge.createPullRequest({
      title: titleWith(false),
      body,
      headBranch: partBranch(run.id, part),
      baseBranch: targetOf(run, order, part),
      draft: blocked || run.state.draft,
    })
    pull = { ...opened, labels: [], requestedReviewers: [], reviews: [], checks: [] }
    host.pulls.set(part, pull)
    part.pull = blocked && !pull.draft ? { ...recordOf(pull), blockedBy: 'title' } : recordOf(pull)
  }
  const record = part.pull
  if (pull.state !== 'open' || !record) return
  // The check fails for as long as the bot holds the draft, so it still tells where a run died before saving that.
  if (pull.draft && ownCheck(pull) === 'failed') record.blockedBy = 'draft'
  if (part.placed && pull.head !== part.placed.tip) Object.assign(pull, { head: part.placed.tip, checks: [] })

  if (!blocked) await unblock(run, host, pull, record)
  if (gate) await setCheck(host, pull, record, gate, blocked)
  if (blocked && record.blockedBy !== 'title') {
    pull.draft ||= await forge.setDraft(pull.number, true)
    record.blockedBy = pull.draft ? 'draft' : 'title'
  }
  await setTexts(host, pull, record, titleWith(record.blockedBy === 'title'), body)
  await askReviewers(run, host, part, pull, record)
  const labels = part.labels.filter((label) => !record.labelled.includes(label))
  const missing = labels.filter((label) => !pull.labels.includes(label))
  if (missing.length > 0) await forge.addLabels(pull.number, missing)
  record.labelled.push(...labels)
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

/** Missing for a part that is safe to merge wherever it points. One that has had a check keeps it, so it can pass. */
function gateOf(run: Run, host: Host, order: Order, part: Part): Gate | undefined {
  const isRemoval = part.kind === 'remove-stubs'
  const isGated = isRemoval || part.placed?.onHelper
  const hadCheck = part.pull?.check ?? ownCheck(host.pulls.get(part))
  if (!isGated && !hadCheck) return undefined
  return {
    waitsFor: isGated ? order.awaitedBy(part).map(({ name, pull }) => ({ name, pull: pull?.number })) : [],
    stragglers: isRemoval ? stragglersOf(run) : [],
  }
}

async function setCheck(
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
  record.check = digest
}

function ownCheck(pull: PartPullRequest | undefined): Check['state'] | undefined {
  return pull?.checks.find(({ name }) => name === CHECK_NAME)?.state
}

/** A draft that a person or the configuration asked for stays one. */
async function unblock(run: Run, { forge }: Host, pull: PartPullRequest, record: PullRecord): Promise<void> {
  if (record.blockedBy && pull.draft && !run.state.draft) pull.draft = !(await forge.setDraft(pull.number, false))
  record.blockedBy = undefined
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
  Object.assign(record, { title: digestOf(title), body: digestOf(body) })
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
  if (wanted.length > 0) record.unaskable.push(...(await forge.requestReviewers(pull.number, wanted)))
  record.asked.push(...unasked)
}

/** Offers each chain once: where the host has no stacks, or a person takes it apart, it stays an ordinary one. */
async function registerStack(run: Run, host: Host, order: Order): Promise<void> {
  const chain = order.parts.filter(isOpen).flatMap((part) => host.pulls.get(part) ?? [])
  const isLinked = chain.every(
    (pull, index) => pull.state === 'open' && (index === 0 || pull.baseBranch === chain[index - 1]?.headBranch),
  )
  const numbers = chain.map(({ number }) => number)
  const stacks = new Set(chain.map(({ stack }) => stack))
  if (chain.length < 2 || !isLinked || numbers.every((number) => run.state.offeredStack?.includes(number))) return
  if (stacks.size > 1 || stacks.has(undefined)) {
    for (const stack of stacks) if (stack !== undefined) await leaveStack(run, host, stack)
    await host.forge.createStack(numbers)
  }
  run.state.offeredStack = numbers
}
