import type { Oid } from '../../../git/objects.js'
import { isUnsettled } from '../parts.js'
import type { Part, RefusedWrite, SplitState } from '../schema.js'
import { markOpen } from './fate.js'
import { forgetPlan } from './plan.js'
import { writable } from './writable.js'

export function emptyState(baseBranch: string, head: Oid): SplitState {
  return {
    version: 3,
    baseBranch,
    head,
    config: undefined,
    layout: 'parallel',
    draft: false,
    authors: [],
    closes: [],
    parts: [],
    moves: [],
    stubs: [],
    published: [],
    warnings: [],
    manual: [],
    otherPulls: [],
    notices: [],
  }
}

export function setBaseBranch(state: SplitState, branch: string): void {
  writable(state).baseBranch = branch
}

export function recordSeenBase(state: SplitState, tip: Oid): void {
  writable(state).seenBase = tip
}

export function markOriginalReverted(state: SplitState): void {
  writable(state).originalReverted = true
}

export function markAborted(state: SplitState): void {
  writable(state).aborted = true
  writable(state).landing = undefined
  writable(state).pins = undefined
}

/** Takes an aborted split up again with only these parts. Those that have not landed get new pull requests. */
export function markResumed(state: SplitState, parts: readonly Part[]): void {
  for (const part of parts.filter(isUnsettled)) {
    markOpen(part)
    writable(part).pull = undefined
    writable(part).pullFloor = undefined
  }
  writable(state).parts = parts
  writable(state).aborted = undefined
  forgetPlan(state)
  forgetSearch(state)
}

export function markFinished(state: SplitState, head: Oid, leftOver: readonly string[]): void {
  writable(state).finished = { head, parts: state.parts.length, leftOver }
}

/** For new work under the name of a split that has finished. */
export function startAfresh(state: SplitState): void {
  writable(state).parts = []
  writable(state).manual = []
  writable(state).lessons = undefined
  writable(state).pins = undefined
  writable(state).finished = undefined
}

export function recordSearch(state: SplitState, search: NonNullable<SplitState['search']>): void {
  writable(state).search = search
}

/** The next search for stragglers reads the whole base. */
export function forgetSearch(state: SplitState): void {
  writable(state).search = undefined
}

export function recordOtherPulls(state: SplitState, pulls: SplitState['otherPulls']): void {
  writable(state).otherPulls = pulls
}

export function recordManualPorts(state: SplitState, paths: readonly string[]): void {
  writable(state).manual = [...new Set(paths)]
}

export function recordNotices(state: SplitState, keys: readonly string[]): void {
  writable(state).notices = [...new Set([...state.notices, ...keys])]
}

export function recordRefused(state: SplitState, refused: readonly RefusedWrite[]): void {
  writable(state).refused = refused.length > 0 ? refused : undefined
}

export function recordDashboard(state: SplitState, comment: number): void {
  writable(state).dashboard = comment
}

/** Missing once the chain has been taken out of its native stack. */
export function recordOfferedStack(state: SplitState, numbers: readonly number[] | undefined): void {
  writable(state).offeredStack = numbers
}
