import type { Oid } from '../../../git/objects.js'
import { hasLanded, wasReverted } from '../parts.js'
import type { Landing, Part, Pause, SplitState } from '../schema.js'
import { writable } from './writable.js'

// Only `/split land` starts landing:
//
//   off ──> on  <──>  paused: by `/split pause`, a red base, a revert or the closing of the original

/** Whatever has happened until now is taken as known to the writer, so none of it pauses landing again. */
export function startLanding(state: SplitState, closedOriginal: string | undefined): void {
  const landing: Landing = { landed: [], reverted: [], failing: [], baseHasCi: false, closedOriginal }
  writable(state).landing = landing
  recordFates(landing, state.parts)
}

export function pauseLanding(landing: Landing, pause: Pause): void {
  writable(landing).paused = pause
}

export function recordFates(landing: Landing, parts: readonly Part[]): void {
  writable(landing).landed = parts.filter(hasLanded).map(({ name }) => name)
  writable(landing).reverted = parts.filter(wasReverted).map(({ name }) => name)
}

export function recordUndone(landing: Landing, undone: Landing['undone']): void {
  writable(landing).undone = undone
}

export function forgetClosedOriginal(landing: Landing): void {
  writable(landing).closedOriginal = undefined
}

export function watchLanding(landing: Landing, part: Part, commit: Oid, now: Date): void {
  writable(landing).last = { part: part.name, commit, date: now.toISOString(), cleared: false }
}

export function clearLastLanding(landing: Landing): void {
  writable(landing).last = landing.last && { ...landing.last, cleared: true }
}

export function forgetLastLanding(landing: Landing): void {
  writable(landing).last = undefined
}

export function recordBaseChecks(landing: Landing, failing: readonly string[], baseHasCi: boolean): void {
  writable(landing).failing = [...new Set(failing)].sort()
  writable(landing).baseHasCi = baseHasCi
}

export function setFollowing(landing: Landing, part: Part | undefined): void {
  writable(landing).following = part?.name
}
