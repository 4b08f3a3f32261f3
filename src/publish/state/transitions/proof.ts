import type { Part, Proof, SplitState } from '../schema.js'
import { writable } from './writable.js'

/** The part's reviewers wait for its CI, unless it is known from the start that there will be none. */
export function beginProof(part: Part, outcome?: Proof['outcome']): void {
  writable(part).proof = { rounds: 0, ...part.proof, outcome }
}

export function forgetProof(part: Part): void {
  writable(part).proof = undefined
}

/** The wait for CI starts anew. */
export function awaitCi(proof: Proof, awaited: Proof['awaited']): void {
  writable(proof).awaited = awaited
  writable(proof).stop = undefined
}

export function releaseForReview({ proof, placed }: Part, outcome: NonNullable<Proof['outcome']>): void {
  if (proof) Object.assign(writable(proof), { outcome, revision: placed?.revision })
}

/** Nothing more is done unasked about the failure of the present head. */
export function stopMending({ proof }: Part, stop: NonNullable<Proof['stop']>): void {
  if (proof) writable(proof).stop = stop
}

export function recordRerun({ proof, placed }: Part): void {
  if (proof) writable(proof).rerunOf = placed?.tip
}

export function recordRounds(part: Part, rounds: number): void {
  writable(part).proof = { ...part.proof, rounds: Math.max(rounds, part.proof?.rounds ?? 0) }
}

export function setSpareRuns(state: SplitState, runs: number): void {
  writable(state).spareRuns = runs
}

/** A new head of the original gets all its rounds and runs again. */
export function renewProofs(state: SplitState): void {
  writable(state).spareRuns = undefined
  for (const { proof } of state.parts) if (proof) Object.assign(writable(proof), { rounds: 0, stop: undefined })
}

export function recordMend(state: SplitState, mend: NonNullable<SplitState['mends']>[number]): void {
  writable(state).mends = [...(state.mends ?? []), mend]
}
