// Every operation makes the repository match the plan, so it is safe to repeat. Hosted ones keep the dashboard
// comment themselves. What a user can mend is thrown as a Refusal.

export {
  abort,
  deprecate,
  HOSTED_OPERATIONS,
  join,
  land,
  mend,
  move,
  OPERATIONS,
  pause,
  port,
  reconcile,
  restore,
  status,
} from './commands/operations.js'
export { planHosted, planLocal, planRequestLocal, planToSubmit, splitHosted, splitLocal } from './commands/split.js'
export { lastLocalConfig, retitled } from './commands/submit.js'
export * from './forge.js'
export type * from './inputs.js'
export { WaitNotice } from './pulls/wait-notice.js'

export { listSplits, splitsConcerning } from './state/known-splits.js'
export type * from './view/types.js'
export type * from './wording.js'
