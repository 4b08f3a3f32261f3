// The planner as a library. Nothing here prints, reads the environment or writes a ref.

export {
  type Config,
  ConfigRefusal,
  DEFAULT_CONFIG,
  findConfig,
  type FoundConfig,
  type GroupConfig,
  parseConfig,
} from './config/index.js'
export { type LocalRepository, openLocalRepository } from './git/local/index.js'
export type { Edit, Entry, Oid } from './git/objects.js'
export type { Repository } from './git/repository.js'
export { ObjectStore } from './git/store.js'
export type { Stub } from './languages/language.js'
export {
  type Check,
  type CheckProgress,
  type CheckResult,
  type PlanRequest,
  planSplit,
  planVerifiedSplit,
  type VerifiedPlan,
} from './plan/index.js'
export type * from './plan/plan.js'
export { Refusal } from './refusal.js'
