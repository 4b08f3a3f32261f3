import type { CommitChecks, PullRequest } from '../forge.js'
import { undoneEditsOf } from '../observe/undone.js'
import { checksIn } from '../pulls/status.js'
import type { Host, Run } from '../run.js'
import { wasReverted } from '../state/parts.js'
import type { Landing } from '../state/schema.js'
import {
  clearLastLanding,
  forgetClosedOriginal,
  pauseLanding,
  recordBaseChecks,
  recordFates,
  recordUndone,
  watchLanding,
} from '../state/transitions/landing.js'
import { lookAgain } from './look-again.js'

/** How long the base's CI may take to show its first check. A path filter, or the token, may keep it from running. */
const CI_START_MS = 60_000

/** Takes in new landings, and pauses at a new revert. */
export function noteFates({ state, now }: Run, landing: Landing): void {
  const reverted = state.parts.find((part) => wasReverted(part) && !landing.reverted.includes(part.name))
  if (reverted) pauseLanding(landing, { by: 'revert', part: reverted.name })
  const news = state.parts.flatMap((part) =>
    part.fate?.is === 'landed' && !landing.landed.includes(part.name) ? { part, ...part.fate } : [],
  )
  const latest = news.sort((a, b) => Date.parse(a.date) - Date.parse(b.date)).at(-1)
  if (latest) watchLanding(landing, latest.part, latest.commit, now)
  recordFates(landing, state.parts)
}

/** Pauses where the base has newly taken back some of a part. */
export async function noteUndone(run: Run, landing: Landing): Promise<void> {
  const undone = Array.from(await undoneEditsOf(run), ([{ name }, edits]) => ({
    part: name,
    paths: edits.map(({ path }) => path),
  }))
  for (const { part, paths } of landing.undone ? undone : []) {
    const known = landing.undone?.find((other) => other.part === part)?.paths ?? []
    const news = paths.filter((path) => !known.includes(path))
    if (news.length > 0 && !landing.paused) pauseLanding(landing, { by: 'revert', part, paths: news })
  }
  recordUndone(landing, undone)
}

/** Whether someone has closed the original since `/split land`. splitbot itself closes it once nothing is left over. */
export function isNewlyClosed({ state }: Run, landing: Landing, original: PullRequest): boolean {
  if (original.state === 'open') forgetClosedOriginal(landing)
  return (
    original.state === 'closed' && original.closedAt !== landing.closedOriginal && state.finished?.leftOver.length !== 0
  )
}

/**
 * Whether the base is fit for the next landing. Pauses where a check fails that did not before the last one. The
 * landing's own commit is judged besides the tip, since on a busy branch the tip's CI is always running.
 */
export async function isBaseClear(run: Run, { forge }: Host, landing: Landing): Promise<boolean> {
  const { last } = landing
  const tip = await forge.checksOf(run.base)
  const own = last && !last.cleared && last.commit !== run.base ? await forge.checksOf(last.commit) : tip
  const newFailures = (checks: CommitChecks): string[] =>
    last ? checksIn(checks, 'failed').filter((name) => !landing.failing.includes(name)) : []

  const [commit, judged] = last && !hasAny(tip) ? [last.commit, own] : [run.base, tip]
  if (last && newFailures(judged).length > 0) {
    pauseLanding(landing, { by: 'red-base', part: last.part, commit, checks: newFailures(judged) })
    return false
  }
  const passed = checksIn(tip, 'passed')
  const failing = [...landing.failing.filter((name) => !passed.includes(name)), ...checksIn(tip, 'failed')]
  const isOver = (checks: CommitChecks): boolean =>
    hasAny(checks) && checksIn(checks, 'running').length + newFailures(checks).length === 0
  const hasStarted = hasAny(tip) || hasAny(own)
  recordBaseChecks(landing, failing, landing.baseHasCi || hasStarted)
  if (!last || last.cleared) return true

  const mayStart = landing.baseHasCi && run.now.getTime() - Date.parse(last.date) < CI_START_MS
  if (hasStarted ? !isOver(own) && !isOver(tip) : mayStart) {
    lookAgain(run, hasStarted ? 'later' : 'soon')
    return false
  }
  recordBaseChecks(landing, failing, hasStarted)
  clearLastLanding(landing)
  return true
}

function hasAny(checks: CommitChecks): boolean {
  return (['passed', 'running', 'failed'] as const).some((state) => checksIn(checks, state).length > 0)
}
