import { planMendedSplit, type Failure } from '../../plan/index.js'
import { Refusal } from '../../refusal.js'
import { series } from '../../series.js'
import type { UnreadLog } from '../forge.js'
import { redParts } from '../landing/suspects.js'
import { hasNotified, notifyOnce } from '../pulls/comments.js'
import { checksIn } from '../pulls/status.js'
import { planRequestOf } from '../replan/plan-original.js'
import { takePlan } from '../replan/take-plan.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { hasLanded, versionOf } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { recordMend, standOn } from '../state/transitions/plan.js'
import { configOfLastSplit } from './owed-plan.js'

/** One command reads the CI of no more parts than this. */
const MOST_PARTS = 5
const UNREAD_LOGS: Record<UnreadLog, string> = {
  forbidden: 'could not be read, which needs the permission `actions: read`',
  expired: 'has expired or was deleted: run the job again',
  'too-large': 'is over 64 MiB, and was not read',
  unavailable: 'could not be downloaded just now',
}

/** Gives the red parts what their CI shows them to lack. Only the head of the last `/split` is planned. */
export async function mendParts(run: Run): Promise<void> {
  const { state, host } = run
  if (!host) throw new TypeError('Mending needs a forge')
  // A run that died has left its mend half done, and finishing that is this run's work.
  if (state.mends?.some((mend) => !hasNotified(run, host.original.number, 'mended', mend.heads))) return
  const red = await failuresOf(run, host)
  const heads = [...red.keys()].flatMap(({ placed }) => placed?.tip ?? [])

  const told: string[] = []
  const failures: Failure[] = []
  const unreadLogs = new Set<UnreadLog>()
  for (const [part, checks] of red) {
    const missed = missedLandings(run, part)
    if (missed.length > 0) {
      standOn(part, missed)
      told.push(`${part.name} was tested without ${namesOf(missed)}, which landed since, so it now stands on that.`)
    }
    if (part.placed && part.planned) {
      const output = await host.forge.failureOutput(part.placed.tip, checks)
      const members = part.members?.map(({ name }) => name) ?? [part.planned]
      failures.push({ label: part.name, parts: members, output: output.text })
      for (const cause of output.unreadLogs) unreadLogs.add(cause)
    }
  }
  if (failures.length > 0) told.push(...(await planAgain(run, host, failures)))
  if (told.length > 0) return recordMend(state, { heads, told })

  const log = Array.from(unreadLogs, (cause) => ` A job's log ${UNREAD_LOGS[cause]}.`).join('')
  throw new Refusal(
    `The failed checks of ${namesOf([...red.keys()])} give no clue to what is missing there, so nothing was changed.${log}`,
    `If you know which parts belong together, give ${run.command('join <part> <part>')}.`,
  )
}

export async function announceMends(run: Run, host: Host): Promise<void> {
  for (const { heads, told } of run.state.mends ?? []) {
    await notifyOnce(run, host, host.original.number, heads, { about: 'mended', told })
  }
}

/** The red parts, each with the checks that fail there and neither on the original nor where the part starts. */
async function failuresOf(run: Run, host: Host): Promise<Map<Part, string[]>> {
  const { forge } = host
  const answered = new Set(run.state.mends?.flatMap(({ heads }) => heads))
  const red = redParts(run, host).filter(({ placed }) => placed && !answered.has(placed.tip))
  if (red.length === 0) {
    throw new Refusal(
      "No part of the original's change has newly failed CI, so there is nothing to mend.",
      'Wait for CI to finish. The dashboard shows each part that fails.',
    )
  }
  const failures = new Map<Part, string[]>()
  const onOriginal = checksIn(await forge.checksOf(run.state.head), 'failed')
  for (const part of red.slice(0, MOST_PARTS)) {
    const [pull, { placed }] = [host.pulls.get(part), part]
    if (!pull || pull.head !== placed?.tip) continue
    const excused = [...onOriginal, ...checksIn(await forge.checksOf(placed.parent), 'failed')]
    const checks = checksIn(pull, 'failed').filter((name) => !excused.includes(name))
    if (checks.length > 0) failures.set(part, checks)
  }
  if (failures.size > 0) return failures
  throw new Refusal(
    `What fails on ${namesOf(red)} also fails on the original or on ${run.state.baseBranch}, so the split is not the cause.`,
    `Mend it there, then give ${run.command()}.`,
  )
}

/** A branch stays where it is as other parts land, so what it lacks may be in no open part. */
function missedLandings({ state }: Run, part: Part): Part[] {
  const graph = new PartGraph(state.parts)
  return state.parts.filter(
    (other) =>
      hasLanded(other) && !part.placed?.holds.includes(versionOf(other)) && !graph.prerequisites(other).includes(part),
  )
}

async function planAgain(run: Run, host: Host, failures: readonly Failure[]): Promise<string[]> {
  const found = await configOfLastSplit(run, host)
  if (!found) {
    throw new Refusal('The configuration has changed since the split.', `Give ${run.command()}, and let CI run again.`)
  }
  const mended = await planMendedSplit(await planRequestOf(run, run.state.head, found.config), failures)
  if (!mended) return []
  await takePlan(run, mended.plan, found.config)
  return mended.told
}

function namesOf(parts: readonly Part[]): string {
  return series(parts.map(({ name }) => name))
}
