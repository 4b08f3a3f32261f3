import type { LandingPullRequest, MergeOutcome } from '../forge.js'
import { HEADS, partBranch } from '../names.js'
import { notifyOnce } from '../pulls/comments.js'
import { refusalOf } from '../refusals.js'
import type { Host, Run } from '../run.js'
import { isOpen } from '../state/parts.js'
import type { Landing, Part } from '../state/schema.js'
import { forgetLastLanding, recordFates, setFollowing } from '../state/transitions/landing.js'
import { recordAttempt } from '../state/transitions/pull.js'
import { isBaseClear, noteFates } from './base.js'
import { circumstancesOf, factsOf, methodOf, progressOf } from './facts.js'
import { lookAgain } from './look-again.js'
import { obstacleTo, type LandingFacts, type Obstacle } from './obstacle.js'

type Pulls = ReadonlyMap<Part, LandingPullRequest>

/** Obstacles that can end with no event to say so. */
const UNANNOUNCED = new Map<Obstacle | undefined, 'soon' | 'later'>([
  ['merging', 'soon'],
  ['changing', 'soon'],
  ['undecided', 'soon'],
  ['queued', 'later'],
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
  const isClear = !landing.paused && (await isBaseClear(run, host, landing))
  const pause = landing.paused
  if (pause) {
    if (pause.by !== 'command') await notifyOnce(run, host, host.original.number, pause, { about: 'paused', pause })
    return
  }

  const isLagging = state.parts.some(({ fate }) => fate?.is === 'reverted' && fate.unseen)
  if (isLagging) lookAgain(run, 'later')
  const pulls = await readPulls(run, host, open)
  for (const [part, pull] of pulls) noteAttempt(run, part, pull)
  const judgeAll = async (): Promise<Part | undefined> => {
    for (const part of open) {
      const turn = isClear && !isLagging ? turnOf(run, host, part, pulls) : 'base-checks'
      run.obstacles.set(part, obstacleTo({ ...(await factsOf(run, host, part, pulls.get(part))), turn }))
    }
    return open.find((part) => !run.obstacles.get(part))
  }
  const next = await judgeAll()
  if (next && (await merge(run, host, next, pulls))) await judgeAll()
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
    recordAttempt(record, { head, lastDequeue, date: now.toISOString(), outcome: 'queued' })
  }
}

function turnOf(run: Run, host: Host, part: Part, pulls: Pulls): LandingFacts['turn'] {
  const others = [...pulls].filter(([other]) => other !== part).map((other) => progressOf(run, host, ...other))
  if (others.includes('unanswered')) lookAgain(run, 'soon')
  return others.some((progress) => ['unanswered', 'merging', 'queued'].includes(progress)) ? 'other-part' : 'free'
}

/** False where the state could not be saved, and so nothing was asked. Brings `pulls` up to date. */
async function merge(run: Run, host: Host, part: Part, pulls: Map<Part, LandingPullRequest>): Promise<boolean> {
  const [record, judged] = [part.pull, pulls.get(part)]
  if (!record || !judged) return false
  const earlier = record.attempt
  const attempt = { head: judged.head, lastDequeue: judged.lastDequeue, date: run.now.toISOString() }
  recordAttempt(record, attempt)
  // This also fails where another run has saved since this one read, as `/split pause` does.
  run.unsaved = await refusalOf(() => run.file.save(run.state, { active: true }))
  if (run.unsaved) return false

  // The request guards only the head, so the rest is looked at once more, with no write between that and the merge.
  const base = await run.store.repository.readRef(HEADS + run.state.baseBranch)
  const pull = (await readPulls(run, host, [part])).get(part)
  if (pull) pulls.set(part, pull)
  // A new commit on the base may be a revert, or bring a straggler.
  if (!pull || base !== run.base || obstacleTo({ ...(await factsOf(run, host, part, pull)), turn: 'free' })) {
    recordAttempt(record, earlier)
    lookAgain(run, 'soon')
    return true
  }
  let outcome = 'pending' as MergeOutcome
  const refusal = await refusalOf(async () => (outcome = await host.forge.merge(pull, methodOf(run, host))))
  if (refusal) {
    const { message, fix } = refusal
    recordAttempt(record, { ...attempt, refusal: { message, fix, under: circumstancesOf(run, host, pull) } })
  } else if (outcome !== 'pending') recordAttempt(record, { ...attempt, outcome })
  lookAgain(run, refusal || outcome !== 'pending' ? 'now' : 'soon')
  return true
}

/** Where a rule wants branches up to date, moving them all would run every part's CI again after each landing. */
function chooseFollower(run: Run, landing: Landing, open: readonly Part[]): void {
  if (open.some((part) => part.name === landing.following && ON_THE_WAY.has(run.obstacles.get(part)))) return
  const behind = open.find((part) => run.obstacles.get(part) === 'behind')
  setFollowing(landing, behind)
  if (behind) lookAgain(run, 'now')
}
