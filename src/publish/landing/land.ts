import { series } from '../../series.js'
import type { DiscussedPullRequest, LandingPullRequest, MergeOutcome, PartPullRequest } from '../forge.js'
import { HEADS, partBranch } from '../names.js'
import { notifyOnce } from '../pulls/comments.js'
import { orWarn, refusalOf } from '../refusals.js'
import type { Host, Run } from '../run.js'
import { isOpen } from '../state/parts.js'
import type { Landing, Part } from '../state/schema.js'
import { forgetLastLanding, pauseLanding, recordFates, setFollowing } from '../state/transitions/landing.js'
import { recordAttempt } from '../state/transitions/pull.js'
import { isBaseClear, isNewlyClosed, noteFates, noteUndone } from './base.js'
import { detailOf } from './details.js'
import { circumstancesOf, factsOf, methodOf, progressOf } from './facts.js'
import { lookAgain } from './look-again.js'
import { lostNeedsOf } from './needs.js'
import { objectionTo } from './objections.js'
import { obstacleTo, type LandingFacts, type Obstacle } from './obstacle.js'
import { footersOf } from './squash.js'

type Pulls = ReadonlyMap<Part, LandingPullRequest>

/** Obstacles that can end with no event to say so. */
const UNANNOUNCED = new Map<Obstacle | undefined, 'soon' | 'later'>([
  ['merging', 'soon'],
  ['changing', 'soon'],
  ['undecided', 'soon'],
  ['queued', 'later'],
  ['unresolved', 'later'],
  ['blocked', 'later'],
  ['behind', 'later'],
])
/** What a part meets between being moved to the base's tip and landing. */
const ON_THE_WAY = new Set<Obstacle | undefined>([
  'behind',
  'changing',
  'no-checks',
  'checks-running',
  'undecided',
  'base-checks',
])

/** Merges at most one part. The next run sees the landing, restacks the others, and goes on. */
export async function land(run: Run, host: Host, landing: Landing): Promise<void> {
  const { state } = run
  const open = state.parts.filter(isOpen)
  if (!landing.paused && open.length === 0) {
    // With nothing left to hold back, what becomes of the base is no reason to pause.
    recordFates(landing, state.parts)
    return forgetLastLanding(landing)
  }
  if (!landing.paused) noteFates(run, landing)
  if (!landing.paused && isNewlyClosed(run, landing, host.original)) pauseLanding(landing, { by: 'closed-original' })
  if (!landing.paused) await noteUndone(run, landing)
  const isClear = !landing.paused && (await isBaseClear(run, host, landing))
  const pause = landing.paused
  if (pause) {
    const key = pause.by === 'closed-original' ? [pause, host.original.closedAt] : pause
    if (pause.by !== 'command' && (pause.by !== 'closed-original' || host.original.state === 'closed'))
      await notifyOnce(run, host, host.original.number, key, { about: 'paused', pause })
    for (const [part, pull] of host.pulls) await withdraw(run, host, part, pull)
    return
  }

  const isLagging = state.parts.some(({ fate }) => fate?.is === 'reverted' && fate.unseen)
  if (isLagging) lookAgain(run, 'later')
  const pulls = await readPulls(run, host, open)
  let original = await host.forge.discussionOf(host.original.number)
  for (const [part, pull] of pulls) {
    noteAttempt(run, part, pull)
    if (pull.inMergeQueue && (await objectionTo(run, part, pull, original))) await withdraw(run, host, part, pull)
  }
  const judgeAll = async (): Promise<Part | undefined> => {
    let first: Part | undefined
    for (const part of open) {
      const turn = isClear && !isLagging ? turnOf(run, host, part, pulls) : 'base-checks'
      const pull = pulls.get(part)
      const facts = await factsOf(run, host, part, pull, original)
      const found = obstacleTo({ ...facts, turn })
      const lost = (found ?? first) ? [] : await lostNeedsOf(run, part)
      const obstacle = lost.length > 0 ? 'base-lacks' : found
      const objection = facts.pull?.objection?.obstacle === obstacle ? facts.pull?.objection?.detail : undefined
      run.obstacles.set(part, obstacle)
      run.obstacleDetails.set(
        part,
        series(lost, 3) || (objection ?? (obstacle && pull && detailOf(obstacle, host, part, pull))),
      )
      if (!obstacle) first ??= part
    }
    return first
  }
  const next = await judgeAll()
  const latest = next && (await merge(run, host, next, pulls))
  if (latest) {
    original = latest
    await judgeAll()
  }
  for (const obstacle of run.obstacles.values()) {
    const when = UNANNOUNCED.get(obstacle)
    if (when) lookAgain(run, when)
  }
  if (!next) chooseFollower(run, landing, open)
}

