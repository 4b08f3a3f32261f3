import type { Config } from '../../config/config.js'
import { type Answer, type Failure, planMendedSplit } from '../../plan/index.js'
import { series } from '../../series.js'
import type { UnreadLog } from '../forge.js'
import { statusOfChecks } from '../pulls/status.js'
import { planRequestOf } from '../replan/plan-original.js'
import { takePlan } from '../replan/take-plan.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { hasLanded, versionOf } from '../state/parts.js'
import type { Part } from '../state/schema.js'
import { standOn } from '../state/transitions/plan.js'
import { livePull } from './progress.js'

/** One run reads the CI of no more parts than this. */
export const MOST_PARTS = 5

const UNREAD_LOGS: Record<UnreadLog, string> = {
  forbidden: 'could not be read, which needs the permission `actions: read`',
  expired: 'has expired or was deleted',
  'too-large': 'is over 64 MiB, and was not read',
  unavailable: 'could not be downloaded just now',
}

export interface RedPart extends Pick<Failure, 'mayGuess' | 'isRepeat'> {
  part: Part
  checks: readonly string[]
}

export interface Limits {
  /** The parts whose own change must stay as it is. */
  fixed?: readonly Part[]
  mostMoved?: number
  mayBecomeOne?: boolean
}

export interface Mended {
  answers: Map<Part, Answer>
  /** How many branches move. */
  moved: number
  /** A sentence for each reason that a log was not read. */
  unread: string[]
}

/** A part's names in the plan. */
const plannedNames = ({ members, planned }: Part): string[] =>
  members?.map(({ name }) => name) ?? (planned ? [planned] : [])

/**
 * A branch stays where it is as other parts land, so what it lacks may be in no open part. This puts the part on top of
 * those, and gives the sentence that says so.
 */
export function standOnLandings({ state }: Run, part: Part): string | undefined {
  const graph = new PartGraph(state.parts)
  const missed = state.parts.filter(
    (other) =>
      hasLanded(other) && !part.placed?.holds.includes(versionOf(other)) && !graph.prerequisites(other).includes(part),
  )
  if (missed.length === 0) return undefined
  standOn(part, missed)
  return `${part.name} now stands on ${series(missed.map(({ name }) => name))}, because it was tested before that landed.`
}

/** Has the learner answer the red parts, and takes its plan. Only the head of the last `/split` is planned. */
export async function mendRedParts(
  run: Run,
  host: Host,
  config: Config,
  reds: readonly RedPart[],
  { fixed = [], ...limits }: Limits,
): Promise<Mended> {
  const failures: Failure[] = []
  const unread = new Set<UnreadLog>()
  for (const { part, checks, ...rest } of reds) {
    const { text, unreadLogs } = await host.forge.failureOutput(part.placed?.tip ?? '', checks)
    failures.push({ ...rest, parts: plannedNames(part), output: text })
    for (const cause of unreadLogs) unread.add(cause)
  }
  const showing = (wanted: 'passed' | 'failed'): string[] =>
    run.state.parts.flatMap((part) => {
      const pull = livePull(host, part)
      return pull && statusOfChecks(pull) === wanted ? plannedNames(part).slice(-1) : []
    })
  const { plan, answers, moved } = await planMendedSplit(await planRequestOf(run, run.state.head, config), {
    ...limits,
    failures,
    passed: showing('passed'),
    failed: showing('failed'),
    fixed: fixed.flatMap(plannedNames),
  })
  if (answers.some(({ is }) => is === 'mended')) await takePlan(run, plan, config)
  return {
    answers: new Map(reds.map(({ part }, at) => [part, answers[at] as Answer])),
    moved,
    unread: Array.from(unread, (cause) => `A job's log ${UNREAD_LOGS[cause]}.`),
  }
}
