export { findStragglers, planDeprecation, planPort } from './aftercare.js'
export type * from './plan.js'
export { type PlanRequest, planSplit } from './planner.js'
export { type Check, type CheckResult, planVerifiedSplit, type VerifiedPlan } from './verify.js'
