import { expect } from '@jest/globals'
import { parseConfig } from '../../../src/config/index.js'
import { type Plan, type PlanRequest, planSplit } from '../../../src/plan/index.js'
import { viewOfPlan } from '../../../src/publish/view/describe.js'
import { planAsConfig } from '../../../src/report/plan-config.js'

const essence = ({ parts, stubs }: Plan) => ({
  stubs,
  parts: parts.map(({ name, kind, title, body, after, reviewers, commits }) => ({
    name,
    kind,
    title,
    body,
    after: after.toSorted(),
    reviewers,
    edits: commits.flatMap(({ edits }) => edits),
  })),
})

/** Plans, saves the plan, and expects the saved one to give the same parts. */
export async function expectSameWhenSaved(request: PlanRequest) {
  const { config } = request
  const plan = await planSplit(request)
  const yaml = planAsConfig({ ...viewOfPlan(plan, { id: 'work', baseBranch: 'main', layout: config.layout }), config })
  const again = await planSplit({ ...request, config: parseConfig(yaml, 'plan.yml') })
  expect({ yaml, ...essence(again) }).toEqual({ yaml, ...essence(plan) })
  return { plan, yaml }
}
