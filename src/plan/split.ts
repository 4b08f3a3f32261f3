import { readSteps } from './history/cut.js'
import { planSteps } from './history/plan-steps.js'
import type { Plan } from './plan.js'
import { arrange, conclude, type PlanRequest, type Study, study } from './planner.js'
import { NO_LESSONS } from './proof/lessons.js'

/** Plans one change by inference. */
export async function infer(studied: Study): Promise<Plan> {
  return conclude(studied, await arrange(studied, studied.request.lessons ?? NO_LESSONS))
}

/**
 * Works out the parts of a change: from its author's commits where they are a guide, and else by inference. Reads from
 * the store, adds blobs to it in memory, and writes nothing.
 */
export async function planSplit(request: PlanRequest): Promise<Plan> {
  const { studied, cut } = await readSteps(request)
  return cut ? planSteps(cut, async (step) => infer(await study(step))) : infer(studied)
}