/** Read anew, since this run's writes have taken time, and with the host's own verdict. */
async function readPulls(run: Run, host: Host, parts: readonly Part[]): Promise<Map<Part, LandingPullRequest>> {
  const opened = parts.filter((part) => host.pulls.get(part)?.state === 'open')
  const pulls = await host.forge.pullRequestsToLand(opened.map((part) => partBranch(run.id, part)))
  return new Map(
    opened.flatMap((part) =>
      pulls.filter(({ number }) => number === part.pull?.number).map((pull) => [part, pull] as const),
    ),
  )
}

function noteAttempt({ now, retriesRefused }: Run, { pull: record }: Part, pull: LandingPullRequest): void {
  if (!record) return
  if (retriesRefused && record.attempt?.refusal) recordAttempt(record, undefined)
  // A person may have queued it, and its ejection counts all the same.
  const { head, lastDequeue } = pull
  if (pull.inMergeQueue && record.attempt?.head !== head) {
    recordAttempt(record, { head, lastDequeue, date: now.toISOString(), outcome: 'queued', byPerson: true })
  }
}

/** Takes a part that splitbot has queued out of the merge queue. It is queued again once it may land. */
async function withdraw(run: Run, { forge }: Host, part: Part, pull: PartPullRequest): Promise<void> {
  const record = part.pull
  if (!pull.inMergeQueue || record?.attempt?.head !== pull.head || record.attempt.byPerson) return
  if (!(await orWarn(run, `${part.name} could not be taken out of the merge queue`, () => forge.dequeue(pull.number))))
    return
  recordAttempt(record, undefined)
  pull.inMergeQueue = false
}

function turnOf(run: Run, host: Host, part: Part, pulls: Pulls): LandingFacts['turn'] {
  const others = [...pulls].filter(([other]) => other !== part).map((other) => progressOf(run, host, ...other))
  if (others.includes('unanswered')) lookAgain(run, 'soon')
  return others.some((progress) => ['unanswered', 'merging', 'queued'].includes(progress)) ? 'other-part' : 'free'
}

/** Gives the original as last read, or nothing where the state could not be saved. Brings `pulls` up to date. */
async function merge(
  run: Run,
  host: Host,
  part: Part,
  pulls: Map<Part, LandingPullRequest>,
): Promise<DiscussedPullRequest | undefined> {
  const [record, judged] = [part.pull, pulls.get(part)]
  if (!record || !judged) return undefined
  const request = { method: methodOf(run, host), footers: await footersOf(run, host, part) }
  const earlier = record.attempt
  const attempt = { head: judged.head, lastDequeue: judged.lastDequeue, date: run.now.toISOString() }
  recordAttempt(record, attempt)
  // This also fails where another run has saved since this one read, as `/split pause` does.
  run.unsaved = await refusalOf(() => run.file.save(run.state, { active: true }))
  if (run.unsaved) return undefined

  // The request guards only the head, so the rest is looked at once more, with no write between that and the merge.
  const base = await run.store.repository.readRef(HEADS + run.state.baseBranch)
  const original = await host.forge.discussionOf(host.original.number)
  const pull = (await readPulls(run, host, [part])).get(part)
  if (pull) pulls.set(part, pull)
  // A new commit on the base may be a revert, or bring a straggler.
  const hasMoved = base !== run.base || original.state !== host.original.state || (await lagsItsBranch(run, original))
  if (!pull || hasMoved || obstacleTo({ ...(await factsOf(run, host, part, pull, original)), turn: 'free' })) {
    recordAttempt(record, earlier)
    lookAgain(run, 'soon')
    return original
  }
  let outcome = 'pending' as MergeOutcome
  const refusal = await refusalOf(async () => (outcome = await host.forge.merge(pull, request)))
  if (refusal) {
    const { message, fix } = refusal
    recordAttempt(record, { ...attempt, refusal: { message, fix, under: circumstancesOf(run, host, pull) } })
  } else if (outcome !== 'pending') recordAttempt(record, { ...attempt, outcome })
  lookAgain(run, refusal || outcome !== 'pending' ? 'now' : 'soon')
  return original
}

/** A pull request shows a push a little after its branch does. */
async function lagsItsBranch(
  { store }: Run,
  { state, fromFork, headBranch, head }: DiscussedPullRequest,
): Promise<boolean> {
  const tip = state === 'open' && !fromFork ? await store.repository.readRef(HEADS + headBranch) : undefined
  return tip !== undefined && tip !== head
}

/** Where a rule wants branches up to date, moving them all would run every part's CI again after each landing. */
function chooseFollower(run: Run, landing: Landing, open: readonly Part[]): void {
  if (open.some((part) => part.name === landing.following && ON_THE_WAY.has(run.obstacles.get(part)))) return
  const behind = open.find((part) => run.obstacles.get(part) === 'behind')
  setFollowing(landing, behind)
  if (behind) lookAgain(run, 'now')
}
