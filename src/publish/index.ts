import type { ObjectStore } from '../git/store.js'
import type { Plan } from '../plan/plan.js'
import type { HostedRequest, HostedSplit, KnownSplit, LocalRequest, LocalSplit, RepositoryEvent } from './site.js'
import type { SplitView } from './view.js'

export * from './forge.js'
export type * from './site.js'
export type * from './view.js'
export type * from './wording.js'

// Every operation makes the repository match the plan, so it is safe to repeat. Hosted ones keep the dashboard
// comment themselves. What a user can mend is thrown as a Refusal.

/** `/split plan`. */
export declare function planHosted(split: HostedSplit, request?: HostedRequest): Promise<SplitView>
/** `/split`. For a fork whose head no writer has named, it posts the plan, and `next` is `confirm-fork`. */
export declare function splitHosted(split: HostedSplit, request?: HostedRequest): Promise<SplitView>

/** Writes no ref. */
export declare function planLocal(split: LocalSplit, request: LocalRequest): Promise<{ plan: Plan; view: SplitView }>
export declare function splitLocal(split: LocalSplit, request: LocalRequest): Promise<SplitView>
/** The view of a plan that has not been written. */
export declare function viewOfPlan(
  plan: Plan,
  context: Pick<SplitView, 'id' | 'baseBranch' | 'layout' | 'hosted'>,
): SplitView

// These refuse where there is no split.
export declare function status(split: HostedSplit | LocalSplit): Promise<SplitView>
export declare function deprecate(split: HostedSplit | LocalSplit): Promise<SplitView>
export declare function port(split: HostedSplit | LocalSplit): Promise<SplitView>
export declare function restore(split: HostedSplit | LocalSplit): Promise<SplitView>
export declare function abort(split: HostedSplit | LocalSplit): Promise<SplitView>

/** The numbers of the originals to `reconcile` after an event. It only reads. */
export declare function splitsConcerning(store: ObjectStore, event: RepositoryEvent): Promise<number[]>
/** As `status`, for an event: it needs no payload, and does nothing where there is no split or the split is over. */
export declare function reconcile(split: HostedSplit): Promise<SplitView | undefined>
/** Says above the dashboard that work waits for a rate limit. The next operation takes the notice away. */
export declare function showWait(split: HostedSplit, until: Date): Promise<void>
/** Every split that the repository remembers. */
export declare function listSplits(store: ObjectStore): Promise<KnownSplit[]>
