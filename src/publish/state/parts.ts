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

/** Closed by a person, and others cannot do without it. */
export function isMissing(part: Part): boolean {
  return part.fate?.is === 'closed' && part.kind !== 'deprecate' && part.kind !== 'port'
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
  return !parts.some(isOpen)
}
