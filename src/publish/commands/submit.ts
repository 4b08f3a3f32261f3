import type { Config } from '../../config/config.js'
import { planSplit } from '../../plan/index.js'
import type { Plan, PlannedPart } from '../../plan/plan.js'
import type { LocalSplit } from '../inputs.js'
import { withJoins } from '../replan/joins.js'
import { earlierParts, planOriginal, planRequestOf } from '../replan/plan-original.js'
import { Run } from '../run.js'
import { isOpen } from '../state/parts.js'
import { addPins } from '../state/transitions/plan.js'
import { localConfigOf } from './owed-plan.js'

/** That of a local split's last plan, if there is one. */
export function lastLocalConfig(split: LocalSplit): Promise<Config | undefined> {
  return Run.attempt(split, async (run) => (run.hasSplit && !run.state.aborted ? localConfigOf(run) : undefined))
}

export function retitled(part: PlannedPart, title: string): PlannedPart {
  const commits = part.commits.map((commit, at) => (at === 0 ? { ...commit, subject: title } : commit))
  return title === part.title ? part : { ...part, title, commits }
}

/** A new plan of a local split, with the titles and verdicts of the parts that it has written. */
export function asWritten({ state }: Run, plan: Plan): Plan {
  const parts = plan.parts.map((part) => {
    const written = state.parts.find((other) => other.planned === part.name && isOpen(other))
    return written && state.head === plan.head ? { ...retitled(part, written.title), order: written.order } : part
  })
  return { ...plan, parts }
}

/** A split that is under way takes over only the pins of a local plan. */
export function adoptPins({ state }: Run, { pins = [] }: Plan): void {
  const known = new Set(state.pins?.map(({ part, pieces }) => [part, ...pieces].join('\0')))
  addPins(
    state,
    pins.filter(({ part, pieces }) => !known.has([part, ...pieces].join('\0'))),
  )
}

/** Plans on the host as if the local plan were its last split, so that the parts stay and are then kept like any others. */
export async function planAsSubmitted(run: Run, local: Plan, config: Config): Promise<Plan> {
  if (run.hasSplit) return planOriginal(run, run.head, config)
  const known = local.parts.map((part) => ({ ...part, planned: part.name }))
  const request = await planRequestOf(run, run.head, config)
  const plan = withJoins(
    known,
    await planSplit({ ...request, earlier: earlierParts(known, []), lessons: local.lessons }),
  )
  const parts = plan.parts.map((part) => {
    const own = local.parts.find(({ name }) => name === part.name)
    if (!own) return part
    const isProven = own.order === 'verified' && plan.base === local.base && own.files.join() === part.files.join()
    return { ...retitled(part, own.title), ...(isProven && { order: own.order }) }
  })
  return { ...plan, parts }
}
