import type { BranchRecord, CommitRange, Part, SplitState } from './schema.js'

/** The branch as it will be once this run has written. */
export function branchOf(part: Part): BranchRecord | undefined {
  return part.intended ?? part.placed
}

export function isOpen(part: Part): boolean {
  return part.fate === undefined
}

/** Open, or closed and so able to be reopened. */
export function isUnsettled(part: Part): boolean {
  return isOpen(part) || part.fate?.is === 'closed'
}

export function hasLanded(part: Part): boolean {
  return part.fate?.is === 'landed'
}

/** It was on the base and was taken off, whether or not it has been opened again since. */
export function wasReverted({ fate }: Part): boolean {
  return (fate?.is === 'reverted' && !fate.unseen) || (fate?.is === 'dropped' && fate.landedIn !== undefined)
}

/** The name of the part that `join` put it into. */
export function joinedInto({ fate }: Pick<Part, 'fate'>): string | undefined {
  return fate?.is === 'dropped' ? fate.joinedInto : undefined
}

/** Closed by a person or reverted, and others cannot do without it. */
export function isMissing({ fate, kind }: Part): boolean {
  return (fate?.is === 'closed' || fate?.is === 'reverted') && kind !== 'deprecate' && kind !== 'port'
}

/** Reverted, and to be opened again by the next `/split`. */
export function needsReopening(part: Part): boolean {
  return isMissing(part) && part.fate?.is === 'reverted'
}

/** Its branch, as it is about to be, does not have its latest planned change. */
export function isBehindPlan(part: Part): boolean {
  const branch = branchOf(part)
  return !!branch && branch.source.tip !== part.source.tip
}

/** The parts after it cannot land yet. */
export function isAwaited(part: Part): boolean {
  return isOpen(part) || isMissing(part) || part.fate?.is === 'merged'
}

/** Names one version of the part's own change. */
export function versionOf(part: Part): string {
  return `${part.name}@${branchOf(part)?.revision ?? 0}`
}

export function nameInVersion(version: string): string {
  return version.slice(0, version.lastIndexOf('@'))
}

/** The planned change that a part which is no longer open took with it. */
export function finalSource(part: Part): CommitRange {
  return part.fate?.is === 'dropped' ? part.source : (part.placed?.source ?? part.source)
}

export function emptyRange({ parent }: CommitRange): CommitRange {
  return { parent, tip: parent }
}

export function isFinished({ parts }: SplitState): boolean {
  return !parts.some((part) => isOpen(part) || needsReopening(part))
}

export function isLanding({ landing }: SplitState): boolean {
  return landing !== undefined && !landing.paused
}
