// Every operation makes the repository match the plan, so it is safe to repeat. Hosted ones keep the dashboard
// comment themselves. What a user can mend is thrown as a Refusal.

export * from './forge.js'
export { listSplits, splitsConcerning } from './known-splits.js'
export type * from './site.js'
export { planHosted, planLocal, splitHosted, splitLocal } from './split.js'
export { abort, deprecate, OPERATIONS, port, reconcile, restore, status } from './steps.js'
export type * from './view.js'
export { WaitNotice } from './wait-notice.js'
export type * from './wording.js'
