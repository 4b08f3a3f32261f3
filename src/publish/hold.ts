/** Why a part could not be brought up to date in this run. */
export type Hold =
  /** Its change conflicts with what it stands on, or with commits that people added. */
  | { by: 'conflict'; paths: readonly string[] }
  /** A part that it needs was closed or reverted, has no branch, conflicts, or lacks its latest change. */
  | { by: 'prerequisite' }
  /** The host refused a write that the part cannot do without. */
  | { by: 'refusal'; message: string; fix: string }
  /** The original itself has been merged. */
  | { by: 'merged-original' }

export function conflictsOf(hold: Hold | undefined): readonly string[] {
  return hold?.by === 'conflict' ? hold.paths : []
}
